"""CSV, TSV and text, as acquisition software and spreadsheets write them."""

from functools import partial
from pathlib import Path

from emgtensor.io.columns import Contents
from emgtensor.io.decoding import encoding_note, open_text
from emgtensor.io.readers.dialects import DIALECTS
from emgtensor.io.readers.text_tables.source import LONGEST, Text
from emgtensor.io.readers.text_tables.table import general_header, read_columns


def read_text(text: Text) -> Contents:
    """By the first dialect that knows its own header, or else as a general table."""
    for dialect in DIALECTS:
        if dialect.recognises(text):
            contents = dialect.read(text)
            contents.format = dialect.NAME
            return contents
    shape, headings, notes = general_header(text)
    contents = read_columns(text, shape, headings)
    contents.notes += [] if text.rate else notes
    contents.format = "a table"
    return contents


def read(path: Path, rate: float | None) -> Contents:
    with open_text(path) as file:
        contents = read_text(Text.of(iter(partial(file.readline, LONGEST), ""), rate))
        contents.notes[:0] = encoding_note(file)
        return contents
