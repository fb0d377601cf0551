"""Tables that emgtensor wrote. All that they hold was taken as signal, unless it is marked or named otherwise."""

import re

from emgtensor.io import names
from emgtensor.io.columns import Contents
from emgtensor.io.readers.text_tables.source import Text
from emgtensor.io.readers.text_tables.table import general_header, read_columns

NAME = "a table"


def recognises(text: Text) -> bool:
    return len(text.head) > 1 and bool(
        re.match(r"time \(s\)[,\t]", text.head[0]) and re.match(r"0\.0[,\t]", text.head[1])
    )


def read(text: Text) -> Contents:
    shape, headings, _ = general_header(text)
    for heading in headings[1:]:
        if names.OTHER_BIOPOTENTIAL.search(heading.name):
            heading.signal = True
    return read_columns(text, shape, headings)
