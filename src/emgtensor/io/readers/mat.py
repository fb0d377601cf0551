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
from emgtensor.io.readers.hdf5 import check_dataset_sizes
from emgtensor.io.readers.mat_exports import EXPORT_READERS
from emgtensor.io.readers.variables import read_variables

TIME_KINDS = "mM"  # NumPy's codes for durations and dates.


def _holds_objects(path: Path) -> bool:
    """Whether the file holds MATLAB objects, such as tables. Also checks the sizes that it claims."""
    if h5py.is_hdf5(path):
        with h5py.File(path) as file:
            check_dataset_sizes(file)
            return "#subsystem#" in file
    try:
        variables = whosmat(path)
    except TypeError:  # SciPy cannot list an object, which has no shape.
        return True
    for _, shape, _ in variables:
        check_size(math.prod(shape), 1)
    return any(name == "__function_workspace__" for name, _, _ in variables)


def _table_columns(table: pd.DataFrame) -> dict[str, Any]:
    """A table's columns by name. A timetable's row times, and any other durations or dates, become ``seconds``."""
    if table.index.dtype.kind in TIME_KINDS:
        table = table.reset_index(names="time")
    columns = {}
    for name, values in table.items():
        if values.dtype.kind in TIME_KINDS:
            columns["seconds"] = (values - values.iloc[0]).dt.total_seconds().to_numpy()
        else:
            columns[str(name)] = values.to_numpy()
    return columns


def _read_tables(path: Path) -> dict[str, dict[str, Any]]:
    """The columns of each table and timetable in the file, by its name."""
    # The import turns this option on for the whole process, which breaks pandas 2 where pyarrow is absent.
    option = "future.infer_string"
    is_pandas_2 = pd.__version__.startswith("2.")
    with pd.option_context(option, pd.get_option(option)) if is_pandas_2 else nullcontext():
        from matio import load_from_mat

    with suppress(Exception):  # Objects of other classes need not stop the reading of plain arrays.
        variables = load_from_mat(str(path))
        return {name: _table_columns(value) for name, value in variables.items() if isinstance(value, pd.DataFrame)}
    return {}


def read(path: Path) -> Contents:
    """The columns of the file, as the export of a known program, or else as named arrays."""
    holds_objects = _holds_objects(path)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About objects.
        variables = read_mat(path)
        if holds_objects:
            variables = variables | _read_tables(path)
    for read_export in EXPORT_READERS:
        if contents := read_export(variables):
            return contents
    try:
        return read_variables(variables, "MATLAB")
    except InputError as error:
        hint = " Of MATLAB's objects, only tables and timetables can be read." if holds_objects else ""
        raise InputError(f"{error}{hint}") from None
