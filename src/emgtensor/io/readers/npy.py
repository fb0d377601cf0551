"""NumPy's .npy and .npz files. Pickles are never loaded."""

import math
import zipfile
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from emgtensor.core.errors import InputError
from emgtensor.io.columns import Contents, check_size, cut_short
from emgtensor.io.readers.variables import interpret


def _check_header(file: IO[bytes], size: int) -> None:
    shape, _, dtype = (npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0)(file)
    check_size(math.prod(shape), 1)
    if dtype.hasobject:
        raise InputError("holds pickled objects, which can run code. Save plain arrays of numbers and text.")
    if math.prod(shape) * dtype.itemsize > size - file.tell():
        raise cut_short(f"{math.prod(shape) * dtype.itemsize} bytes", size - file.tell())


def load_arrays(path: Path) -> dict[str, np.ndarray]:
    if not zipfile.is_zipfile(path):
        with path.open("rb") as file:
            _check_header(file, path.stat().st_size)
        array = np.load(path)
        return {name: array[name] for name in array.dtype.names} if array.dtype.names else {"data": array}
    with zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            with archive.open(member) as inner:
                _check_header(inner, member.file_size)
    with np.load(path) as stored:
        return dict(stored)


def read(path: Path) -> Contents:
    return interpret(load_arrays(path), "NumPy")
