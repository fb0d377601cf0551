"""Visual3D's ASCII export: rows of files, signals, types, folders and components."""

from emgtensor.io.columns import Contents
from emgtensor.io.readers.text_tables.header import Heading
from emgtensor.io.readers.text_tables.source import Text, trimmed
from emgtensor.io.readers.text_tables.table import read_columns

NAME = "Visual3D ASCII"
ITEM = r"item\W+[xyz0-9]\b"


def recognises(text: Text) -> bool:
    return (text.find(ITEM) or 0) >= 4


def read(text: Text) -> Contents:
    line = text.line(ITEM)
    *_, signals, kinds, _ = (text.cells(k)[1:] for k in range(line) if any(text.cells(k)))
    headings = [Heading("index")]
    for name, kind in zip(trimmed(signals), kinds, strict=False):
        is_time = name.upper() in ("TIME", "ANALOGTIME")
        headings.append(
            Heading("time", "s")
            if is_time
            else Heading(name, signal=None if kind.upper() in ("ANALOG", "DERIVED") else False)
        )
    contents = read_columns(text, text.shape(text.next_filled(line), len(headings)), headings, ragged=True)
    contents.mixed = True
    return contents
