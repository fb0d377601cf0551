"""``emgtensor inspect``."""

import json
from argparse import Namespace

import numpy as np

from emgtensor.cli.terminal import say
from emgtensor.io.reading import read_all


def run(given: Namespace) -> None:
    recording, columns = read_all(given.file, given.rate, given.channels)
    samples, missing = len(recording.data), np.isnan(recording.data).sum(axis=0)
    spread = [
        float(np.nanstd(each)) if count < samples else None
        for each, count in zip(recording.data.T, missing, strict=True)
    ]
    if given.json:
        found = {"rate": recording.rate, "samples": samples, "channels": recording.channels, "units": recording.units}
        layout = None if recording.layout is None else (recording.layout.grid + 1).tolist()
        print(
            json.dumps(found | {"missing": missing.tolist(), "rms": spread, "layout": layout, "notes": recording.notes})
        )
        return
    grid = "" if recording.layout is None else ", on a grid of {} x {}".format(*recording.layout.grid.shape)
    say(
        f"{len(spread)} channels, {samples} samples at {recording.rate:.10g} Hz ({samples / recording.rate:.4g} "
        f"s){grid}"
    )
    width = max(len(column.name) for column in columns)
    for number, column in enumerate(columns, 1):
        told = "not read" + (f" ({column.rate:g} Hz)" if column.rate else "")
        if column.name in recording.channels:
            k = recording.channels.index(column.name)
            told = (
                "all missing"
                if spread[k] is None
                else f"RMS {spread[k]:.4g} {column.unit}"
                if spread[k]
                else "constant"
            )
            told += f", {100 * missing[k] / samples:.3g} % missing" * (0 < int(missing[k]) < samples)
        say(f"{number:4}  {column.name:{width}}  {told}")
    for note in recording.notes:
        say(f"note: {note}")
