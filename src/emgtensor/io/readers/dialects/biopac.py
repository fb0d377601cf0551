"""Biopac AcqKnowledge text: the interval, then each channel's name and unit on lines of their own."""

from emgtensor.io.columns import Contents
from emgtensor.io.dates import moment
from emgtensor.io.numbers import quantity
from emgtensor.io.readers.text_tables.header import NUMBER, Heading
from emgtensor.io.readers.text_tables.source import Text
from emgtensor.io.readers.text_tables.table import read_columns

NAME = "Biopac text"
INTERVAL, COUNT = rf"{NUMBER} (m?sec)/sample", r"\d+ channels?\b"


def recognises(text: Text) -> bool:
    return text.find(INTERVAL) is not None and text.find(COUNT) is not None


def read(text: Text) -> Contents:
    """Its column of times is rounded, and may be in minutes, so the interval gives the rate."""
    interval, line = text.head[text.line(INTERVAL)], text.line(COUNT)
    rate = round(1 / ((quantity(interval) or 1) * (1e-3 if "msec" in interval.lower() else 1)), 4)
    count = int(quantity(text.head[line]) or 0)
    titles = text.find(r"(?:\w+\W+)?ch\d+\b", after=line + 2 * count) or text.next_filled(line + 2 * count)
    described = ["".join(text.cells(k)[:1]) for k in range(line + 1, line + 1 + 2 * count)]
    headings = [Heading(name, unit, rate) for name, unit in zip(described[::2], described[1::2], strict=True)]
    if not text.cells(titles)[0].upper().startswith("CH"):
        headings.insert(0, Heading("time", rate=rate, clock=False))
    start = text.next_filled(text.next_filled(titles))  # A row of each channel's length comes first.
    contents = read_columns(text, text.shape(start, len(headings)), headings, ragged=True)
    contents.mixed = True
    if recorded := text.find("recording on"):
        contents.start = moment(text.head[recorded])
    return contents
