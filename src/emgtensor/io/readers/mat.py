"""MATLAB files of version 5 and 7.3, by pymatreader; the tables among their objects, by mat-io."""

import math
import warnings
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any

import h5py
import pandas as pd
from pymatreader import read_mat
from scipy.io import whosmat

from emgtensor.core.errors import InputError
from emgtensor.io.columns import Contents, check_size
from emgtensor.io.readers.hdf5 import check_sizes
from emgtensor.io.readers.mat_exports import EXPORTS
from emgtensor.io.readers.variables import interpret


def _holds_objects(path: Path) -> bool:
    """Also checks the sizes that the file claims."""
    if h5py.is_hdf5(path):
        with h5py.File(path) as file:
            check_sizes(file)
            return "#subsystem#" in file
    try:
        listed = whosmat(path)
    except TypeError:  # SciPy cannot list an object, which has no shape.
        return True
    for _, shape, _ in listed:
        check_size(math.prod(shape), 1)
    return any(name == "__function_workspace__" for name, _, _ in listed)


def _columns(table: pd.DataFrame) -> dict[str, Any]:
    """A timetable's row times, and any other durations or dates, become seconds."""
    table = table.reset_index(names="time") if table.index.dtype.kind in "mM" else table
    found = {}
    for name, values in table.items():
        seconds = (values - values.iloc[0]).dt.total_seconds() if values.dtype.kind in "mM" else None
        found[str(name) if seconds is None else "seconds"] = (values if seconds is None else seconds).to_numpy()
    return found


def _tables(path: Path) -> dict[str, dict[str, Any]]:
    # The import turns this option on for the whole process, which breaks pandas 2 where pyarrow is absent.
    option = "future.infer_string"
    with pd.option_context(option, pd.get_option(option)) if pd.__version__.startswith("2.") else nullcontext():
        from matio import load_from_mat

    with suppress(Exception):  # Objects of other classes need not stop the reading of plain arrays.
        return {
            name: _columns(value) for name, value in load_from_mat(str(path)).items() if isinstance(value, pd.DataFrame)
        }
    return {}


def read(path: Path) -> Contents:
    objects = _holds_objects(path)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About objects.
        variables = read_mat(path) | (_tables(path) if objects else {})
    for export in EXPORTS:
        if contents := export(variables):
            return contents
    try:
        return interpret(variables, "MATLAB")
    except InputError as error:
        hint = " Of MATLAB's objects, only tables and timetables can be read." if objects else ""
        raise InputError(f"{error}{hint}") from None
