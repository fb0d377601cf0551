"""Delsys EMGworks: a line for each channel, then a column of times before each channel's own."""

import re

from emgtensor.io.columns import Contents
from emgtensor.io.readers.text_tables.header import NUMBER, hertz
from emgtensor.io.readers.text_tables.source import Text
from emgtensor.io.readers.text_tables.table import general_header, read_columns

NAME = "Delsys text"
LABEL = re.compile(rf"label: (.*?) sampling frequency: {NUMBER}.*? unit: (.*?) domain unit", re.IGNORECASE)


def recognises(text: Text) -> bool:
    return text.find(LABEL.pattern) is not None


def read(text: Text) -> Contents:
    shape, headings, _ = general_header(text)
    labelled = LABEL.findall("".join(text.head[: shape.start]))
    stated = {name.casefold(): (hertz(rate), unit) for name, rate, unit in labelled}
    for heading in headings:
        heading.rate, heading.unit = stated.get(heading.name.casefold(), (None, heading.unit))
    return read_columns(text, shape, headings, ragged=True)
