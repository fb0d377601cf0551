"""The text exports of general laboratory acquisition software: AcqKnowledge, LabChart and LabVIEW."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event
from emgtensor.io.clock import parse_datetime
from emgtensor.io.columns import SECONDS, Contents
from emgtensor.io.decoding import split_cells
from emgtensor.io.numbers import first_number, parse_number
from emgtensor.io.readers.text_tables.header import NUMBER, Heading
from emgtensor.io.readers.text_tables.source import Dialect, Text, trimmed
from emgtensor.io.readers.text_tables.table import read_columns

BIOPAC_INTERVAL = rf"{NUMBER} (m?sec)/sample"
BIOPAC_CHANNEL_COUNT = r"\d+ channels?\b"
LABCHART_KEY = re.compile(r'\s*"?([a-z]+)=', re.IGNORECASE)
EXCEL_EPOCH = datetime(1899, 12, 30)  # Excel's dates count days from this.


def _read_biopac(text: Text) -> Contents:
    """Biopac AcqKnowledge: the sampling interval, then each channel's name and unit on lines of their own.

    Its column of times is rounded, and may be in minutes, so the interval gives the rate.
    """
    interval = text.head[text.require(BIOPAC_INTERVAL)]
    seconds_per_unit = 1e-3 if "msec" in interval.lower() else 1
    rate = round(1 / ((first_number(interval) or 1) * seconds_per_unit), 4)

    count_line = text.require(BIOPAC_CHANNEL_COUNT)
    channels = int(first_number(text.head[count_line]) or 0)
    last_unit_line = count_line + 2 * channels
    # The row of CH1, CH2 and so on, which starts with another title if there is a column of times.
    titles_line = text.find(r"(?:\w+\W+)?ch\d+\b", after=last_unit_line) or text.next_filled(last_unit_line)
    first_cells = [next(iter(text.cells(line)), "") for line in range(count_line + 1, last_unit_line + 1)]
    headings = [Heading(name, unit, rate) for name, unit in zip(first_cells[::2], first_cells[1::2], strict=True)]
    if not text.cells(titles_line)[0].upper().startswith("CH"):
        headings.insert(0, Heading("time", rate=rate, may_be_clock=False))

    lengths_line = text.next_filled(titles_line)  # The number of samples of each channel.
    start = text.next_filled(lengths_line)
    contents = read_columns(text, text.shape(start, len(headings)), headings, ragged=True)
    contents.general_purpose = True
    if date_line := text.find("recording on"):
        contents.start = parse_datetime(text.head[date_line])
    return contents


def _labchart_interval(cell: str) -> float:
    """The sampling interval in seconds, from a cell such as ``0.5 ms``."""
    value = first_number(cell)
    if not value or value < 0:
        raise InputError(f"gives its interval as {cell!r}. Export it again, with the block header.")
    unit = cell.split()[-1].lower()
    return value * SECONDS.get(unit, 1)


def _labchart_headings(text: Text, rate: float) -> list[Heading]:
    """A heading for each channel. One with no unit conversion, marked by a star, is in the unit of its range."""
    titles = trimmed(text.values("channeltitle="))
    ranges = text.values("range=") + [""] * len(titles)
    units = text.values("unitname=") + ["*"] * len(titles)
    headings = []
    for title, input_range, unit in zip(titles, ranges, units, strict=False):
        if unit == "*":
            unit = input_range.partition(" ")[2].strip()
        headings.append(Heading(title, unit, rate, may_be_clock=False))
    return headings


def _labchart_rows(text: Text, start: int, channels: slice, rate: float, events: list[Event]) -> Iterator[str]:
    """Each line from ``start`` with only the cells of its ``channels``; an empty line for each of a later header.

    The blocks are joined end to end. Their starts, and the comments at the ends of rows, are appended to ``events``. A
    block is one unbroken period of recording, under a header of its own. ``start`` is a line's index from 0, and
    ``rate`` is in Hz.
    """
    first_header = {key: trimmed(text.values(f"{key}=")) for key in ("interval", "channeltitle")}
    samples = 0
    blocks = 1
    for line in text.lines(start):
        cells = split_cells(line, text.delimiter)
        if match := LABCHART_KEY.match(line):
            key = match[1].lower()
            if key in first_header and trimmed(cells[1:]) != first_header[key]:
                raise InputError(f"has blocks that differ in their {match[1]}. Export each block by itself.")
            if key == "interval":
                blocks += 1
                events.append(Event(samples / rate, 0.0, f"Block {blocks}"))
            yield "\n"
        elif any(cells):
            # Each comment starts with #*, or with # and its channel's number.
            comments = re.split(r"#(?:\*|\d+) ?", " ".join(cells[channels.stop :]))
            events += [Event(samples / rate, 0.0, comment.strip()) for comment in comments if comment.strip()]
            samples += 1
            ending = "\n" if line.endswith("\n") else ""  # A truncated file is known by its lack.
            yield text.delimiter.join(cells[channels]) + ending
        else:
            yield "\n"


def _labchart_start(text: Text, time_cells: list[str]) -> datetime | None:
    """When the first row was sampled, given its cells before the channels. An export may start within a block.

    The header dates only the start of the block (one unbroken period of recording). None if it gives no date.
    """
    days = first_number(text.value("exceldatetime="))
    if not days:
        return None
    seconds_into_block = None
    if len(time_cells) == 1 and "startofblock" in "".join(text.values("timeformat=")).lower():
        seconds_into_block = parse_number(time_cells[0], decimal_comma="," in time_cells[0])
    return EXCEL_EPOCH + timedelta(days, seconds_into_block or 0)


def _read_labchart(text: Text) -> Contents:
    """ADInstruments LabChart: blocks, each under a header of its own, and comments at the ends of rows."""
    rate = round(1 / _labchart_interval(text.values("interval=")[0]), 6)
    headings = _labchart_headings(text, rate)
    start = text.require("interval=")
    while LABCHART_KEY.match(text.head[start]):
        start = text.next_filled(start)
    first_row = [cell for cell in trimmed(text.cells(start)) if not cell.startswith("#")]
    time_columns = max(len(first_row) - len(headings), 0)  # Any cells before the channels hold times.

    events: list[Event] = []
    rows = _labchart_rows(text, start, slice(time_columns, time_columns + len(headings)), rate, events)
    shape = text.shape(start, len(headings))._replace(numeric=[True] * len(headings))
    contents = read_columns(text, shape, headings, lines=rows)
    contents.events = events
    contents.general_purpose = True
    if later_blocks := sum(bool(re.fullmatch(r"Block \d+", event.text)) for event in events):
        contents.notes.append(
            f"Its {later_blocks + 1} blocks are read end to end. An event marks where each later one starts."
        )
    contents.start = _labchart_start(text, first_row[:time_columns]) or contents.start
    return contents


def _read_labview(text: Text) -> Contents:
    """LabVIEW measurement files, whose columns of times may be absent, or one for each channel."""
    names_line = text.require("x_value")
    start = text.next_filled(names_line)
    has_times = bool(text.cells(start)[0])
    interval = first_number(text.value("delta_x"))
    rate = round(1 / interval, 4) if interval and not has_times else None
    names = trimmed(text.cells(names_line))
    units = ["", *text.values("y_unit_label")] + [""] * len(names)  # The first column, of times, has no unit label.
    headings = []
    for name, unit in zip(names, units, strict=False):
        if name.lower() == "x_value":
            headings.append(Heading("time", "s", may_be_clock=has_times))
        else:
            headings.append(Heading(name, unit, rate, signal=False if name.lower() == "comment" else None))
    return read_columns(text, text.shape(start, len(headings)), headings)


BIOPAC = Dialect("Biopac text", lambda text: text.has(BIOPAC_INTERVAL, BIOPAC_CHANNEL_COUNT), _read_biopac)
LABCHART = Dialect("LabChart text", lambda text: text.has("interval=", "channeltitle="), _read_labchart)
LABVIEW = Dialect("LabVIEW LVM", lambda text: text.has("labview measurement"), _read_labview)
