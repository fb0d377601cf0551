"""Writing a recording as CSV, TSV, EDF, BDF, MAT or NPZ."""

import csv
import os
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from emgtensor.core.errors import InputError
from emgtensor.core.recording import Recording, Signal
from emgtensor.io import names
from emgtensor.io.channel_selection import abbreviated_list
from emgtensor.io.columns import Column, split_unit
from emgtensor.io.output import Writer, escape_formula, publish
from emgtensor.io.stored import as_variables

ROWS, LARGEST_MAT = 8192, 2**31


def _in_step(recording: Recording) -> list[Signal]:
    """The other channels that can be columns of the same table."""
    return [each for each in recording.others if each.rate == recording.rate and len(each.data) <= len(recording.data)]


def _heading(name: str, unit: str) -> str:
    return " ".join((f"{name} ({unit})" if unit else name).splitlines())


def _other_heading(other: Signal) -> str:
    heading = _heading(other.name, other.unit)
    tells = names.objection(Column(*split_unit(heading), other.rate, other.data.copy))
    return heading if tells and not names.OTHER_BIOPOTENTIAL.search(heading) else names.OTHER_PREFIX + heading


def _text(recording: Recording, path: Path, delimiter: str) -> None:
    """Every digit is kept, and a gap is an empty cell."""
    others, samples = _in_step(recording), len(recording.data)
    headings = [*map(_heading, recording.channels, recording.units), *map(_other_heading, others)]
    beside = [np.r_[other.data, np.full(samples - len(other.data), np.nan)] for other in others]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=delimiter, lineterminator="\n").writerow(
            ["time (s)", *map(escape_formula, headings)]
        )
        for start in tqdm(range(0, samples, ROWS), "Writing", delay=2, disable=None, leave=False):
            own = slice(start, min(start + ROWS, samples))
            times = np.arange(own.start, own.stop) / recording.rate
            rows = np.column_stack([times, recording.data[own], *(values[own] for values in beside)]).tolist()
            file.write("".join(delimiter.join(map(repr, row)) + "\n" for row in rows).replace("nan", ""))


def _edf(recording: Recording, path: Path, kind: str) -> None:
    from emgtensor.io.writers import edf

    edf.write(recording, path, kind)


def _npz(recording: Recording, path: Path) -> None:
    with path.open("wb") as file:
        np.savez(file, allow_pickle=False, **as_variables(recording))


def _mat(recording: Recording, path: Path) -> None:
    from scipy.io import savemat

    if recording.data.nbytes >= LARGEST_MAT:
        raise InputError("The recording is too large for a MAT file, which holds 2 GB. Write NPZ or EDF.")
    stored = as_variables(recording)
    cells = {name: np.array(value, dtype=object) for name, value in stored.items() if isinstance(value, list)}
    savemat(path, stored | cells, appendmat=False)


WRITERS: dict[str, Callable[[Recording, Path], None]] = {
    ".csv": partial(_text, delimiter=","),
    ".tsv": partial(_text, delimiter="\t"),
    ".edf": partial(_edf, kind="EDF"),
    ".bdf": partial(_edf, kind="BDF"),
    ".mat": _mat,
    ".npz": _npz,
}


class FormatHolds(NamedTuple):
    """What a file will hold of a recording: the names there of the EMG and of the other channels, and what is lost."""

    names: list[str]
    others: list[Signal]
    losses: list[str]


def what_format_holds(recording: Recording, path: Path) -> FormatHolds:
    kind, others, losses = path.suffix[1:].upper(), list(recording.others), []
    if kind in ("EDF", "BDF"):
        from emgtensor.io.writers.edf import plan

        planned = plan(recording, kind)
        return FormatHolds(planned.labels, planned.others, planned.notes)
    if kind in ("CSV", "TSV"):
        others = _in_step(recording)
        lost = ["the events"] * bool(recording.events) + ["the start time"] * bool(recording.start)
        if left := [other.name for other in recording.others if not any(other is each for each in others)]:
            lost.append(f"channels at another rate ({abbreviated_list(left)})")
        losses = [f"{kind} cannot hold {', or '.join(lost)}. EDF, BDF, MAT and NPZ can."] * bool(lost)
    return FormatHolds([*recording.channels, *(other.name for other in others)], others, losses)


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"{path}: cannot write this kind of file. End the name with {', '.join(WRITERS)}.")


def writer_of(recording: Recording, path: Path) -> Writer:
    check_suffix(path)
    return partial(WRITERS[path.suffix.lower()], recording)


def write(recording: Recording, path: str | os.PathLike[str], *, force: bool = False) -> None:
    """Write CSV, TSV, MAT or NPZ exactly, or EDF or BDF to 16 or 24 bits, by the suffix.

    ``force`` replaces an existing file. Warns of events, a start time or other channels that the format cannot hold.
    """
    publish({Path(path): writer_of(recording, Path(path))}, force=force)
    for loss in what_format_holds(recording, Path(path)).losses:
        if "cannot hold" in loss:
            warnings.warn(f"{path}: {loss}", stacklevel=2)
