"""The OpenBCI GUI. Its clocks tell when a packet arrived, so only its counter shows what was lost."""

from emgtensor.io.columns import Contents
from emgtensor.io.dates import moment
from emgtensor.io.numbers import quantity
from emgtensor.io.readers.text_tables.source import Text
from emgtensor.io.readers.text_tables.table import general_header, read_columns

NAME = "OpenBCI text"


def recognises(text: Text) -> bool:
    return text.find(r"%\s*openbci") is not None


def read(text: Text) -> Contents:
    """Before version 5 its files name no columns: an index, the channels, three accelerations and clocks."""
    shape, headings, _ = general_header(text)
    line = text.find(r"%\s*number of channels")
    count = None if line is None else quantity(text.head[line])
    for place, heading in enumerate(headings):
        if not heading.name and count:
            heading.name = "Sample Index" if not place else f"EXG Channel {place - 1}" if place <= count else "Other"
        heading.signal, heading.clock = heading.name.upper().startswith(("EXG", "EEG", "EMG")), False
        heading.unit = "uV" if heading.signal else ""
    contents = read_columns(text, shape, headings)
    contents.start = moment(text.head[shape.start])
    return contents
