"""BTS: ``.emt`` files, with one unit and one rate for all tracks."""

from emgtensor.io.columns import Contents
from emgtensor.io.numbers import quantity
from emgtensor.io.readers.text_tables.header import Heading
from emgtensor.io.readers.text_tables.source import Text, trimmed
from emgtensor.io.readers.text_tables.table import read_columns

NAME = "BTS ASCII"


def recognises(text: Text) -> bool:
    return text.find("bts ascii format") is not None


def read(text: Text) -> Contents:
    kind, unit, rate = ("".join(text.values(key)[:1]) for key in ("type:", "measure unit:", "frequency:"))
    line = text.line(r"frame\W+time")
    frame, time, *tracks = trimmed(text.cells(line))
    # Its times are rounded to the millisecond, whatever the rate.
    headings = [Heading(name, rate=quantity(rate), clock=False) for name in (frame, time)]
    headings += [Heading(name, unit, quantity(rate), about=kind) for name in tracks]
    return read_columns(text, text.shape(text.next_filled(line), len(headings)), headings)
