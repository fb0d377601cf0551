"""From the numbers of a text export, and their headings, to columns on a regular clock."""

from collections.abc import Iterable
from datetime import UTC, datetime
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event
from emgtensor.io.clock import (
    COUNTER_NAME,
    counter_note,
    insert_gaps,
    read_clock,
    read_counter,
    time_unit,
    unix_time_unit,
)
from emgtensor.io.columns import SECONDS, Column, Contents, check_size
from emgtensor.io.names import OTHER_PREFIX
from emgtensor.io.readers.text_tables.body import MOST_TEXT_CHANGES, Body, read_body
from emgtensor.io.readers.text_tables.header import Heading, read_headings
from emgtensor.io.readers.text_tables.shape import Shape, detect_shape
from emgtensor.io.readers.text_tables.source import Text

LONGEST_TIME_STEP = 0.1  # An unnamed first column that rises by less holds seconds; by more, it counts rows.


class Timing(NamedTuple):
    """Where the rows of a table lie in time.

    Attributes:
        rows: The rows that hold samples.
        sample_indexes: The sample that each of them falls on, from 0. It skips those that were lost.
        rate: The sampling rate in Hz, if a time column gives one.
    """

    rows: Array
    sample_indexes: Array
    rate: float | None = None


def _name_unnamed_clock(headings: list[Heading], body: Body) -> None:
    """Name a first column that has no name and keeps rising: ``time`` if its steps are small, else ``index``."""
    # It is named already, is the only column, holds text, or is too short to judge.
    if headings[0].name or len(headings) < 2 or 0 in body.errors or len(body.line_numbers) < 5:
        return
    steps = np.diff(np.delete(body.column(0), body.blank_rows))
    if not (steps > 0).all():
        return
    usual_step = np.median(steps)
    even_share = np.mean(np.abs(steps / usual_step - 1) < 0.3)
    if even_share > 0.6 or len(steps) > 50:  # So long a rise is no chance, however uneven.
        headings[0].name = "time" if usual_step < LONGEST_TIME_STEP else "index"


def _clock_units(headings: list[Heading]) -> dict[int, str]:
    """The unit of each time column, such as ``ms``, by the column's index; empty where the header gives none."""
    units = {
        index: time_unit(heading.name, heading.unit) for index, heading in enumerate(headings) if heading.may_be_clock
    }
    return {index: unit for index, unit in units.items() if unit is not None}


def _has_clock_per_channel(clock_columns: list[int]) -> bool:
    """Whether the table starts with a time column, and has further ones, each before channels of its own.

    ``clock_columns`` are the indexes of the time columns, rising from 0.
    """
    return len(clock_columns) > 1 and clock_columns[0] == 0 and bool(min(np.diff(clock_columns)) > 1)


def _rows_with_time(times: Array) -> Array:
    """The indexes of the rows whose time is not NaN, less the zeros with which some exports pad a short column."""
    rows = np.flatnonzero(~np.isnan(times))
    if len(rows) > 2 and not times[rows[-2:]].any():
        last_nonzero = np.flatnonzero(times[rows]).max(initial=0)
        rows = rows[: last_nonzero + 1]
    return rows


def _timing_without_clock(body: Body, headings: list[Heading], notes: list[str]) -> Timing:
    """Which rows hold samples, in a table with no time column: each row is one. Any note is appended to ``notes``.

    A blank row is a gap, unless a column that counts the rows shows that none is missing. Blank rows at the end are
    dropped.
    """
    rows = np.arange(len(body.line_numbers))
    has_row_counter = any(heading.name.lower() in ("frame", "index", "sample") for heading in headings)
    if body.blank_rows and has_row_counter:
        rows = np.delete(rows, body.blank_rows)
    elif body.blank_rows:
        last_filled = np.delete(rows, body.blank_rows)[-1]
        rows = rows[: last_filled + 1]
        if gaps := sum(row < len(rows) for row in body.blank_rows):
            first_line = body.line_numbers[body.blank_rows[0]]
            notes.append(f"{gaps} rows of empty cells are taken as gaps, the first at line {first_line}.")
    return Timing(rows, np.arange(len(rows)))


def _with_counter_gaps(timing: Timing, body: Body, headings: list[Heading], notes: list[str]) -> Timing:
    """The timing with the gaps that a packet counter shows, where the clock itself shows none.

    A note on the lost samples is appended to ``notes``.
    """
    # There are no rows, or samples are skipped already.
    if not len(timing.rows) or timing.sample_indexes[-1] >= len(timing.rows):
        return timing
    for index, heading in enumerate(headings):
        if COUNTER_NAME.fullmatch(heading.name) and index not in body.errors:
            sample_indexes = read_counter(body.column(index)[timing.rows])
            if sample_indexes is not None:
                notes.append(counter_note(heading.name, sample_indexes))
                return timing._replace(sample_indexes=sample_indexes)
    return timing


def _column_samples(body: Body, index: int, timing: Timing, ragged: bool) -> Array:
    """A column's samples, with NaN for lost ones. In a ragged table, a column ends with its last value.

    ``index`` is the column's, from 0. A table is ``ragged`` if its columns may differ in length.
    """
    values = body.column(index)
    if len(timing.rows) < len(values):
        values = values[timing.rows]
    if len(values) and timing.sample_indexes[-1] >= len(values):
        values = insert_gaps(values, timing.sample_indexes)
    if ragged:
        last_observed = np.flatnonzero(~np.isnan(values)).max(initial=-1)
        values = values[: last_observed + 1]
    return values


