"""The text files of open hardware and its software: BioSPPy, BrainFlow, OpenBCI and OpenSignals."""

import json
import re

from emgtensor.io.clock import parse_datetime, unix_time_unit
from emgtensor.io.columns import Contents
from emgtensor.io.names import is_opensignals_emg
from emgtensor.io.numbers import first_number, parse_number
from emgtensor.io.readers.text_tables.header import Heading
from emgtensor.io.readers.text_tables.shape import detect_shape
from emgtensor.io.readers.text_tables.source import Dialect, Text, trimmed
from emgtensor.io.readers.text_tables.table import read_columns, read_general_header

BIOSPPY_FIELD = r"#\s*(labels|units|sampling rate \(hz\))\s*:="
OPENSIGNALS_DEVICES = r"#\s*\{.*sampling rate"
BRAINFLOW_BOARDS = {  # By the number of columns: the board, its channels and its sampling rate in Hz.
    15: ("Ganglion", 4, 200.0),
    24: ("Cyton", 8, 250.0),
    32: ("Cyton with a Daisy", 16, 125.0),
}


def _read_biosppy(text: Text) -> Contents:
    """BioSPPy's simple text: comments of the form ``# Key:= value``."""
    shape, headings, _ = read_general_header(text)
    fields = dict(re.findall(r"^#\s*(\w+)\s*:=(.*)", "".join(text.head[: shape.start]), re.MULTILINE))
    metadata = {key.lower(): value.strip() for key, value in fields.items()}
    for heading, name in zip(headings, metadata.get("labels", "").split("\t"), strict=False):
        heading.name = name.strip() or heading.name
    for heading, unit in zip(headings, metadata.get("units", "").split("\t"), strict=False):
        heading.unit = unit.strip()
    contents = read_columns(text, shape, headings)
    contents.start = parse_datetime(metadata.get("date", ""))
    return contents


def _is_brainflow(text: Text) -> bool:
    """Whether the first row is one of BrainFlow's, which writes no header.

    It is as wide as a known board's, starts with a packet count from 0 to 255 that is written with decimals, and ends
    in a Unix time in seconds and a marker.
    """
    if not text.head:
        return False
    cells = re.split(r"[\t;,]", text.normalised(0).strip().rstrip(",;"))
    if len(cells) not in BRAINFLOW_BOARDS:
        return False
    counter = parse_number(cells[0]) or 0.0
    timestamp = parse_number(cells[-2]) or 0.0
    return counter in range(256) and "." in cells[0] and unix_time_unit(timestamp) == "s"


def _read_brainflow(text: Text) -> Contents:
    """BrainFlow's files of OpenBCI boards. They have no header, so the number of columns tells the board."""
    width = len(trimmed(text.cells(0)))
    board, channels, rate = BRAINFLOW_BOARDS[width]
    other_columns = width - channels - 3  # Less the counter, the time and the marker.
    headings = [Heading("Sample Index", rate=rate)]
    headings += [Heading(f"EXG Channel {index}", "uV", rate, signal=True) for index in range(channels)]
    headings += [Heading(f"Other {index + 1}", rate=rate) for index in range(other_columns)]
    headings += [Heading("Timestamp", rate=rate, may_be_clock=False), Heading("Marker", rate=rate)]
    contents = read_columns(text, text.shape(0, width), headings)
    contents.notes.append(f"Taken as BrainFlow's file of an OpenBCI {board}, at {rate:g} Hz. If not, pass --rate.")
    return contents


def _openbci_column_name(index: int, channels: float) -> str:
    """A name for column ``index``, from 0, in a file of the OpenBCI GUI before version 5, which names none.

    Its columns are a sample index, the ``channels`` electrodes, three accelerations and clocks.
    """
    if index == 0:
        return "Sample Index"
    return f"EXG Channel {index - 1}" if index <= channels else "Other"


def _read_openbci(text: Text) -> Contents:
    """The OpenBCI GUI. Its clocks tell when a packet arrived, so only its counter shows what was lost."""
    shape, headings, _ = read_general_header(text)
    count_line = text.find(r"%\s*number of channels")
    channels = None if count_line is None else first_number(text.head[count_line])
    for index, heading in enumerate(headings):
        if not heading.name and channels:
            heading.name = _openbci_column_name(index, channels)
        heading.signal = heading.name.upper().startswith(("EXG", "EEG", "EMG"))
        heading.unit = "uV" if heading.signal else ""
        heading.may_be_clock = False
    contents = read_columns(text, shape, headings)
    contents.start = parse_datetime(text.head[shape.start])
    return contents


def _read_opensignals(text: Text) -> Contents:
    """PLUX OpenSignals: a comment in JSON describes each device. Values are converter counts."""
    comment = text.head[text.require(OPENSIGNALS_DEVICES)]
    if comment.startswith('"'):  # A spreadsheet has quoted it.
        comment = comment.replace('""', '"')
    devices_by_address = json.loads(comment[comment.index("{") : comment.rindex("}") + 1])
    devices = sorted(devices_by_address.values(), key=lambda device: device.get("position", 0))
    all_sensors = [sensor for device in devices for sensor in device["sensor"]]
    headings = []
    for device in devices:
        columns_without_sensor = len(device["column"]) - len(device["sensor"])  # They come first.
        sensors = [None] * columns_without_sensor + device["sensor"]
        for name, sensor in zip(device["column"], sensors, strict=True):
            signal = is_opensignals_emg(sensor or "", all_sensors)
            headings.append(Heading(name, "", float(device["sampling rate"]), signal))
    shape = detect_shape(text.head)
    contents = read_columns(text, shape, headings[: len(shape.numeric)])
    contents.start = parse_datetime(f"{devices[0].get('date')} {devices[0].get('time')}")
    return contents


BIOSPPY = Dialect("BioSPPy text", lambda text: text.has(BIOSPPY_FIELD), _read_biosppy)
BRAINFLOW = Dialect("BrainFlow", _is_brainflow, _read_brainflow)
OPENBCI = Dialect("OpenBCI text", lambda text: text.has(r"%\s*openbci"), _read_openbci)
OPENSIGNALS = Dialect("OpenSignals text", lambda text: text.has(OPENSIGNALS_DEVICES), _read_opensignals)
