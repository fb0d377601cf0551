"""When each cycle of a task starts, and each of its phases: from a small table, or from a recording's events."""

import re
from pathlib import Path

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError, suggest
from emgtensor.core.recording import Event
from emgtensor.io.numbers import parse_number, uses_decimal_comma
from emgtensor.io.rows import read_rows

COUNTER_HEADING = re.compile(r"(cycle|step|stride|index|n|no|number)?\W*", re.IGNORECASE)


def _read_times(path: Path) -> tuple[Array, str | None]:
    """Rows x columns of the table's numbers, and the heading of the first column, or None.

    Empty cells are NaN, and wholly empty columns are dropped. Text is allowed only above the numbers.
    """
    rows = read_rows(path, spaces=True, decimals=True)
    decimal_comma = uses_decimal_comma(cell for _, row in rows for cell in row)
    heading = None
    times: list[list[float | None]] = []
    for line, row in rows:
        values = [parse_number(cell, decimal_comma) for cell in row]
        if None not in values:
            times.append(values)
        elif times:
            raise InputError(f"{path}: line {line} has {row[values.index(None)][:30]!r}. Give times in seconds.")
        else:
            heading = row[0]
    width = max(map(len, times), default=0)
    padded = [values + [np.nan] * (width - len(values)) for values in times]
    table = np.array(padded, dtype=float).reshape(len(times), width)
    return table[:, ~np.isnan(table).all(axis=0)], heading


def _first_column_counts_cycles(table: Array, heading: str | None) -> bool:
    """Whether the first column counts the cycles: it goes up in ones, and is so named, or cannot hold their starts."""
    rises_in_ones = (np.diff(table[:, 0]) == 1).all()
    is_named_so = heading is not None and COUNTER_HEADING.fullmatch(heading)
    could_be_starts = (table[:-1, 1] < table[1:, 0]).all()  # Each row's second time is before the next row's first.
    return bool(rises_in_ones and (is_named_so or not could_be_starts))


def read_cycles(path: Path) -> Array:
    """A row for each cycle, in seconds: its start, then the start of each later phase. Names above are passed over.

    A first column that numbers the cycles is dropped. So is a last column of ends that equal the next starts; a final
    row then holds the last cycle's end.
    """
    table, heading = _read_times(path)
    if len(table) < 2:
        raise InputError(
            f"{path}: has too few cycles: {len(table)} rows of times. Give a row for each cycle, in seconds."
        )
    if table.shape[1] > 1 and _first_column_counts_cycles(table, heading):
        table = table[:, 1:]
    if not (np.diff(table[:, 0]) > 0).all():
        raise InputError(
            f"{path}: its first column does not keep rising. Give each cycle's start there, in time order."
        )
    last_column_holds_ends = table.shape[1] > 1 and np.allclose(table[:-1, -1], table[1:, 0])
    if last_column_holds_ends:
        closing_row = np.full(table.shape[1] - 1, table[-1, -1])  # A cycle ends where the next row starts.
        table = np.vstack([table[:, :-1], closing_row])
    return table


def _onsets(events: tuple[Event, ...], name: str) -> Array:
    """The sorted onsets of the events with this text, in any letter case."""
    onsets = [event.onset for event in events if event.text.casefold() == name.strip().casefold()]
    if not onsets:
        texts = list(dict.fromkeys(event.text for event in events))
        hint = suggest(name, texts) if texts else "It has no events at all. Give a table of times with --cycles."
        raise InputError(f"has no event {name.strip()!r}. {hint}")
    return np.sort(onsets)


def cycles_from_events(events: tuple[Event, ...], names: list[str]) -> Array:
    """Cycles x phases, in seconds. The first of ``names`` starts a cycle, and each of the others a later phase.

    A phase starts at its first event after the cycle's start, and is NaN if none follows.
    """
    cycle_starts = np.unique(_onsets(events, names[0]))
    phase_starts = []
    for name in names[1:]:
        onsets = _onsets(events, name)
        following = np.searchsorted(onsets, cycle_starts, "right")
        phase_starts.append(np.r_[onsets, np.nan][following])
    return np.column_stack([cycle_starts, *phase_starts])
