"""LabVIEW measurement files, whose columns of times may be absent, or one for each channel."""

from emgtensor.io.columns import Contents
from emgtensor.io.numbers import quantity
from emgtensor.io.readers.text_tables.header import Heading
from emgtensor.io.readers.text_tables.source import Text, trimmed
from emgtensor.io.readers.text_tables.table import read_columns

NAME = "LabVIEW LVM"


def recognises(text: Text) -> bool:
    return text.find("labview measurement") is not None


def read(text: Text) -> Contents:
    line = text.line("x_value")
    step = quantity("".join(text.values("delta_x")[:1]))
    units, headings = ["", *text.values("y_unit_label")], []
    has_times = bool(text.cells(text.next_filled(line))[0])
    for name, unit in zip(trimmed(text.cells(line)), [*units, *[""] * len(text.cells(line))], strict=False):
        if name.lower() == "x_value":
            headings.append(Heading("time", "s", clock=has_times))
        else:
            rate = None if has_times or not step else round(1 / step, 4)
            headings.append(Heading(name, unit, rate, signal=False if name.lower() == "comment" else None))
    return read_columns(text, text.shape(text.next_filled(line), len(headings)), headings)
