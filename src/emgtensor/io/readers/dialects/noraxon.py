"""Noraxon MR3 and MR4: a row of keys over a row of values, then an ordinary table."""

from emgtensor.io.columns import Contents
from emgtensor.io.dates import moment
from emgtensor.io.numbers import quantity
from emgtensor.io.readers.text_tables.source import Text
from emgtensor.io.readers.text_tables.table import general_header, read_columns

NAME = "Noraxon CSV"
KEYS = r"type\W.*\bfrequency\b"


def recognises(text: Text) -> bool:
    return text.find(KEYS) is not None


def read(text: Text) -> Contents:
    keys = text.line(KEYS)
    values = text.next_filled(keys)
    stated = dict(zip(map(str.lower, text.cells(keys)), text.cells(values), strict=False))
    text.head[: values + 1] = ["\n"] * (values + 1)
    shape, headings, _ = general_header(text)
    for heading in headings:
        heading.rate = quantity(stated.get("frequency", ""))
        if heading.name.lower() == "value":  # A file of one signal.
            heading.name, heading.unit = stated.get("name", "value"), stated.get("units", "")
        elif heading.name.lower() in ("activity", "marker", "markers"):
            heading.signal = False
    contents = read_columns(text, shape, headings)
    contents.start = moment(stated.get("measurement_date", ""))
    return contents