def _text_events(body: Body, index: int, timing: Timing, rate: float | None) -> list[Event]:
    """An event wherever a column of text changes; none if it changes in most rows.

    ``index`` is the column's, from 0. Onsets are in seconds from the first sample, so there are none without a
    ``rate``.
    """
    changes = body.text_changes[index]
    if not rate or not len(timing.rows) or len(changes) > min(MOST_TEXT_CHANGES, len(body.line_numbers) / 2):
        return []
    positions = np.searchsorted(timing.rows, [row for row, _ in changes]).clip(max=len(timing.rows) - 1)
    samples = timing.sample_indexes[positions].tolist()
    return [Event(sample / rate, 0.0, text.strip()) for sample, (_, text) in zip(samples, changes, strict=True)]


def _start_date(times: Array) -> datetime | None:
    """The date and time of the first sample, in UTC, if the times count from 1970."""
    present = times[~np.isnan(times)]
    first = float(present[0]) if len(present) else 0.0
    unit = unix_time_unit(first)
    return datetime.fromtimestamp(first * SECONDS[unit], UTC).replace(tzinfo=None) if unit else None


def _is_filler(index: int, headings: list[Heading], body: Body) -> bool:
    """Whether a column without name or values is no channel: it is the last, or others have names."""
    if headings[index].name or index in body.errors or not body.is_empty(index):
        return False
    return index == len(headings) - 1 or any(heading.name for heading in headings)


def read_columns(
    text: Text, shape: Shape, headings: list[Heading], ragged: bool = False, lines: Iterable[str] | None = None
) -> Contents:
    """Read the rows of a table. Time columns give the rate and the gaps, and columns of text give events.

    Args:
        text: The export.
        shape: Where its numbers start, and how they are written.
        headings: What its header says of each column. Columns beyond these have no name.
        ragged: Allow columns of different lengths.
        lines: The lines to read, in place of those of ``text`` from ``shape.start`` on.
    """
    check_size(1, len(shape.numeric))
    headings = headings + [Heading() for _ in shape.numeric[len(headings) :]]
    clock_units = _clock_units(headings)
    clock_per_channel = _has_clock_per_channel(list(clock_units))
    stated_rates = {heading.rate for heading in headings} - {None}
    ragged = ragged or clock_per_channel or len(stated_rates) > 1
    body = read_body(text.lines(shape.start) if lines is None else lines, shape, ragged, text.skipped)
    if not body.line_numbers:
        raise InputError("holds no samples, only a header. Export the recording again.")

    if not clock_units:
        _name_unnamed_clock(headings, body)
        clock_units = _clock_units(headings)
    usable_clocks = [index for index in clock_units if shape.numeric[index] or index not in body.errors]
    if clock_units and not usable_clocks and not text.user_rate and not any(stated_rates):
        raise InputError(f"in the time column, {body.errors[min(clock_units)]}")
    main_clock = next(iter(usable_clocks), None)
    contents = Contents([], start=None if main_clock is None else _start_date(body.column(main_clock)))
    if shape.thousands_mark:
        contents.notes.append(f"1{shape.thousands_mark}234 is read as 1234, as smaller numbers have no such mark.")

    @cache
    def timing_of(clock_column: int | None, header_rate: float | None) -> Timing:
        """Which rows hold samples, and when, for the channels after this time column (None if the table has none).

        Notes, and the time of the first sample on the file's clock (``origin``), go into ``contents``.
        """
        if clock_column is None:
            timing = _timing_without_clock(body, headings, contents.notes)
            return _with_counter_gaps(timing, body, headings, contents.notes)
        unit = clock_units[clock_column] if shape.numeric[clock_column] else "s"  # Dates have been read as seconds.
        times = body.column(clock_column)
        rows = _rows_with_time(times)
        if len(rows) < 2:
            return Timing(rows, np.arange(len(rows)))
        clock = read_clock(times[rows], unit, header_rate, text.user_rate, np.array(body.line_numbers)[rows])
        contents.notes += clock.notes
        if not contents.start and clock_column == main_clock:
            contents.origin = float(times[rows[0]]) * SECONDS[unit or "s"]
        rows_without_time = len(body.line_numbers) - len(body.blank_rows) - len(rows)
        if not clock_per_channel and rows_without_time > 0:
            contents.notes.append(f"{rows_without_time} rows have no time, and are left out.")
        return _with_counter_gaps(Timing(rows, clock.sample_indexes, clock.rate), body, headings, contents.notes)

    for index, heading in enumerate(headings):
        if index in clock_units or _is_filler(index, headings, body):
            continue
        clock_column = max(clock for clock in usable_clocks if clock < index) if clock_per_channel else main_clock
        timing = timing_of(clock_column, heading.rate)
        rate = timing.rate or heading.rate
        name = heading.name.removeprefix(OTHER_PREFIX)
        holds_text = index in body.errors and (not shape.numeric[index] or body.is_empty(index))
        if holds_text:
            contents.events += _text_events(body, index, timing, rate or text.user_rate)
            contents.columns.append(Column(name, "", rate, partial(np.empty, 0), signal=False, reason="it holds text"))
        else:
            may_be_emg = shape.numeric[index] and not heading.name.startswith(OTHER_PREFIX)
            signal = heading.signal if may_be_emg else False
            values = partial(_column_samples, body, index, timing, ragged)
            contents.columns.append(Column(name, heading.unit, rate, values, signal, heading.description))
    contents.notes = list(dict.fromkeys(contents.notes))
    return contents


def read_general_header(text: Text) -> tuple[Shape, list[Heading], list[str]]:
    """The shape of a table, its headings and notes on them, found without knowing which program wrote it."""
    shape = detect_shape(text.head)
    check_size(1, len(shape.numeric))
    headings, notes = read_headings(text.head[: shape.start], shape)
    return shape, headings, notes
