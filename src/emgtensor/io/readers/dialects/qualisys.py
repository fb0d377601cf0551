"""Qualisys Track Manager's analog export: a key and its values on each line of the header."""

from emgtensor.core.errors import InputError
from emgtensor.io.columns import Contents
from emgtensor.io.dates import moment
from emgtensor.io.numbers import quantity
from emgtensor.io.readers.text_tables.header import Heading
from emgtensor.io.readers.text_tables.source import Text, trimmed
from emgtensor.io.readers.text_tables.table import read_columns

NAME = "Qualisys TSV"


def recognises(text: Text) -> bool:
    return text.find("tot_no_of_chan") is not None and text.find("channel_names") is not None


def read(text: Text) -> Contents:
    channels = trimmed(text.values("channel_names"))
    units = text.values("channel_units") + [""] * len(channels)
    rates = trimmed(text.values("channel_frequencies")) or text.values("frequency")[:1] * len(channels)
    if len(rates) != len(channels):
        raise InputError("has a damaged header, with no rate for some channels. Export it again.")
    headings = [Heading(name, unit, quantity(rate)) for name, unit, rate in zip(channels, units, rates, strict=False)]
    start = text.find(r"[-+.,]?\d", after=text.line("channel_names"))
    if start is None:
        raise InputError("holds no samples, only a header. Export the recording again.")
    leading = max(len(trimmed(text.cells(start))) - len(channels), 0)  # The sample's number and time, if asked for.
    headings[:0] = [Heading("index", rate=headings[0].rate) for _ in range(leading)]
    contents = read_columns(text, text.shape(start, len(headings)), headings)
    contents.start, contents.mixed = moment(" ".join(text.values("time_stamp"))), True
    return contents
