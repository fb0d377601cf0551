"""NumPy's .npy and .npz files. Pickles are never loaded."""

import math
import zipfile
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from emgtensor.core.errors import InputError
from emgtensor.io.columns import Contents, check_size, truncation_error
from emgtensor.io.readers.variables import read_variables


def _check_header(file: IO[bytes], file_bytes: int) -> None:
    """Refuse an array that is absurdly large, pickled, or longer than its file."""
    version = npy.read_magic(file)
    read_header = npy.read_array_header_1_0 if version == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read_header(file)
    check_size(math.prod(shape), 1)
    if dtype.hasobject:
        raise InputError("holds pickled objects, which can run code. Save plain arrays of numbers and text.")
    promised_bytes = math.prod(shape) * dtype.itemsize
    remaining_bytes = file_bytes - file.tell()
    if promised_bytes > remaining_bytes:
        raise truncation_error(f"{promised_bytes} bytes", remaining_bytes)


def load_arrays(path: Path) -> dict[str, np.ndarray]:
    """The arrays of a file by name, once their headers are checked. A .npy file gives its fields, or else ``data``."""
    if not zipfile.is_zipfile(path):
        with path.open("rb") as file:
            _check_header(file, path.stat().st_size)
        array = np.load(path)
        return {name: array[name] for name in array.dtype.names} if array.dtype.names else {"data": array}
    with zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            with archive.open(member) as member_file:
                _check_header(member_file, member.file_size)
    with np.load(path) as arrays:
        return dict(arrays)


def read(path: Path) -> Contents:
    """The columns of a .npy or .npz file: the array that is taken for the signal, then any others of its length."""
    return read_variables(load_arrays(path), "NumPy")
