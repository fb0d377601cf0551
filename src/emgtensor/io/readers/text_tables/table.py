"""From the numbers of a text export, and their headings, to columns on a regular clock."""

from collections.abc import Iterable
from datetime import UTC, datetime
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event
from emgtensor.io import counter
from emgtensor.io.clock import Clock, at_places, read_clock, time_unit, unit_since_1970
from emgtensor.io.columns import SECONDS, Column, Contents, check_size
from emgtensor.io.names import OTHER_PREFIX
from emgtensor.io.readers.text_tables.body import MOST_TEXTS, Body, read_body
from emgtensor.io.readers.text_tables.header import Heading, headings_of
from emgtensor.io.readers.text_tables.shape import Shape, shape_of
from emgtensor.io.readers.text_tables.source import Text


class Timing(NamedTuple):
    """The rows of the table that hold samples, and the sample that each falls on."""

    rows: Array
    places: Array
    rate: float | None = None


def _name_unnamed_clock(headings: list[Heading], body: Body) -> None:
    """A first column with no name that keeps rising is a count, or else seconds."""
    if headings[0].name or len(headings) < 2 or 0 in body.faults or len(body.lines) < 5:
        return
    steps = np.diff(np.delete(body.column(0), body.blank))
    usual = np.median(steps)
    if (steps > 0).all() and (np.mean(np.abs(steps / usual - 1) < 0.3) > 0.6 or len(steps) > 50):
        headings[0].name = "time" if usual < 0.1 else "index"


def _clocks(headings: list[Heading]) -> dict[int, str]:
    """The unit of each column of times, by its place."""
    units = {k: time_unit(each.name, each.unit) for k, each in enumerate(headings) if each.clock}
    return {k: unit for k, unit in units.items() if unit is not None}


def _timed(body: Body, index: int, unit: str, stated: float | None, given: float | None) -> tuple[Array, Clock | None]:
    """The rows that have a time, and their clock. Some exports pad a short column with zeros."""
    times = body.column(index)
    rows = np.flatnonzero(~np.isnan(times))
    if len(rows) > 2 and not times[rows[-2:]].any():
        rows = rows[: np.flatnonzero(times[rows]).max(initial=0) + 1]
    if len(rows) < 2:
        return rows, None
    return rows, read_clock(times[rows], unit, stated, given, np.array(body.lines)[rows])


def _without_clock(body: Body, headings: list[Heading], notes: list[str]) -> Timing:
    """A row of empty cells is a gap, unless a column that counts the rows shows that none is missing."""
    rows = np.arange(len(body.lines))
    if body.blank and any(each.name.lower() in ("frame", "index", "sample") for each in headings):
        rows = np.delete(rows, body.blank)
    elif body.blank:
        rows = rows[: np.delete(rows, body.blank)[-1] + 1]
        if gaps := sum(row < len(rows) for row in body.blank):
            notes.append(
                f"{gaps} rows of empty cells are taken as gaps, the first at line {body.lines[body.blank[0]]}."
            )
    return Timing(rows, np.arange(len(rows)))


def _counted(timing: Timing, body: Body, headings: list[Heading], notes: list[str]) -> Timing:
    """Where the clock shows no loss, a packet counter may."""
    for k, heading in enumerate(headings):
        if (
            counter.NAME.fullmatch(heading.name)
            and k not in body.faults
            and len(timing.rows) > timing.places[-1:].sum()
        ):
            places = counter.places_of(body.column(k)[timing.rows])
            if places is not None:
                note = f"The counter {heading.name!r} skips {places[-1] + 1 - len(places)} samples, which are gaps."
                notes.append(note)
                return timing._replace(places=places)
    return timing


def _placed(body: Body, index: int, timing: Timing, ragged: bool) -> Array:
    """In a ragged table, a column ends with its last value."""
    values = body.column(index)
    if len(timing.rows) < len(values):
        values = values[timing.rows]
    if len(values) and timing.places[-1] >= len(values):
        values = at_places(values, timing.places)
    return values[: np.flatnonzero(~np.isnan(values)).max(initial=-1) + 1] if ragged else values


