"""Biometrics DataLOG and DataLITE: a line for each channel, then columns that end when their values do."""

import re

from emgtensor.io.columns import Contents
from emgtensor.io.readers.text_tables.header import Heading
from emgtensor.io.readers.text_tables.source import Text
from emgtensor.io.readers.text_tables.table import read_columns

NAME = "Biometrics text"
CHANNEL = re.compile(r"""\W*channel \w+: *'(.*)', *\d+ values""", re.IGNORECASE)


def recognises(text: Text) -> bool:
    return text.find(CHANNEL.pattern) is not None


def read(text: Text) -> Contents:
    """It states a rate only where it has stretched a slower channel to that of the others."""
    described = [
        k
        for k, line in enumerate(map(text.plain, range(len(text.head))))
        if CHANNEL.match(line) or re.match(r"\W*digitals", line, re.IGNORECASE)
    ]
    stretched = re.search(r"to (\d+) samples per second", "".join(map(text.plain, described)), re.IGNORECASE)
    rate, headings = float(stretched[1]) if stretched else None, []
    for line in map(text.plain, described):
        name, unit = CHANNEL.match(line), re.search(r"engineering units: *([^,]*)", line, re.IGNORECASE)
        headings.append(Heading(name[1] if name else "Digital inputs", unit[1].strip() if unit else "", rate))
    start = text.next_filled(described[-1])
    return read_columns(text, text.shape(start, len(headings)), headings, ragged=True)
