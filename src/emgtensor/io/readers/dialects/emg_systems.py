"""The text exports of dedicated EMG systems: Biometrics, BTS, Delsys and Noraxon."""

import re

from emgtensor.io.clock import parse_datetime
from emgtensor.io.columns import Contents, split_unit
from emgtensor.io.numbers import first_number
from emgtensor.io.readers.text_tables.header import NUMBER, Heading, assign_devices, parse_rate
from emgtensor.io.readers.text_tables.source import Dialect, Text, trimmed
from emgtensor.io.readers.text_tables.table import read_columns, read_general_header

BIOMETRICS_CHANNEL = re.compile(r"""\W*channel \w+: *'(.*)', *\d+ values""", re.IGNORECASE)
EMGWORKS_LABEL = re.compile(rf"label: (.*?) sampling frequency: {NUMBER}.*? unit: (.*?) domain unit", re.IGNORECASE)
NORAXON_KEYS = r"type\W.*\bfrequency\b"


def _biometrics_heading(description: str, rate: float | None) -> Heading:
    """The heading from the line that describes a channel, or the digital inputs."""
    channel = BIOMETRICS_CHANNEL.match(description)
    unit = re.search(r"engineering units: *([^,]*)", description, re.IGNORECASE)
    return Heading(channel[1] if channel else "Digital inputs", unit[1].strip() if unit else "", rate)


def _read_biometrics(text: Text) -> Contents:
    """Biometrics DataLOG and DataLITE: a line for each channel, then columns that end when their values do.

    It states a rate only where it has upsampled a slower channel to that of the others.
    """
    descriptions = {
        line: content
        for line, content in enumerate(map(text.normalised, range(len(text.head))))
        if BIOMETRICS_CHANNEL.match(content) or re.match(r"\W*digitals", content, re.IGNORECASE)
    }
    upsampled = re.search(r"to (\d+) samples per second", "".join(descriptions.values()), re.IGNORECASE)
    rate = float(upsampled[1]) if upsampled else None
    headings = [_biometrics_heading(description, rate) for description in descriptions.values()]
    start = text.next_filled(list(descriptions)[-1])
    return read_columns(text, text.shape(start, len(headings)), headings, ragged=True)


def _read_bts(text: Text) -> Contents:
    """BTS ``.emt`` files, with one unit and one rate for all tracks."""
    track_type = text.value("type:")
    unit = text.value("measure unit:")
    rate = first_number(text.value("frequency:"))
    names_line = text.require(r"frame\W+time")
    frame, time, *tracks = trimmed(text.cells(names_line))
    # Its times are rounded to the millisecond, whatever the rate.
    headings = [Heading(name, rate=rate, may_be_clock=False) for name in (frame, time)]
    headings += [Heading(name, unit, rate, description=track_type) for name in tracks]
    return read_columns(text, text.shape(text.next_filled(names_line), len(headings)), headings)


def _read_emgworks(text: Text) -> Contents:
    """Delsys EMGworks: a line for each channel, then a column of times before each channel's own."""
    shape, headings, _ = read_general_header(text)
    labels = EMGWORKS_LABEL.findall("".join(text.head[: shape.start]))
    rates_and_units = {name.casefold(): (parse_rate(rate), unit) for name, rate, unit in labels}
    for heading in headings:
        heading.rate, heading.unit = rates_and_units.get(heading.name.casefold(), (None, heading.unit))
    return read_columns(text, shape, headings, ragged=True)


def _discover_headings(labels: list[str], sensors: list[str]) -> list[Heading]:
    """A heading for each column, from Trigno Discover's row of channels (``labels``) and its row of sensors.

    A sensor's name is put before a channel's name that recurs, and each column of times is named ``time``.
    """
    headings = [Heading(*split_unit(label)) for label in labels]
    for heading in headings:  # Its units are many, and always in brackets.
        with_unit = re.fullmatch(r"(.+?) ?\((.*[a-z%].*)\)", heading.name, re.IGNORECASE)
        if with_unit and not heading.unit:
            heading.name, heading.unit = with_unit.groups()
    clocks = [heading for heading in headings if heading.name.lower().endswith("time series")]
    assign_devices(headings, sensors)
    for heading in headings:
        heading.description = ""  # A sensor's name is the user's, and says nothing of one of its channels.
    for heading in clocks:
        heading.name = "time"
    return headings


def _assign_discover_rates(headings: list[Heading], row: list[str]) -> None:
    """Give each heading the rate in its column. Linked devices send values when they have them, and state -1 Hz."""
    for heading, cell in zip(headings, row, strict=False):
        if not cell.lower().endswith("hz"):
            continue
        rate = first_number(cell)
        if rate and rate > 0:
            heading.rate = rate
        else:
            heading.rate = None
            heading.signal = False


def _read_trigno_discover(text: Text) -> Contents:
    """Delsys Trigno Discover: rows of sensors, their modes, the channels and their rates. Columns differ in length."""
    modes_line = text.require("sensor mode")
    sensors_line = text.previous_filled(modes_line)
    names_line = text.next_filled(modes_line)
    headings = _discover_headings(trimmed(text.cells(names_line)), text.cells(sensors_line))
    line = text.next_filled(names_line)
    while any(re.search(r"\d ?(hz|s)$", cell, re.IGNORECASE) for cell in text.cells(line)):  # Rates, then intervals.
        _assign_discover_rates(headings, text.cells(line))
        line = text.next_filled(line)
    contents = read_columns(text, text.shape(line, len(headings)), headings, ragged=True)
    if irregular := [column.name for column in contents.columns if column.signal is False and not column.rate]:
        contents.columns = [column for column in contents.columns if column.name not in irregular]
        contents.notes.append(f"Not taken, as they have no rate: {', '.join(irregular)}.")
    return contents


def _read_noraxon(text: Text) -> Contents:
    """Noraxon MR3 and MR4: a row of keys over a row of values, then an ordinary table."""
    keys_line = text.require(NORAXON_KEYS)
    values_line = text.next_filled(keys_line)
    metadata = dict(zip(map(str.lower, text.cells(keys_line)), text.cells(values_line), strict=False))
    text.head[: values_line + 1] = ["\n"] * (values_line + 1)  # So that only the ordinary table is left.
    shape, headings, _ = read_general_header(text)
    for heading in headings:
        heading.rate = first_number(metadata.get("frequency", ""))
        if heading.name.lower() == "value":  # A file of one signal.
            heading.name = metadata.get("name", "value")
            heading.unit = metadata.get("units", "")
        elif heading.name.lower() in ("activity", "marker", "markers"):
            heading.signal = False
    contents = read_columns(text, shape, headings)
    contents.start = parse_datetime(metadata.get("measurement_date", ""))
    return contents


BIOMETRICS = Dialect("Biometrics text", lambda text: text.has(BIOMETRICS_CHANNEL.pattern), _read_biometrics)
BTS = Dialect("BTS ASCII", lambda text: text.has("bts ascii format"), _read_bts)
DELSYS_EMGWORKS = Dialect("Delsys text", lambda text: text.has(EMGWORKS_LABEL.pattern), _read_emgworks)
TRIGNO_DISCOVER = Dialect(
    "Trigno Discover", lambda text: text.has(r"application:\W*trigno discover", "sensor mode"), _read_trigno_discover
)
NORAXON = Dialect("Noraxon CSV", lambda text: text.has(NORAXON_KEYS), _read_noraxon)
