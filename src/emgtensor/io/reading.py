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
from emgtensor.io.channel_selection import Wanted
from emgtensor.io.columns import Column, Contents
from emgtensor.io.rows import WORKBOOKS

DEPENDS_ON = ["readers/**/[a-z]*.py"]  # Imported by name, when a file needs one.
READERS = {
    **dict.fromkeys([".edf", ".bdf"], "edf"),
    **dict.fromkeys([".npy", ".npz"], "npy"),
    **dict.fromkeys(WORKBOOKS, "excel"),
    **dict.fromkeys([".h5", ".hdf5"], "hdf5"),
    ".c3d": "c3d",
    ".hea": "wfdb",
    ".mat": "mat",
    ".acq": "biopac",
}
TABLES = ("text", "excel")  # Their readers take the user's rate, which may settle the unit of a time column.


class FileContents(NamedTuple):
    recording: Recording
    columns: list[Column]
    format: str
    origin: float


def contents_of(path: Path, rate: float | None = None) -> Contents:
    """Every column of a file, by the reader for its suffix. Any other suffix is taken for text."""
    if path.suffix.lower() == ".dat" and path.with_suffix(".hea").is_file():
        raise InputError(f"holds the samples of a WFDB record. Give its header, {path.with_suffix('.hea').name}.")
    if not path.is_file():
        raise InputError("is a folder. Give one recording." if path.is_dir() else "no such file. Check the path.")
    if not path.stat().st_size:
        raise InputError("is empty. Export the recording again.")
    kind = READERS.get(path.suffix.lower(), "text")
    read = import_module(f"emgtensor.io.readers.{kind}").read
    contents = read(path, rate) if kind in TABLES else read(path)
    seen: Counter[str] = Counter()
    for k, column in enumerate(contents.columns):
        name = column.name or f"ch{k + 1}"
        seen[name] += 1
        unique = name if seen[name] == 1 else f"{name} ({seen[name]})"
        contents.columns[k] = column._replace(name=unique, named=bool(column.name) and not column.name.isdecimal())
    return with_sidecars(path, contents)


def read_all(path: Path, rate: float | None, channels: Wanted | None) -> FileContents:
    """The recording, and every column that its file holds. Errors name the file."""
    try:
        contents = contents_of(path, None if rate is None else check_rate(rate))
        return FileContents(*assemble(contents, rate, channels), contents.format, contents.origin)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (MemoryError, ImportError):
        raise
    except PermissionError:
        raise InputError(f"{path}: may not be read. Check its permissions.") from None
    except Exception as error:  # The format libraries raise every kind of error on a damaged file.
        cause = " ".join(str(error).split())[:150] or type(error).__name__
        raise InputError(f"{path}: is damaged, truncated or in another format ({cause}). Export it again.") from error


def read(path: str | os.PathLike[str], rate: float | None = None, *, channels: Wanted | None = None) -> Recording:
    """Read the EMG of a file, with its events, start time and other channels. docs/formats.md lists the formats.

    Args:
        path: The file; for WFDB, its ``.hea`` header.
        rate: Sampling rate in Hz, where the file gives none. It overrides the file's.
        channels: Names, or indexes from 0 among all that the file holds, in place of the automatic choice.

    Warns of whatever had to be assumed, and of doubtful columns. Nothing is resampled.
    """
    recording = read_all(Path(path), rate, channels)[0]
    for note in recording.notes:
        if not note.startswith("Not taken"):
            warnings.warn(f"{path}: {note}", stacklevel=2)
    return recording
