"""ADInstruments LabChart: blocks, each under a header of its own, and comments at the ends of rows."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event
from emgtensor.io.columns import SECONDS, Contents
from emgtensor.io.decoding import cells_of
from emgtensor.io.numbers import number, quantity
from emgtensor.io.readers.text_tables.header import Heading
from emgtensor.io.readers.text_tables.source import Text, trimmed
from emgtensor.io.readers.text_tables.table import read_columns

NAME = "LabChart text"
KEY = re.compile(r'\s*"?([a-z]+)=', re.IGNORECASE)
EXCEL_ORIGIN = datetime(1899, 12, 30)


def recognises(text: Text) -> bool:
    return text.find("interval=") is not None and text.find("channeltitle=") is not None


def _interval(cell: str) -> float:
    value = quantity(cell)
    if not value or value < 0:
        raise InputError(f"gives its interval as {cell!r}. Export it again, with the block header.")
    return value * SECONDS.get(cell.split()[-1].lower(), 1)


def _headings(text: Text, rate: float) -> list[Heading]:
    """A channel with no unit conversion, marked by a star, is in the unit of its range."""
    titles, headings = trimmed(text.values("channeltitle=")), []
    ranges, units = (
        text.values(key) + [default] * len(titles) for key, default in (("range=", ""), ("unitname=", "*"))
    )
    for title, span, unit in zip(titles, ranges, units, strict=False):
        headings.append(Heading(title, span.partition(" ")[2].strip() if unit == "*" else unit, rate, clock=False))
    return headings


def _samples(text: Text, start: int, leading: int, width: int, rate: float, events: list[Event]) -> Iterator[str]:
    """The rows without their times. The blocks run on, each from an event; a later header becomes empty lines."""
    rows, blocks, first = 0, 1, {key: trimmed(text.values(f"{key}=")) for key in ("interval", "channeltitle")}
    for line in text.lines(start):
        cells = cells_of(line, text.delimiter)
        if found := KEY.match(line):
            key = found[1].lower()
            if key in first and trimmed(cells[1:]) != first[key]:
                raise InputError(f"has blocks that differ in their {found[1]}. Export each block by itself.")
            if key == "interval":
                blocks += 1
                events.append(Event(rows / rate, 0.0, f"Block {blocks}"))
            yield "\n"
        elif any(cells):
            comments = re.split(r"#(?:\*|\d+) ?", " ".join(cells[leading + width :]))
            events += [Event(rows / rate, 0.0, comment.strip()) for comment in comments if comment.strip()]
            rows += 1
            yield text.delimiter.join(cells[leading : leading + width]) + "\n" * line.endswith("\n")
        else:
            yield "\n"


def read(text: Text) -> Contents:
    rate = round(1 / _interval(text.values("interval=")[0]), 6)
    headings, start = _headings(text, rate), text.line("interval=")
    while KEY.match(text.head[start]):
        start = text.next_filled(start)
    first = [cell for cell in trimmed(text.cells(start)) if not cell.startswith("#")]
    leading, events = max(len(first) - len(headings), 0), list[Event]()
    lines = _samples(text, start, leading, len(headings), rate, events)
    shape = text.shape(start, len(headings))._replace(numeric=[True] * len(headings))
    contents = read_columns(text, shape, headings, lines=lines)
    contents.events, contents.mixed = events, True
    if blocks := sum(bool(re.fullmatch(r"Block \d+", event.text)) for event in events):
        contents.notes.append(
            f"Its {blocks + 1} blocks are read end to end. An event marks where each later one starts."
        )
    if days := quantity("".join(text.values("exceldatetime=")[:1])):
        into_block = (
            number(first[0], "," in first[0])
            if leading == 1 and "startofblock" in "".join(text.values("timeformat=")).lower()
            else 0
        )
        contents.start = EXCEL_ORIGIN + timedelta(days, into_block or 0)
    return contents
