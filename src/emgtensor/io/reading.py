"""From a file of any known format to a recording."""

import os
import warnings
from collections import Counter
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from emgtensor.core.arrays import check_rate
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Recording
from emgtensor.io.assembling import assemble
from emgtensor.io.bids import with_sidecars
from emgtensor.io.channel_selection import ChannelRequest
from emgtensor.io.columns import Column, Contents
from emgtensor.io.decoding import WORKBOOK_SUFFIXES

DEPENDS_ON = ["readers/**/[a-z]*.py"]  # Imported by name, when a file needs one.
READERS = {  # The module in ``readers`` for each suffix.
    **dict.fromkeys([".edf", ".bdf"], "edf"),
    **dict.fromkeys([".npy", ".npz"], "npy"),
    **dict.fromkeys(WORKBOOK_SUFFIXES, "excel"),
    **dict.fromkeys([".h5", ".hdf5"], "hdf5"),
    ".c3d": "c3d",
    ".hea": "wfdb",
    ".mat": "mat",
    ".acq": "biopac",
}
TABLE_READERS = ("text", "excel")  # These take the user's rate, which may decide the unit of a time column.


class FileContents(NamedTuple):
    """A file AFTER its EMG has been chosen: the finished recording, and the decision on each column.

    ``columns.Contents`` is what a format's reader gives before that choice.

    Attributes:
        recording: The EMG, with what came with it.
        columns: Every column of the file, each with whether it was taken as EMG, and why.
        format: The name of the format, for people.
        origin: The time of the first sample on the file's own clock, in seconds.
    """

    recording: Recording
    columns: list[Column]
    format: str
    origin: float


def _check_file(path: Path) -> None:
    """Refuse a path that is absent, a folder, empty, or the samples of a WFDB record in place of its header."""
    if path.suffix.lower() == ".dat" and path.with_suffix(".hea").is_file():
        raise InputError(f"holds the samples of a WFDB record. Give its header, {path.with_suffix('.hea').name}.")
    if not path.is_file():
        raise InputError("is a folder. Give one recording." if path.is_dir() else "no such file. Check the path.")
    if not path.stat().st_size:
        raise InputError("is empty. Export the recording again.")


def _with_unique_names(columns: list[Column]) -> list[Column]:
    """A column without a name is called by its number, as ``ch3``, and a repeated name is counted, as ``TA (2)``."""
    occurrences: Counter[str] = Counter()
    renamed = []
    for number, column in enumerate(columns, 1):
        name = column.name or f"ch{number}"
        occurrences[name] += 1
        if occurrences[name] > 1:
            name = f"{name} ({occurrences[name]})"
        has_name = bool(column.name) and not column.name.isdecimal()
        renamed.append(column._replace(name=name, has_name=has_name))
    return renamed


def _read_contents(path: Path, user_rate: float | None) -> Contents:
    """Every column of a file, by the reader for its suffix. Any other suffix is taken for text."""
    _check_file(path)
    reader_name = READERS.get(path.suffix.lower(), "text")
    reader = import_module(f"emgtensor.io.readers.{reader_name}")
    contents = reader.read(path, user_rate) if reader_name in TABLE_READERS else reader.read(path)
    contents.columns = _with_unique_names(contents.columns)
    return with_sidecars(path, contents)


def read_all(path: Path, rate: float | None, channels: ChannelRequest | None) -> FileContents:
    """Like ``read``, but with every column that the file holds, and with no warnings. Errors name the file."""
    try:
        contents = _read_contents(path, None if rate is None else check_rate(rate))
        recording, columns = assemble(contents, rate, channels)
        return FileContents(recording, columns, contents.format, contents.origin)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (MemoryError, ImportError):
        raise
    except PermissionError:
        raise InputError(f"{path}: may not be read. Check its permissions.") from None
    except Exception as error:  # The format libraries raise every kind of error on a damaged file.
        cause = " ".join(str(error).split())[:150] or type(error).__name__
        raise InputError(f"{path}: is damaged, truncated or in another format ({cause}). Export it again.") from error


def read(
    path: str | os.PathLike[str], rate: float | None = None, *, channels: ChannelRequest | None = None
) -> Recording:
    """Read the EMG of a file, with its events, start time and other channels. docs/formats.md lists the formats.

    The EMG channels are chosen by their names, units and samples. There is a warning of whatever had to be assumed,
    and of doubtful columns. Nothing is resampled, filtered or converted to another unit.

    Args:
        path: The file; for WFDB, its ``.hea`` header.
        rate: The sampling rate in Hz, where the file gives none. It overrides the file's.
        channels: The channels to take, in place of the automatic choice: a list of names, or of indexes from 0 among
            all channels of the file; or text as on the command line, such as ``"1-8,soleus"``, which counts from 1.

    Returns:
        The recording. Its ``data`` is samples x channels, with NaN where samples are missing. Channels that are no EMG
        are in its ``others``.

    Raises:
        InputError: The file is missing or damaged, gives no sampling rate, or holds no EMG or none of that name.

    Examples:
        >>> import tempfile
        >>> import numpy as np
        >>> import emgtensor as et
        >>> table = np.column_stack([np.arange(500) / 2000, np.random.default_rng(0).normal(size=(500, 3))])
        >>> header = "time (s),biceps (mV),triceps (mV),force (N)"
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     np.savetxt(f"{folder}/trial.csv", table, delimiter=",", header=header, comments="")
        ...     recording = et.read(f"{folder}/trial.csv")
        >>> recording.channels, recording.rate, recording.data.shape
        (['biceps', 'triceps'], 2000.0, (500, 2))
        >>> [other.name for other in recording.others]
        ['force']
    """
    recording = read_all(Path(path), rate, channels).recording
    for note in recording.notes:
        if not note.startswith("Not taken"):
            warnings.warn(f"{path}: {note}", stacklevel=2)
    return recording
