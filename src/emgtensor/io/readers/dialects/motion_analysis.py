"""Motion Analysis Cortex: ``.anc`` files of converter counts, under rows of names, rates and ranges."""

import re

from emgtensor.io.columns import Contents
from emgtensor.io.numbers import quantity
from emgtensor.io.readers.text_tables.header import NUMBER, Heading
from emgtensor.io.readers.text_tables.source import Text, trimmed
from emgtensor.io.readers.text_tables.table import read_columns

NAME = "Motion Analysis ANC"


def recognises(text: Text) -> bool:
    return text.find(r"file_type:\W*analog") is not None


def read(text: Text) -> Contents:
    precise = re.search(rf"preciserate:\W*{NUMBER}", "".join(text.head[:10]), re.IGNORECASE)
    channels, rates = trimmed(text.values(r"name\W")), trimmed(text.values(r"rate\W"))
    rate = quantity(precise[1] if precise else "".join(rates[:1]))
    headings = [Heading("time", rate=rate, clock=False), *(Heading(name, "counts", rate) for name in channels)]
    start = text.next_filled(text.line(r"range\W"))
    contents = read_columns(text, text.shape(start, len(headings)), headings)
    contents.mixed = True
    return contents
