"""Finding the signal among the named arrays of a MATLAB or NumPy file."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from emgtensor.arrays import Array
from emgtensor.errors import InputError
from emgtensor.io.choosing import some
from emgtensor.io.clock import read_clock, time_unit
from emgtensor.io.columns import Contents, check_size, of_matrix

FORMAT = 1  # Of the files written here, under the name emgtensor_format.
SIGNAL = ("emg", "data", "signal", "signals", "sig", "raw", "x")
RATE = re.compile(r"(?:sampl\w*?_?(?:rate|freq\w*)|s?rate|frequency|fs|fsamp|sfreq|sr)", re.IGNORECASE)
LABELS = ("channels", "description", "labels", "ch_names", "channel_names", "names")
NINAPRO = {10: 100.0, 12: 2000.0}  # Databases 1, and 2 to 4, by their number of channels.


def _flat(variables: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """The variables, then the fields of structures."""
    yield from ((name, value) for name, value in variables.items() if not name.startswith("__"))
    for value in variables.values():
        if isinstance(value, Mapping):
            yield from _flat(value)


def _texts(value: Any) -> list[str]:
    return [str(np.ravel(each)[0]).strip() if np.size(each) else "" for each in np.ravel(np.array(value, dtype=object))]


def _matrix(arrays: dict[str, Array]) -> tuple[Array, list[str] | None]:
    """The array with a telling name, or the only one; vectors of one length are channels with their own names."""
    by_name = {name.lower(): array for name, array in arrays.items()}
    if named := next((name for name in SIGNAL if name in by_name), None):
        return by_name[named], None
    arrays = {name: array for name, array in arrays.items() if array.size > 1} or arrays
    matrices = [array for array in arrays.values() if array.squeeze().ndim > 1]
    if len(matrices) == 1:
        return matrices[0], None
    if arrays and not matrices and len({array.size for array in arrays.values()}) == 1:
        return np.column_stack([array.ravel() for array in arrays.values()]), list(arrays)
    held = f"several arrays ({some(list(arrays))})" if arrays else "no array of real numbers"
    raise InputError(f"holds {held}. Save the signal, samples x channels, under the name 'emg' or 'data'.")


def interpret(variables: Mapping[str, Any]) -> Contents:
    found = dict(reversed(list(_flat(variables))))
    lower = {name.lower(): value for name, value in found.items()}
    if int(np.ravel(lower.get("emgtensor_format", FORMAT))[0]) > FORMAT:
        raise InputError("was written by a later emgtensor. Upgrade to read it.")
    if isinstance(lower.get("data"), list) and len(lower["data"]) == 1:  # OT Bioelettronica wraps it in a cell.
        found["data"] = lower["data"][0]
    numeric = {
        name: np.asarray(v)
        for name, v in reversed(found.items())
        if isinstance(v, np.ndarray | int | float | np.number)
    }
    numeric = {name: array for name, array in numeric.items() if array.dtype.kind in "fiu"}
    rate = next((float(a.item()) for name, a in numeric.items() if RATE.fullmatch(name) and a.size == 1), None)
    clocks = {name: unit for name in numeric if (unit := time_unit(name, "")) is not None}
    matrix, labels = _matrix({n: a for n, a in numeric.items() if n not in clocks and not RATE.fullmatch(n)})
    labels = labels or next((_texts(lower[name]) for name in LABELS if name in lower and name not in numeric), [])
    matrix = matrix.squeeze()
    if matrix.ndim > 2:
        raise InputError(f"holds an array of shape {matrix.shape}. Save one recording, as samples x channels.")
    matrix, notes = np.atleast_2d(matrix), []
    if matrix.shape[1] != len(labels) and (len(matrix) == len(labels) or len(matrix) < matrix.shape[1]):
        matrix, notes = matrix.T, [f"Read as {len(matrix)} channels x {matrix.shape[1]} samples."] * (len(matrix) > 1)
    check_size(*matrix.shape)
    if not rate and "stimulus" in lower and (rate := NINAPRO.get(matrix.shape[1])):
        notes.append(f"Taken as a Ninapro file, at {rate:g} Hz. Pass --rate if that is wrong.")
    for name, unit in clocks.items():
        if not rate and numeric[name].size == len(matrix) > 1:
            rate, places, told = read_clock(numeric[name].ravel() * 1.0, unit, None, None, np.arange(len(matrix)) + 1)
            check_size(places[-1], matrix.shape[1])
            placed = np.full((places[-1] + 1, matrix.shape[1]), np.nan)
            placed[places], matrix, notes = matrix, placed, notes + told
    units = _texts(lower.get("units", []))
    labels = labels if len(labels) == matrix.shape[1] else [""] * matrix.shape[1]
    columns = of_matrix(matrix, labels, rate, units if len(units) == len(labels) else None)
    if "emgtensor_format" in lower:
        columns = [column._replace(signal=True) for column in columns]
    elif "description" in lower and any(column.unit.endswith("V") for column in columns):
        columns = [column if column.unit.endswith("V") else column._replace(signal=False) for column in columns]
    return Contents(columns, notes)
