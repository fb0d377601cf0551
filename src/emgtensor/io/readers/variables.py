"""Finding the signal among the named arrays of a MATLAB, NumPy or HDF5 file."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.io.channel_selection import abbreviated_list
from emgtensor.io.clock import Clock, insert_gaps, read_clock, time_unit
from emgtensor.io.columns import SECONDS, Column, Contents, check_size, matrix_columns
from emgtensor.io.stored import VERSION_KEY, as_strings, from_variables

SIGNAL_NAMES = ("emg", "data", "signal", "signals", "sig", "raw", "x")  # In order of preference.
RATE_NAME = re.compile(r"(?:samp\w*?[_ ]?(?:rate|freq\w*)|s?rate|frequency|fs|sf|fsamp|sfreq|sr)", re.IGNORECASE)
LABEL_NAMES = ("channels", "description", "labels", "ch_names", "channel_names", "names")
NINAPRO_RATES = {10: 100.0, 12: 2000.0}  # Hz, of database 1 and of databases 2 to 4, by their number of channels.
FEWEST_VALUES = 16  # In an array that may be a signal.
MOST_OTHER_COLUMNS = 256  # In an array that is kept beside the signal.


def _flatten(variables: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """The name and value of each variable, and then of each field of the structures among them."""
    for name, value in variables.items():
        if not name.startswith("__") and not isinstance(value, Mapping):
            yield name, value
    for value in variables.values():
        if isinstance(value, Mapping):
            yield from _flatten(value)


def _numeric_arrays(variables: Mapping[str, Any]) -> dict[str, Array]:
    """The first array of real numbers under each name. A signal that several structures hold is refused.

    That is a name that recurs, and is either a usual one for a signal or the only name of arrays long enough to be one.
    """
    arrays: dict[str, Array] = {}
    signal_counts: Counter[str] = Counter()
    for name, value in _flatten(variables):
        if isinstance(value, list) and len(value) == 1:  # OT Bioelettronica wraps its arrays in cells.
            value = value[0]
        if isinstance(value, np.ndarray | int | float | np.number) and np.asarray(value).dtype.kind in "fiu":
            arrays.setdefault(name, np.asarray(value))
            if np.size(value) >= FEWEST_VALUES and time_unit(name, "") is None:
                signal_counts[name] += 1
    for name in arrays:
        if signal_counts[name] > 1 and (name.lower() in SIGNAL_NAMES or len(signal_counts) == 1):
            raise InputError(f"holds several structures, each with an array {name!r}. Save one recording by itself.")
    return arrays


def _find_signal(arrays: dict[str, Array]) -> tuple[Array, list[str], list[str]]:
    """The array with a signal's name, or the only one; vectors of one length are channels with their own names.

    Returns:
        The signal, the labels of its channels if they were vectors, and the names of the arrays that were used.
    """
    by_lower_name = {name.lower(): name for name in arrays}
    preferred = next((by_lower_name[name] for name in SIGNAL_NAMES if name in by_lower_name), None)
    vectors = [name for name, array in arrays.items() if array.size > 1 and array.squeeze().ndim == 1]
    matrices = [name for name, array in arrays.items() if array.squeeze().ndim > 1]
    same_length = []
    if preferred in vectors:
        same_length = [name for name in vectors if arrays[name].size == arrays[preferred].size]
    if preferred and len(same_length) < 2:
        return arrays[preferred], [], [preferred]
    if len(matrices) == 1 and not same_length:
        return arrays[matrices[0]], [], matrices
    channels = same_length or vectors or list(arrays)
    lengths = {arrays[name].size for name in channels}
    if len(lengths) == 1 and (same_length or not matrices):
        return np.column_stack([arrays[name].ravel() for name in channels]), channels, channels
    problem = f"several arrays ({abbreviated_list([*matrices, *channels])})" if arrays else "no array of real numbers"
    raise InputError(f"holds {problem}. Save the signal, samples x channels, under the name 'emg' or 'data'.")


def _as_samples_by_channels(array: Array, label_count: int) -> tuple[Array, list[str]]:
    """The array as samples x channels, and a note if it was transposed.

    The channels are on the axis that matches the number of labels, or else on the shorter one.
    """
    array = array.squeeze()
    if array.ndim > 2:
        raise InputError(f"holds an array of shape {array.shape}. Save one recording, as samples x channels.")
    matrix = np.atleast_2d(array)
    rows, columns = matrix.shape
    rows_are_channels = columns != label_count and (rows == label_count or rows < columns)
    if not rows_are_channels:
        return matrix, []
    notes = [f"Read as {rows} channels x {columns} samples."] if rows > 1 else []
    return matrix.T, notes


def _stated_labels(numeric: dict[str, Array], by_lower_name: Mapping[str, Any]) -> list[str]:
    """The channels' labels, from the first variable of text that has a name for such; none if there is none.

    ``numeric`` has the file's arrays of numbers by name, and ``by_lower_name`` all its variables by lower-case name.
    """
    numeric_names = {name.lower() for name in numeric}
    for name in LABEL_NAMES:
        if name in by_lower_name and name not in numeric_names:
            return as_strings(by_lower_name[name])
    return []


def _stated_rate(numeric: dict[str, Array], by_lower_name: Mapping[str, Any]) -> float | None:
    """The sampling rate in Hz, if a single number gives it.

    ``numeric`` has the file's arrays of numbers by name, and ``by_lower_name`` all its variables by lower-case name.
    """
    if "isi" in numeric and "isi_units" in by_lower_name:  # Biopac gives the interval.
        unit = as_strings(by_lower_name["isi_units"])[0]
        return 1 / (numeric["isi"].item() * SECONDS.get(unit, 1))
    for name, array in numeric.items():
        if RATE_NAME.fullmatch(name) and array.size == 1:
            return float(array.item())
    return None


def _signal_columns(
    matrix: Array, labels: list[str], rate: float | None, used_names: list[str], by_lower_name: Mapping[str, Any]
) -> list[Column]:
    """The columns of the signal, with their labels and units where there is one for each.

    ``matrix`` is samples x channels, and was made of the variables ``used_names``. ``by_lower_name`` has all the file's
    variables by lower-case name.
    """
    channels = matrix.shape[1]
    units = as_strings(by_lower_name.get("units", []))
    if len(labels) != channels:
        labels = [""] * channels
    columns = matrix_columns(matrix, labels, rate, units if len(units) == channels else None)
    if [name.lower() for name in used_names] == ["emg"]:  # The array's name vouches for its nameless columns.
        return [column if column.name else column._replace(description="EMG") for column in columns]
    if "description" in by_lower_name and any(column.unit.endswith("V") for column in columns):
        # OT Bioelettronica puts its auxiliary channels in the same array.
        return [column if column.unit.endswith("V") else column._replace(signal=False) for column in columns]
    return columns


def _other_columns(arrays: dict[str, Array], samples: int, rate: float | None) -> list[Column]:
    """Other arrays with a row for each sample, such as Ninapro's glove and stimulus. Lengths may differ a little."""
    if samples < FEWEST_VALUES:
        return []
    columns = []
    for name, array in arrays.items():
        array = array.squeeze()
        has_row_per_sample = array.ndim in (1, 2) and abs(len(array) - samples) <= samples / 1000
        if has_row_per_sample and array.size <= MOST_OTHER_COLUMNS * samples:
            matrix = array.reshape(len(array), -1)
            labels = [name] if array.ndim == 1 else [f"{name} {index + 1}" for index in range(matrix.shape[1])]
            columns += matrix_columns(matrix, labels, rate)
    return [column._replace(signal=False, reason="it is in another array") for column in columns]


