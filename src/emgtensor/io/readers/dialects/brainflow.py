"""BrainFlow's files of OpenBCI boards. They have no header, so the number of columns tells the board."""

import re

from emgtensor.io.clock import unit_since_1970
from emgtensor.io.columns import Contents
from emgtensor.io.numbers import number
from emgtensor.io.readers.text_tables.header import Heading
from emgtensor.io.readers.text_tables.source import Text, trimmed
from emgtensor.io.readers.text_tables.table import read_columns

NAME = "BrainFlow"
BOARDS = {15: ("Ganglion", 4, 200.0), 24: ("Cyton", 8, 250.0), 32: ("Cyton with a Daisy", 16, 125.0)}


def recognises(text: Text) -> bool:
    """A counter comes first, and the time and a marker last."""
    first = re.split(r"[\t;,]", text.plain(0).strip().rstrip(",;")) if text.head else []
    values = [number(cell) or 0.0 for cell in first]
    return len(values) in BOARDS and values[0] in range(256) and unit_since_1970(values[-2]) == "s" and "." in first[0]


def read(text: Text) -> Contents:
    width = len(trimmed(text.cells(0)))
    board, count, rate = BOARDS[width]
    headings = [Heading("Sample Index", rate=rate)]
    headings += [Heading(f"EXG Channel {k}", "uV", rate, signal=True) for k in range(count)]
    headings += [Heading(f"Other {k + 1}", rate=rate) for k in range(width - count - 3)]
    headings += [Heading("Timestamp", rate=rate, clock=False), Heading("Marker", rate=rate)]
    contents = read_columns(text, text.shape(0, width), headings)
    contents.notes.append(f"Taken as BrainFlow's file of an OpenBCI {board}, at {rate:g} Hz. If not, pass --rate.")
    return contents
