"""Delsys Trigno Discover: rows of sensors, their modes, the channels and their rates. Columns differ in length."""

import re

from emgtensor.io.columns import Contents, split_unit
from emgtensor.io.numbers import quantity
from emgtensor.io.readers.text_tables.header import Heading, assign_devices
from emgtensor.io.readers.text_tables.source import Text, trimmed
from emgtensor.io.readers.text_tables.table import read_columns

NAME = "Trigno Discover"


def recognises(text: Text) -> bool:
    return text.find(r"application:\W*trigno discover") is not None and text.find("sensor mode") is not None


def read(text: Text) -> Contents:
    modes = text.line("sensor mode")
    sensors = max(k for k in range(modes) if any(text.cells(k)))
    line = text.next_filled(modes)
    headings = [Heading(*split_unit(cell)) for cell in trimmed(text.cells(line))]
    for heading in headings:  # Its units are many, and always in brackets.
        if not heading.unit and (found := re.fullmatch(r"(.+?) ?\((.*[a-z%].*)\)", heading.name, re.IGNORECASE)):
            heading.name, heading.unit = found.groups()
    clocks = [heading for heading in headings if heading.name.lower().endswith("time series")]
    assign_devices(headings, text.cells(sensors))
    for heading in headings:
        heading.about = ""  # A sensor's name is the user's, and says nothing of one of its channels.
    for heading in clocks:
        heading.name = "time"
    line = text.next_filled(line)
    while any(re.search(r"\d ?(hz|s)$", cell, re.IGNORECASE) for cell in text.cells(line)):
        for heading, cell in zip(headings, text.cells(line), strict=False):
            if cell.lower().endswith("hz"):
                heading.rate = max(quantity(cell) or 0, 0) or None
                if heading.rate is None:  # Linked devices send values when they have them, and state -1 Hz.
                    heading.signal = False
        line = text.next_filled(line)
    contents = read_columns(text, text.shape(line, len(headings)), headings, ragged=True)
    if irregular := [column.name for column in contents.columns if column.signal is False and not column.rate]:
        contents.columns = [column for column in contents.columns if column.name not in irregular]
        contents.notes.append(f"Not taken, as they have no rate: {', '.join(irregular)}.")
    return contents
