"""From the columns of a file to a recording."""

import re

import numpy as np

from emgtensor.core.arrays import Array, check_rate
from emgtensor.core.errors import InputError
from emgtensor.core.layout import GRIDS, Layout, grid_by_code
from emgtensor.core.parallel import excerpt
from emgtensor.core.recording import Recording, Signal
from emgtensor.io import names
from emgtensor.io.channel_selection import SLOWEST, STATED, Wanted, abbreviated_list, by_header, by_samples
from emgtensor.io.columns import Column, Contents, check_size

GROUP, ROWS = 8, 2048
PIECE, PIECES = 1024, 16  # The samples by which columns are judged.
NO_RATE = 2  # Hz. A time column that gives this or less counts samples.
FASTEST = 100_000  # Hz.


def _layout(columns: list[Column]) -> Layout | None:
    """OT Bioelettronica names each channel by its grid's code and its number on the grid."""
    for code in GRIDS:
        numbers = [int(found[1]) if (found := re.search(rf"{code} \((\d+)\)", c.name)) else 0 for c in columns]
        if numbers == list(range(1, len(grid_by_code(code)) + 1)):
            return grid_by_code(code)
    return None


def _side_by_side(columns: list[Column]) -> Array:
    """Shorter columns end in NaN. A few columns and rows are copied at a time, which suits the processor's cache."""
    data = np.empty((0, len(columns)))
    for first in range(0, len(columns), GROUP):
        group = [column.values() for column in columns[first : first + GROUP]]
        longest = max(map(len, group))
        if longest > len(data):
            check_size(longest, len(columns))
            shorter, data = data, np.full((longest, len(columns)), np.nan)
            data[: len(shorter)] = shorter
        for start in range(0, longest, ROWS):
            for k, values in enumerate(group, first):
                piece = values[start : start + ROWS]
                data[start : start + len(piece), k] = piece
    return data


def _check_samples(data: Array, columns: list[Column]) -> list[str]:
    if len(data) < 2:
        raise InputError(f"holds {'a single sample' if len(data) else 'no samples'}. Export the whole recording.")
    infinite = np.isinf(data)
    data[infinite] = np.nan
    lowest, highest = np.fmin.reduce(data), np.fmax.reduce(data)
    if not (highest > lowest).any():
        fault = "every sample is missing" if np.isnan(lowest).all() else "every channel is constant"
        raise InputError(f"holds no signal: {fault} ({abbreviated_list([c.name for c in columns])}). Check the export.")
    return [f"{infinite.sum()} infinite values are taken as missing."] if infinite.any() else []


def _rate(columns: list[Column], given: float | None) -> tuple[float, list[str]]:
    stated = next((column.rate for column in columns if column.rate), None)
    if given:
        differs = stated and abs(given / stated - 1) > 1e-3
        return given, [f"The file says {stated:g} Hz, but the given rate of {given:g} Hz is used."] if differs else []
    if not stated:
        raise InputError("no sampling rate in the file and no time column. Pass --rate, for example --rate 2000.")
    if stated <= NO_RATE and columns[0].reason != STATED:
        raise InputError(
            f"gives a rate of {stated:g} Hz, which is no rate for EMG: its time may count samples or milliseconds. "
            "Pass --rate with the true one."
        )
    doubtful = not SLOWEST <= stated <= FASTEST
    return stated, [f"The file's rate, {stated:g} Hz, is unusual for EMG. If it is wrong, pass --rate."] * doubtful


def _others(columns: list[Column], rate: float, stated: float | None) -> tuple[list[Signal], list[str]]:
    """Clocks and counters are no measurements. A given rate corrects the others' rates in proportion."""
    others, notes = [], []
    for column in columns:
        if column.signal or (names.CLOCK.search(column.name) and not column.unit and not names.is_muscle(column)):
            continue
        try:
            values = np.array(column.values(), dtype=float)
        except InputError as error:
            notes.append(f"{column.name} is not kept with the other channels: {error}")
            continue
        if not np.isnan(values).all():
            own = rate if not column.rate or column.rate == stated else column.rate * rate / (stated or rate)
            others.append(Signal(column.name, column.unit, own, values))
    return others, notes


def assemble(contents: Contents, given: float | None, channels: Wanted | None) -> tuple[Recording, list[Column]]:
    """The recording, and every column with the reason why it is in it or not."""
    columns, places, notes = by_header(contents.columns, channels, contents.mixed)
    data = _side_by_side([columns[k] for k in places])
    notes += _check_samples(data, [columns[k] for k in places])
    checked, doubts = by_samples([columns[k] for k in places], excerpt(data, PIECE, PIECES))
    for place, column in zip(places, checked, strict=True):
        columns[place] = column
    taken = [column for column in checked if column.signal]
    if len(taken) < len(checked):
        data = data.compress([bool(column.signal) for column in checked], axis=1)
    rate, about_rate = _rate(taken, given)
    others, unreadable = _others(columns, rate, taken[0].rate)
    if channels is None and (left := [column.name for column in columns if not column.signal]):
        notes.append(f"Not taken as signal: {abbreviated_list(left)}.")
    chosen = [column.name for column in taken]
    recording = Recording(
        data,
        check_rate(rate),
        chosen,
        [column.unit for column in taken],
        _layout(taken),
        (*contents.notes, *doubts, *notes, *about_rate, *unreadable),
        tuple(sorted(event._replace(onset=event.onset * (taken[0].rate or rate) / rate) for event in contents.events)),
        contents.start,
        tuple(others),
        tuple(name for name in contents.bad if name in chosen),
    )
    return recording, columns
