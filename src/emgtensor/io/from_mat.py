"""MATLAB files of version 5 and 7.3, by pymatreader."""

import math
import warnings
from pathlib import Path

import h5py
from pymatreader import read_mat
from scipy.io import whosmat

from emgtensor.io.columns import Contents, check_size
from emgtensor.io.variables import interpret


def read(path: Path) -> Contents:
    if h5py.is_hdf5(path):
        with h5py.File(path) as file:  # Compression lets a small file claim any size.
            file.visititems(lambda _, item: check_size(math.prod(getattr(item, "shape", None) or [1]), 1))
    else:
        for _, shape, _ in whosmat(path):
            check_size(math.prod(shape), 1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About MATLAB objects, which hold no signal.
        return interpret(read_mat(path))
