"""Finding the signal among the named arrays of a MATLAB, NumPy or HDF5 file."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.io import stored
from emgtensor.io.channel_selection import abbreviated_list
from emgtensor.io.clock import at_places, read_clock, time_unit
from emgtensor.io.columns import SECONDS, Column, Contents, check_size, of_matrix
from emgtensor.io.stored import texts

SIGNAL = ("emg", "data", "signal", "signals", "sig", "raw", "x")
RATE = re.compile(r"(?:samp\w*?[_ ]?(?:rate|freq\w*)|s?rate|frequency|fs|sf|fsamp|sfreq|sr)", re.IGNORECASE)
LABELS = ("channels", "description", "labels", "ch_names", "channel_names", "names")
NINAPRO = {10: 100.0, 12: 2000.0}  # Databases 1, and 2 to 4, by their number of channels.
FEWEST = 16  # Values in an array that may be a signal.


def _flat(variables: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """The variables, then the fields of structures."""
    yield from (
        (name, value)
        for name, value in variables.items()
        if not name.startswith("__") and not isinstance(value, Mapping)
    )
    for value in variables.values():
        if isinstance(value, Mapping):
            yield from _flat(value)


def _numeric(variables: Mapping[str, Any]) -> dict[str, Array]:
    found: dict[str, Array] = {}
    counts: Counter[str] = Counter()
    for name, value in _flat(variables):
        if isinstance(value, list) and len(value) == 1:  # OT Bioelettronica wraps its arrays in cells.
            value = value[0]
        if isinstance(value, np.ndarray | int | float | np.number) and np.asarray(value).dtype.kind in "fiu":
            found.setdefault(name, np.asarray(value))
            counts[name] += np.size(value) >= FEWEST and time_unit(name, "") is None
    if twice := [name for name, count in counts.items() if count > 1 and (name.lower() in SIGNAL or len(+counts) == 1)]:
        raise InputError(f"holds several structures, each with an array {twice[0]!r}. Save one recording by itself.")
    return found


def _signal(arrays: dict[str, Array]) -> tuple[Array, list[str], list[str]]:
    """The array with a telling name, or the only one; vectors of one length are channels with their own names.

    Returns it with any labels, and the names of the arrays that were used.
    """
    by_name = {name.lower(): name for name in arrays}
    vectors = [name for name, array in arrays.items() if array.size > 1 and array.squeeze().ndim == 1]
    named = next((by_name[name] for name in SIGNAL if name in by_name), None)
    alike = [name for name in vectors if named in vectors and arrays[name].size == arrays[named].size]
    if named and len(alike) < 2:
        return arrays[named], [], [named]
    matrices = [name for name, array in arrays.items() if array.squeeze().ndim > 1]
    if len(matrices) == 1 and not alike:
        return arrays[matrices[0]], [], matrices
    vectors = alike or vectors or list(arrays)
    if vectors and (alike or not matrices) and len({arrays[name].size for name in vectors}) == 1:
        return np.column_stack([arrays[name].ravel() for name in vectors]), vectors, vectors
    held = f"several arrays ({abbreviated_list([*matrices, *vectors])})" if arrays else "no array of real numbers"
    raise InputError(f"holds {held}. Save the signal, samples x channels, under the name 'emg' or 'data'.")


def _upright(matrix: Array, labels: int) -> tuple[Array, list[str]]:
    matrix = matrix.squeeze()
    if matrix.ndim > 2:
        raise InputError(f"holds an array of shape {matrix.shape}. Save one recording, as samples x channels.")
    matrix = np.atleast_2d(matrix)
    if matrix.shape[1] != labels and (len(matrix) == labels or len(matrix) < matrix.shape[1]):
        return matrix.T, [f"Read as {len(matrix)} channels x {matrix.shape[1]} samples."] * (len(matrix) > 1)
    return matrix, []


def _stated_rate(numeric: dict[str, Array], lower: Mapping[str, Any]) -> float | None:
    if "isi" in numeric and "isi_units" in lower:  # Biopac gives the interval.
        return 1 / (numeric["isi"].item() * SECONDS.get(texts(lower["isi_units"])[0], 1))
    return next((float(a.item()) for name, a in numeric.items() if RATE.fullmatch(name) and a.size == 1), None)


def _beside(arrays: dict[str, Array], samples: int, rate: float | None) -> list[Column]:
    """Other arrays with a row for each sample, such as Ninapro's glove and stimulus. Lengths may differ a little."""
    columns = []
    for name, array in arrays.items():
        array = array.squeeze()
        if (
            array.ndim in (1, 2)
            and samples >= FEWEST
            and abs(len(array) - samples) <= samples / 1000
            and array.size <= 256 * samples
        ):
            matrix = array.reshape(len(array), -1)
            labels = [name] if array.ndim == 1 else [f"{name} {k + 1}" for k in range(matrix.shape[1])]
            columns += of_matrix(matrix, labels, rate)
    return [column._replace(signal=False, reason="it is in another array") for column in columns]


def _on_clock(column: Column, places: Array, rate: float) -> Column:
    return column._replace(rate=rate, values=lambda: at_places(column.values()[: len(places)], places))


def interpret(variables: Mapping[str, Any], kind: str) -> Contents:
    if stored.KEY in variables:
        contents = stored.from_variables(variables)
        contents.format = f"{kind}, as emgtensor writes it"
        return contents
    lower = {name.lower(): value for name, value in reversed(list(_flat(variables)))}
    numeric = _numeric(variables)
    clocks = {name: unit for name in numeric if (unit := time_unit(name, "")) is not None}
    arrays = {name: array for name, array in numeric.items() if name not in clocks and not RATE.fullmatch(name)}
    matrix, labels, used = _signal(arrays)
    not_numbers = {name: value for name, value in lower.items() if name not in map(str.lower, numeric)}
    labels = labels or next((texts(not_numbers[name]) for name in LABELS if name in not_numbers), [])
    matrix, notes = _upright(matrix, len(labels))
    check_size(*matrix.shape)
    rate, width = _stated_rate(numeric, lower), matrix.shape[1]
    if not rate and "stimulus" in lower and (rate := NINAPRO.get(width)):
        notes.append(f"Taken as a Ninapro file, at {rate:g} Hz. Pass --rate if that is wrong.")
    units = texts(lower.get("units", []))
    columns = of_matrix(
        matrix, labels if len(labels) == width else [""] * width, rate, units if len(units) == width else None
    )
    if [name.lower() for name in used] == ["emg"]:
        columns = [column if column.name else column._replace(about="EMG") for column in columns]
    elif "description" in lower and any(column.unit.endswith("V") for column in columns):
        columns = [column if column.unit.endswith("V") else column._replace(signal=False) for column in columns]
    for name, array in numeric.items():
        if RATE.fullmatch(name) and not rate and array.size == width:  # Delsys gives each channel its own.
            columns = [column._replace(rate=float(own)) for column, own in zip(columns, array.ravel(), strict=True)]
    columns += _beside({name: array for name, array in arrays.items() if name not in used}, len(matrix), rate)
    for name, unit in clocks.items():
        if not columns[0].rate and numeric[name].size == len(matrix) > 1:
            clock = read_clock(numeric[name].ravel() * 1.0, unit, None, None, np.arange(len(matrix)) + 1)
            check_size(clock.places[-1], width)
            columns, notes = [_on_clock(column, clock.places, clock.rate) for column in columns], notes + clock.notes
    return Contents(columns, notes, format=kind)
