"""Writing CSV and TSV: a column of times, then the EMG, then the other channels that share its sampling rate."""

import csv
from pathlib import Path

import numpy as np
from tqdm import tqdm

from emgtensor.core.recording import Recording, Signal
from emgtensor.io import names
from emgtensor.io.channel_selection import abbreviated_list
from emgtensor.io.columns import Column, split_unit
from emgtensor.io.output import escape_formula

BATCH_ROWS = 8192  # Turned into text at a time.


def others_at_emg_rate(recording: Recording) -> list[Signal]:
    """The other channels that can be columns of the same table: at the EMG's sampling rate, and no longer than it."""
    samples = len(recording.data)
    return [other for other in recording.others if other.rate == recording.rate and len(other.data) <= samples]


def loss_notes(recording: Recording, kind: str) -> list[str]:
    """A note on what a table of this ``kind``, CSV or TSV, cannot hold of the recording; none if it holds all."""
    losses = []
    if recording.events:
        losses.append("the events")
    if recording.start:
        losses.append("the start time")
    written = {id(other) for other in others_at_emg_rate(recording)}
    if left_out := [other.name for other in recording.others if id(other) not in written]:
        losses.append(f"channels at another rate ({abbreviated_list(left_out)})")
    if not losses:
        return []
    return [f"{kind} cannot hold {', or '.join(losses)}. EDF, BDF, MAT and NPZ can."]


def _heading(name: str, unit: str) -> str:
    """``name (unit)``, on one line."""
    heading = f"{name} ({unit})" if unit else name
    return " ".join(heading.splitlines())


def _other_heading(other: Signal) -> str:
    """The heading of a channel that is no EMG, with a prefix if it would otherwise be read back as EMG."""
    heading = _heading(other.name, other.unit)
    column = Column(*split_unit(heading), other.rate, other.data.copy)
    if names.reason_to_exclude(column) and not names.OTHER_BIOPOTENTIAL.search(heading):
        return heading
    return names.OTHER_PREFIX + heading


def write_table(recording: Recording, path: Path, delimiter: str) -> None:
    """Write a row for each sample. Every digit is kept, and a missing sample is an empty cell."""
    others = others_at_emg_rate(recording)
    samples = len(recording.data)
    headings = [*map(_heading, recording.channels, recording.units), *map(_other_heading, others)]
    padded_others = [np.r_[other.data, np.full(samples - len(other.data), np.nan)] for other in others]
    with path.open("w", encoding="utf-8", newline="") as file:
        header_writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
        header_writer.writerow(["time (s)", *map(escape_formula, headings)])
        for start in tqdm(range(0, samples, BATCH_ROWS), "Writing", delay=2, disable=None, leave=False):
            stop = min(start + BATCH_ROWS, samples)
            times = np.arange(start, stop) / recording.rate
            other_values = [values[start:stop] for values in padded_others]
            rows = np.column_stack([times, recording.data[start:stop], *other_values]).tolist()
            lines = "".join(delimiter.join(map(repr, row)) + "\n" for row in rows)
            file.write(lines.replace("nan", ""))
