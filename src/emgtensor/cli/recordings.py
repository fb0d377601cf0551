"""``emgtensor inspect``, which shows how a recording is read, and ``emgtensor example``, which writes some."""

import json
import shlex
from argparse import Namespace

import numpy as np

from emgtensor.cli.terminal import say
from emgtensor.core.arrays import Array
from emgtensor.core.recording import Recording
from emgtensor.io.channel_selection import abbreviated_list
from emgtensor.io.output import publish
from emgtensor.io.reading import FileContents, read_all


def _rms(values: Array) -> float | None:
    """The RMS of a channel about its mean, or None if all its samples are missing."""
    return None if np.isnan(values).all() else float(np.nanstd(values))


def _as_json(contents: FileContents) -> str:
    """What ``inspect --json`` prints. In the layout, channels count from 1, and 0 is a place without an electrode."""
    recording = contents.recording
    description = {
        "format": contents.format,
        "rate": recording.rate,
        "samples": len(recording.data),
        "channels": recording.channels,
        "units": recording.units,
        "missing": np.isnan(recording.data).sum(axis=0).tolist(),
        "rms": list(map(_rms, recording.data.T)),
        "layout": None if recording.layout is None else (recording.layout.grid + 1).tolist(),
        "notes": recording.notes,
        "start": recording.start and recording.start.isoformat(),
        "events": [event._asdict() for event in recording.events],
        "bad": recording.bad,
        "columns": [
            {
                "name": column.name,
                "unit": column.unit,
                "rate": column.rate,
                "emg": column.signal,
                "reason": column.reason,
            }
            for column in contents.columns
        ],
    }
    return json.dumps(description)


def _describe_amplitude(values: Array, unit: str) -> str:
    """A channel's RMS and share of missing samples, such as ``RMS 31.2 uV, 5 % missing``."""
    rms = _rms(values)
    if rms is None:
        return "all missing"
    description = f"RMS {rms:.4g} {unit}".strip() if rms else "constant"
    if missing_share := np.isnan(values).mean():
        description += f", {100 * missing_share:.3g} % missing"
    return description


def _describe_size(recording: Recording) -> str:
    """The channels, length and grid of a recording, in one line."""
    samples = len(recording.data)
    length = f"{samples} samples at {recording.rate:.10g} Hz ({samples / recording.rate:.4g} s)"
    grid = "" if recording.layout is None else ", on a grid of {} x {}".format(*recording.layout.grid.shape)
    return f"{len(recording.channels)} channels, {length}{grid}"


def _show_columns(contents: FileContents) -> None:
    """A line for each column of the file: its amplitude if it is read as EMG, and why it is or is not."""
    recording = contents.recording
    width = max(len(column.name) for column in contents.columns)
    for number, column in enumerate(contents.columns, 1):
        if column.signal:
            amplitude = _describe_amplitude(recording.data[:, recording.channels.index(column.name)], column.unit)
            mark = ", marked bad" if column.name in recording.bad else ""
            description = f"{amplitude}{mark} ({column.reason})"
        else:
            rate = f" ({column.rate:g} Hz)" if column.rate else ""
            description = f"not read as EMG{rate}: {column.reason}"
        say(f"{number:4}  {column.name:{width}}  {description}")


def run_inspect(args: Namespace) -> None:
    """Print what is read from ``args.file``, for a person or as JSON."""
    contents = read_all(args.file, args.rate, args.channels)
    if args.json:
        print(_as_json(contents))
        return
    recording = contents.recording
    say(_describe_size(recording))
    start = f", starting {recording.start:%Y-%m-%d %H:%M:%S}" if recording.start else ""
    say(f"Read as {contents.format}{start}")
    _show_columns(contents)
    if recording.events:
        texts = list(dict.fromkeys(event.text for event in recording.events))
        say(f"{len(recording.events)} events: {abbreviated_list(texts)}")
    for note in recording.notes:
        say(f"note: {note}")


def run_example(args: Namespace) -> None:
    """Write simulated recordings to ``args.folder``, and suggest commands to try on them."""
    from emgtensor.tools.example import example_files  # Brings the simulator, which `inspect` does not need.

    publish(example_files(args.folder), force=args.force)
    say(f"Wrote simulated recordings to {args.folder}. Try:")
    say(f"  cd {shlex.quote(str(args.folder))}")
    say("  emgtensor repair simulated-grid.csv --layout layout.csv -o repaired.csv --report repair.html")
    say("  emgtensor synergies sheet.csv -o synergies")
    say("  emgtensor classify sheet.csv -o classify")
