"""When each cycle of a task starts, and each of its phases: from a small table, or from a recording's events."""

import re
from pathlib import Path

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError, suggest
from emgtensor.core.recording import Event
from emgtensor.io.numbers import number, uses_decimal_comma
from emgtensor.io.rows import read_rows


def _numbers_the_rows(table: Array, heading: str | None) -> bool:
    """Whether the first column counts the cycles: it goes up in ones, and is so named, or cannot hold their starts."""
    named = heading is not None and re.fullmatch(r"(?i)(cycle|step|stride|index|n|no|number)?\W*", heading)
    return bool((np.diff(table[:, 0]) == 1).all() and (named or not (table[:-1, 1] < table[1:, 0]).all()))


def read_cycles(path: Path) -> Array:
    """A row for each cycle, in seconds: its start, then the start of each later phase. Names above are passed over."""
    rows, times = read_rows(path, spaces=True, decimals=True), list[list[float | None]]()
    comma = uses_decimal_comma(cell for _, row in rows for cell in row)
    for line, row in rows:
        values = [number(cell, comma) for cell in row]
        if None in values and times:
            raise InputError(f"{path}: line {line} has {row[values.index(None)][:30]!r}. Give times in seconds.")
        times += [values] if None not in values else []
    width = max(map(len, times), default=0)
    table = np.array([row + [np.nan] * (width - len(row)) for row in times], dtype=float).reshape(len(times), width)
    table = table[:, ~np.isnan(table).all(axis=0)]
    if len(table) < 2:
        raise InputError(
            f"{path}: has too few cycles: {len(table)} rows of times. Give a row for each cycle, in seconds."
        )
    heading = rows[-len(times) - 1][1][0] if len(rows) > len(times) else None
    if table.shape[1] > 1 and _numbers_the_rows(table, heading):
        table = table[:, 1:]
    if not (np.diff(table[:, 0]) > 0).all():
        raise InputError(
            f"{path}: its first column does not keep rising. Give each cycle's start there, in time order."
        )
    if table.shape[1] > 1 and np.allclose(table[:-1, -1], table[1:, 0]):  # Its last column holds each cycle's end.
        table = np.vstack([table[:, :-1], np.full(table.shape[1] - 1, table[-1, -1])])
    return table


def cycles_of(events: tuple[Event, ...], names: list[str]) -> Array:
    """The first of ``names`` starts a cycle, and each of the others a later phase."""
    known = list(dict.fromkeys(event.text for event in events))
    onsets = [
        np.array([each.onset for each in events if each.text.casefold() == name.strip().casefold()]) for name in names
    ]
    for name, own in zip(names, onsets, strict=True):
        if not len(own):
            hint = suggest(name, known) if known else "It has no events at all. Give a table of times with --cycles."
            raise InputError(f"has no event {name.strip()!r}. {hint}")
    starts = np.unique(onsets[0])
    later = [np.r_[np.sort(own), np.nan][np.searchsorted(np.sort(own), starts, "right")] for own in onsets[1:]]
    return np.column_stack([starts, *later])