def _events(body: Body, index: int, timing: Timing, rate: float | None) -> list[Event]:
    """A column of text has an event wherever its text changes."""
    texts = body.texts[index]
    if not rate or not len(timing.rows) or len(texts) > min(MOST_TEXTS, len(body.lines) / 2):
        return []
    samples = timing.places[np.searchsorted(timing.rows, [row for row, _ in texts]).clip(max=len(timing.rows) - 1)]
    return [Event(sample / rate, 0.0, text.strip()) for sample, (_, text) in zip(samples.tolist(), texts, strict=True)]


def _start(times: Array) -> datetime | None:
    first = float(times[~np.isnan(times)][:1].sum())
    unit = unit_since_1970(first)
    return datetime.fromtimestamp(first * SECONDS[unit], UTC).replace(tzinfo=None) if unit else None


def read_columns(
    text: Text, shape: Shape, headings: list[Heading], ragged: bool = False, lines: Iterable[str] | None = None
) -> Contents:
    """``ragged`` allows columns of different lengths. ``lines`` stand in for those of ``text`` from ``shape.start``."""
    check_size(1, len(shape.numeric))
    headings = headings + [Heading() for _ in shape.numeric[len(headings) :]]
    clocks = _clocks(headings)
    paired = len(clocks) > 1 and min(np.diff(list(clocks))) > 1 and min(clocks) == 0  # Each channel has its own.
    ragged = ragged or paired or len({each.rate for each in headings} - {None}) > 1
    body = read_body(text.lines(shape.start) if lines is None else lines, shape, ragged, text.skipped)
    if not body.lines:
        raise InputError("holds no samples, only a header. Export the recording again.")
    if not clocks:
        _name_unnamed_clock(headings, body)
        clocks = _clocks(headings)
    usable = [k for k in clocks if shape.numeric[k] or k not in body.faults]
    if clocks and not usable and not text.rate and not any(each.rate for each in headings):
        raise InputError(f"in the time column, {body.faults[min(clocks)]}")
    contents = Contents([], start=_start(body.column(usable[0])) if usable else None)
    if shape.thousands:
        contents.notes.append(f"1{shape.thousands}234 is read as 1234, as smaller numbers have no such mark.")

    @cache
    def timing_of(clock_column: int | None, stated: float | None) -> Timing:
        if clock_column is None:
            return _counted(_without_clock(body, headings, contents.notes), body, headings, contents.notes)
        unit = clocks[clock_column] if shape.numeric[clock_column] else "s"
        rows, clock = _timed(body, clock_column, unit, stated, text.rate)
        if clock is None:
            return Timing(rows, np.arange(len(rows)))
        contents.notes += clock.notes
        if not contents.start and clock_column == usable[0]:
            contents.origin = float(body.column(clock_column)[rows[0]]) * SECONDS[unit or "s"]
        if not paired and (timeless := len(body.lines) - len(body.blank) - len(rows)) > 0:
            contents.notes.append(f"{timeless} rows have no time, and are left out.")
        return _counted(Timing(rows, clock.places, clock.rate), body, headings, contents.notes)

    for k, heading in enumerate(headings):
        spare = not heading.name and k not in body.faults and body.is_empty(k)
        if k in clocks or (spare and (k == len(headings) - 1 or any(each.name for each in headings))):
            continue
        nearest = max(each for each in usable if each < k) if paired else next(iter(usable), None)
        timing = timing_of(nearest, heading.rate)
        rate, name = timing.rate or heading.rate, heading.name.removeprefix(OTHER_PREFIX)
        if k in body.faults and (not shape.numeric[k] or body.is_empty(k)):
            contents.events += _events(body, k, timing, rate or text.rate)
            contents.columns.append(Column(name, "", rate, partial(np.empty, 0), False, reason="it holds text"))
        else:
            signal = heading.signal if shape.numeric[k] and name == heading.name else False
            values = partial(_placed, body, k, timing, ragged)
            contents.columns.append(Column(name, heading.unit, rate, values, signal, heading.about))
    contents.notes = list(dict.fromkeys(contents.notes))
    return contents


def general_header(text: Text) -> tuple[Shape, list[Heading], list[str]]:
    """Where the numbers start, and what the lines above them say, for a table in no known dialect."""
    shape = shape_of(text.head)
    check_size(1, len(shape.numeric))
    return shape, *headings_of(text.head[: shape.start], shape)