def _on_clock(column: Column, clock: Clock) -> Column:
    """The column at the clock's rate, with NaN for the samples that the clock shows to be lost."""
    indexes = clock.sample_indexes
    return column._replace(rate=clock.rate, values=lambda: insert_gaps(column.values()[: len(indexes)], indexes))


def read_variables(variables: Mapping[str, Any], format_name: str) -> Contents:
    """The columns of a file of named arrays: the signal, then any other arrays of its length.

    The sampling rate is a stated one, or Ninapro's, or one for each channel, or that of an array of times.
    """
    if VERSION_KEY in variables:  # emgtensor wrote this file.
        contents = from_variables(variables)
        contents.format = f"{format_name}, as emgtensor writes it"
        return contents
    by_lower_name: dict[str, Any] = {}
    for name, value in _flatten(variables):
        by_lower_name.setdefault(name.lower(), value)
    numeric = _numeric_arrays(variables)
    clock_units = {name: unit for name in numeric if (unit := time_unit(name, "")) is not None}
    arrays = {name: array for name, array in numeric.items() if not (name in clock_units or RATE_NAME.fullmatch(name))}

    signal, labels, used_names = _find_signal(arrays)
    labels = labels or _stated_labels(numeric, by_lower_name)
    matrix, notes = _as_samples_by_channels(signal, len(labels))
    samples, channels = matrix.shape
    check_size(samples, channels)

    rate = _stated_rate(numeric, by_lower_name)
    if not rate and "stimulus" in by_lower_name:
        rate = NINAPRO_RATES.get(channels)
        if rate:
            notes.append(f"Taken as a Ninapro file, at {rate:g} Hz. Pass --rate if that is wrong.")
    columns = _signal_columns(matrix, labels, rate, used_names, by_lower_name)
    for name, rates in numeric.items():
        if not rate and RATE_NAME.fullmatch(name) and rates.size == channels:  # Delsys gives one for each channel.
            columns = [column._replace(rate=float(rates.flat[index])) for index, column in enumerate(columns)]
    unused_arrays = {name: array for name, array in arrays.items() if name not in used_names}
    columns += _other_columns(unused_arrays, samples, rate)

    for name, unit in clock_units.items():
        if not columns[0].rate and samples > 1 and numeric[name].size == samples:
            times = numeric[name].ravel() * 1.0  # Whole numbers become floats.
            clock = read_clock(times, unit, header_rate=None, user_rate=None, line_numbers=np.arange(samples) + 1)
            check_size(clock.sample_indexes[-1], channels)
            columns = [_on_clock(column, clock) for column in columns]
            notes += clock.notes
    return Contents(columns, notes, format=format_name)
