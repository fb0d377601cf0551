"""BioSPPy's simple text: comments of the form ``# Key:= value``."""

import re

from emgtensor.io.columns import Contents
from emgtensor.io.dates import moment
from emgtensor.io.readers.text_tables.source import Text
from emgtensor.io.readers.text_tables.table import general_header, read_columns

NAME = "BioSPPy text"


def recognises(text: Text) -> bool:
    return text.find(r"#\s*(labels|units|sampling rate \(hz\))\s*:=") is not None


def read(text: Text) -> Contents:
    shape, headings, _ = general_header(text)
    stated = dict(re.findall(r"^#\s*(\w+)\s*:=(.*)", "".join(text.head[: shape.start]), re.MULTILINE))
    stated = {key.lower(): value.strip() for key, value in stated.items()}
    for heading, name in zip(headings, stated.get("labels", "").split("\t"), strict=False):
        heading.name = name.strip() or heading.name
    for heading, unit in zip(headings, stated.get("units", "").split("\t"), strict=False):
        heading.unit = unit.strip()
    contents = read_columns(text, shape, headings)
    contents.start = moment(stated.get("date", ""))
    return contents
