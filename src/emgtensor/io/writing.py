"""Writing a recording as CSV, TSV, EDF, BDF, MAT or NPZ, by the suffix of its path."""

import os
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from emgtensor.core.errors import InputError
from emgtensor.core.recording import Recording, Signal
from emgtensor.io.output import Writer, publish
from emgtensor.io.writers import arrays, text


def _write_edf(recording: Recording, path: Path, kind: str) -> None:
    """Write the recording as ``kind``, ``"EDF"`` or ``"BDF"``. This loads edfio only when a file needs it."""
    from emgtensor.io.writers import edf

    edf.write_edf(recording, path, kind)


WRITERS: dict[str, Callable[[Recording, Path], None]] = {
    ".csv": partial(text.write_table, delimiter=","),
    ".tsv": partial(text.write_table, delimiter="\t"),
    ".edf": partial(_write_edf, kind="EDF"),
    ".bdf": partial(_write_edf, kind="BDF"),
    ".mat": arrays.write_mat,
    ".npz": arrays.write_npz,
}


class FormatCapacity(NamedTuple):
    """What a file will hold of a recording.

    Attributes:
        names: The names that the EMG channels, and then the other channels, will have in the file.
        others: The other channels that the format has room for.
        losses: A note on each thing that is left out, rounded or shortened.
    """

    names: list[str]
    others: list[Signal]
    losses: list[str]


def what_format_holds(recording: Recording, path: Path) -> FormatCapacity:
    """What a file with the suffix of ``path`` would hold of the recording. Nothing is written."""
    kind = path.suffix[1:].upper()
    if kind in ("EDF", "BDF"):
        from emgtensor.io.writers.edf import plan_file

        plan = plan_file(recording, kind)
        return FormatCapacity(plan.labels, plan.others, plan.notes)
    if kind in ("CSV", "TSV"):
        others = text.others_at_emg_rate(recording)
        losses = text.loss_notes(recording, kind)
    else:
        others = list(recording.others)
        losses = []
    return FormatCapacity([*recording.channels, *(other.name for other in others)], others, losses)


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"{path}: cannot write this kind of file. End the name with {', '.join(WRITERS)}.")


def writer_of(recording: Recording, path: Path) -> Writer:
    """A function that writes the recording, in the format that the suffix of ``path`` names, to any path."""
    check_suffix(path)
    return partial(WRITERS[path.suffix.lower()], recording)


def write(recording: Recording, path: str | os.PathLike[str], *, force: bool = False) -> None:
    """Write a recording in the format that the suffix of ``path`` names.

    CSV, TSV, MAT and NPZ keep every sample exactly. EDF rounds to 16 bits and BDF to 24. There is a warning of any
    events, start time or other channels that the format cannot hold.

    Args:
        recording: The recording. Its missing samples (NaN) are missing again when ``read`` opens the file.
        path: The file to write, ending in ``.csv``, ``.tsv``, ``.edf``, ``.bdf``, ``.mat`` or ``.npz``.
        force: Replace the file if it exists.

    Returns:
        None. The file appears only once it is complete.

    Raises:
        InputError: The suffix is unknown, the file exists and ``force`` is not set, or the format cannot hold the
            size or the range of the EMG.

    Examples:
        >>> import tempfile
        >>> import numpy as np
        >>> import emgtensor as et
        >>> samples = np.array([[1.5, -2.0], [np.nan, 4.0]])
        >>> recording = et.Recording(samples, 1000, ["biceps", "triceps"], ["uV", "uV"])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     et.write(recording, f"{folder}/trial.csv")
        ...     with open(f"{folder}/trial.csv") as file:
        ...         print(file.read(), end="")
        time (s),biceps (uV),triceps (uV)
        0.0,1.5,-2.0
        0.001,,4.0
    """
    target = Path(path)
    publish({target: writer_of(recording, target)}, force=force)
    for loss in what_format_holds(recording, target).losses:
        if "cannot hold" in loss:
            warnings.warn(f"{path}: {loss}", stacklevel=2)
