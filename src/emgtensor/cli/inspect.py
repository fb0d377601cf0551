"""``emgtensor inspect``."""

import json
from argparse import Namespace

import numpy as np

from emgtensor.cli.terminal import say
from emgtensor.core.arrays import Array
from emgtensor.io.channel_selection import abbreviated_list
from emgtensor.io.reading import FileContents, read_all


def _spread(values: Array) -> float | None:
    return None if np.isnan(values).all() else float(np.nanstd(values))


def _as_json(reading: FileContents) -> str:
    recording = reading.recording
    found = {
        "format": reading.format,
        "rate": recording.rate,
        "samples": len(recording.data),
        "channels": recording.channels,
        "units": recording.units,
        "missing": np.isnan(recording.data).sum(axis=0).tolist(),
        "rms": list(map(_spread, recording.data.T)),
        "layout": None if recording.layout is None else (recording.layout.grid + 1).tolist(),
        "notes": recording.notes,
        "start": recording.start and recording.start.isoformat(),
        "events": [event._asdict() for event in recording.events],
        "bad": recording.bad,
        "columns": [
            {"name": each.name, "unit": each.unit, "rate": each.rate, "emg": each.signal, "reason": each.reason}
            for each in reading.columns
        ],
    }
    return json.dumps(found)


def _level(values: Array, unit: str) -> str:
    spread, missing = _spread(values), np.isnan(values).mean()
    if spread is None:
        return "all missing"
    return (f"RMS {spread:.4g} {unit}".strip() if spread else "constant") + f", {100 * missing:.3g} % missing" * bool(
        missing
    )


def run(given: Namespace) -> None:
    reading = read_all(given.file, given.rate, given.channels)
    if given.json:
        print(_as_json(reading))
        return
    recording, samples = reading.recording, len(reading.recording.data)
    grid = "" if recording.layout is None else ", on a grid of {} x {}".format(*recording.layout.grid.shape)
    length = f"{samples} samples at {recording.rate:.10g} Hz ({samples / recording.rate:.4g} s)"
    say(f"{len(recording.channels)} channels, {length}{grid}")
    say(f"Read as {reading.format}" + (f", starting {recording.start:%Y-%m-%d %H:%M:%S}" if recording.start else ""))
    width = max(len(column.name) for column in reading.columns)
    for number, column in enumerate(reading.columns, 1):
        if column.signal:
            level = _level(recording.data[:, recording.channels.index(column.name)], column.unit)
            told = f"{level}{', marked bad' * (column.name in recording.bad)} ({column.reason})"
        else:
            told = "not read as EMG" + (f" ({column.rate:g} Hz)" if column.rate else "") + f": {column.reason}"
        say(f"{number:4}  {column.name:{width}}  {told}")
    if recording.events:
        say(
            f"{len(recording.events)} events: "
            f"{abbreviated_list(list(dict.fromkeys(event.text for event in recording.events)))}"
        )
    for note in recording.notes:
        say(f"note: {note}")
