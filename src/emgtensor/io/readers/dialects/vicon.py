"""Vicon Nexus: sections, each with a title and a rate. The analog channels are under Devices."""

import math
import re
from itertools import takewhile

from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event
from emgtensor.io.columns import Contents
from emgtensor.io.numbers import number, quantity
from emgtensor.io.readers.text_tables.header import Heading, assign_devices
from emgtensor.io.readers.text_tables.source import Text, trimmed
from emgtensor.io.readers.text_tables.table import read_columns

NAME = "Vicon CSV"
SECTION = re.compile(
    r"[ \"]*(events|devices|analog|emg|trajectories|joints|model outputs|segments)[ \"]*(?:[,;\t]|$)", re.IGNORECASE
)
ANALOG = ("devices", "analog", "emg")


def _title(line: str) -> str | None:
    return None if line[0].isdigit() or not (found := SECTION.match(line)) else found[1].lower()


def recognises(text: Text) -> bool:
    return text.find(SECTION.pattern) is not None and text.find(r"frame\W+sub ?frame") is not None


def _events(text: Text, first_frame: float) -> list[Event]:
    """Their times count from frame 1, which a cropped trial lacks."""
    title = text.find(r"events\b")
    if title is None:
        return []
    rate, events = quantity(text.head[title + 1]) or math.inf, []
    for row in takewhile(any, map(text.cells, range(title + 3, len(text.head)))):
        if len(row) > 3 and (time := quantity(row[3])) is not None:
            events.append(Event(time - (first_frame - 1) / rate, 0.0, f"{row[1]} {row[2]}".strip()))
    return events


def read(text: Text) -> Contents:
    lines = text.lines(0)
    title = next((k for k, line in enumerate(lines) if _title(line) in ANALOG), None)
    if title is None:
        raise InputError("has no section of devices, only markers or model outputs. Export it again with the EMG.")
    section = Text.of(takewhile(lambda line: not _title(line), lines), text.rate, title + 1)
    line = section.line(r"frame\W+sub ?frame")
    rate = number(section.cells(section.next_filled(-1))[0], section.delimiter != ",")
    headings = [Heading(name, rate=rate) for name in trimmed(section.cells(line))]
    assign_devices(headings, section.cells(max(k for k in range(line) if any(section.cells(k)))))
    start = section.next_filled(line)
    if not section.cells(start)[0]:
        for heading, unit in zip(headings, section.cells(start), strict=False):
            heading.unit = unit
        start = section.next_filled(start)
    contents = read_columns(section, section.shape(start, len(headings)), headings)
    contents.events, contents.mixed = _events(text, quantity(section.cells(start)[0]) or 1), True
    return contents
