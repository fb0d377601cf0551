"""The analog exports of motion capture software: Motion Analysis, Qualisys, Vicon and Visual3D."""

import math
import re
from itertools import takewhile

from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event
from emgtensor.io.clock import parse_datetime
from emgtensor.io.columns import Contents
from emgtensor.io.numbers import first_number, parse_number
from emgtensor.io.readers.text_tables.header import NUMBER, Heading, assign_devices
from emgtensor.io.readers.text_tables.source import Dialect, Text, trimmed
from emgtensor.io.readers.text_tables.table import read_columns

VICON_SECTION = re.compile(
    r"[ \"]*(events|devices|analog|emg|trajectories|joints|model outputs|segments)[ \"]*(?:[,;\t]|$)", re.IGNORECASE
)
VICON_ANALOG_SECTIONS = ("devices", "analog", "emg")
VICON_NAMES = r"frame\W+sub ?frame"
VISUAL3D_COMPONENTS = r"item\W+[xyz0-9]\b"


def _read_motion_analysis(text: Text) -> Contents:
    """Motion Analysis Cortex: ``.anc`` files of converter counts, under rows of names, rates and ranges."""
    precise_rate = re.search(rf"preciserate:\W*{NUMBER}", "".join(text.head[:10]), re.IGNORECASE)
    rate = first_number(precise_rate[1] if precise_rate else text.value(r"rate\W"))
    headings = [Heading("time", rate=rate, may_be_clock=False)]
    headings += [Heading(name, "counts", rate) for name in trimmed(text.values(r"name\W"))]
    start = text.next_filled(text.require(r"range\W"))
    contents = read_columns(text, text.shape(start, len(headings)), headings)
    contents.general_purpose = True
    return contents


def _read_qualisys(text: Text) -> Contents:
    """Qualisys Track Manager's analog export: a key and its values on each line of the header."""
    names = trimmed(text.values("channel_names"))
    units = text.values("channel_units") + [""] * len(names)
    rates = trimmed(text.values("channel_frequencies")) or text.values("frequency")[:1] * len(names)
    if len(rates) != len(names):
        raise InputError("has a damaged header, with no rate for some channels. Export it again.")
    channels = [Heading(name, unit, first_number(rate)) for name, unit, rate in zip(names, units, rates, strict=False)]
    start = text.find(r"[-+.,]?\d", after=text.require("channel_names"))
    if start is None:
        raise InputError("holds no samples, only a header. Export the recording again.")
    leading_columns = max(len(trimmed(text.cells(start))) - len(names), 0)  # The sample's number and time, if exported.
    headings = [Heading("index", rate=channels[0].rate) for _ in range(leading_columns)] + channels
    contents = read_columns(text, text.shape(start, len(headings)), headings)
    contents.start = parse_datetime(" ".join(text.values("time_stamp")))
    contents.general_purpose = True
    return contents


def _vicon_section_title(line: str) -> str | None:
    """The title in lower case, if the line starts a section."""
    if line[0].isdigit():  # Nearly all lines are rows of numbers, and need no search.
        return None
    match = VICON_SECTION.match(line)
    return match[1].lower() if match else None


def _vicon_events(text: Text, first_frame: float) -> list[Event]:
    """The events, in seconds from ``first_frame``. The file counts from frame 1, which a cropped trial lacks."""
    title_line = text.find(r"events\b")
    if title_line is None:
        return []
    frame_rate = first_number(text.head[title_line + 1]) or math.inf
    origin = (first_frame - 1) / frame_rate
    rows = map(text.cells, range(title_line + 3, len(text.head)))  # Under the title, the rate and the column names.
    events = []
    for row in takewhile(any, rows):
        # A row is the subject, the context (such as Left), the label, and the time in seconds.
        if len(row) > 3 and (time := first_number(row[3])) is not None:
            context, label = row[1:3]
            events.append(Event(time - origin, 0.0, f"{context} {label}".strip()))
    return events


def _vicon_analog_section(text: Text) -> Text:
    """The lines under the title of the analog section, up to the next title."""
    lines = text.lines(0)
    for line_number, line in enumerate(lines, 1):
        if _vicon_section_title(line) in VICON_ANALOG_SECTIONS:
            section_lines = takewhile(lambda later: not _vicon_section_title(later), lines)
            return Text.from_lines(section_lines, text.user_rate, skipped=line_number)
    raise InputError("has no section of devices, only markers or model outputs. Export it again with the EMG.")


def _read_vicon(text: Text) -> Contents:
    """Vicon Nexus: sections, each with a title and a rate. The analog one has rows of devices, names and units."""
    section = _vicon_analog_section(text)
    names_line = section.require(VICON_NAMES)
    rate_cell = section.cells(section.next_filled(-1))[0]  # On the section's first filled line.
    rate = parse_number(rate_cell, decimal_comma=section.delimiter != ",")
    headings = [Heading(name, rate=rate) for name in trimmed(section.cells(names_line))]
    assign_devices(headings, section.cells(section.previous_filled(names_line)))
    start = section.next_filled(names_line)
    is_row_of_units = not section.cells(start)[0]  # A frame has no unit.
    if is_row_of_units:
        for heading, unit in zip(headings, section.cells(start), strict=False):
            heading.unit = unit
        start = section.next_filled(start)
    contents = read_columns(section, section.shape(start, len(headings)), headings)
    first_frame = first_number(section.cells(start)[0]) or 1
    contents.events = _vicon_events(text, first_frame)
    contents.general_purpose = True
    return contents


def _is_visual3d(text: Text) -> bool:
    """Whether a row of components (``ITEM X Y Z``) stands under at least four others, as in Visual3D's export."""
    line = text.find(VISUAL3D_COMPONENTS)
    return line is not None and line >= 4


def _read_visual3d(text: Text) -> Contents:
    """Visual3D's ASCII export: rows of files, signals, types, folders and components."""
    components_line = text.require(VISUAL3D_COMPONENTS)
    # Each without its first cell, which is over the column of sample numbers.
    rows_above = [text.cells(line)[1:] for line in range(components_line) if any(text.cells(line))]
    *_files, names, signal_types, _folders = rows_above
    headings = [Heading("index")]
    for name, signal_type in zip(trimmed(names), signal_types, strict=False):
        if name.upper() in ("TIME", "ANALOGTIME"):
            headings.append(Heading("time", "s"))
        elif signal_type.upper() in ("ANALOG", "DERIVED"):
            headings.append(Heading(name))
        else:
            headings.append(Heading(name, signal=False))
    start = text.next_filled(components_line)
    contents = read_columns(text, text.shape(start, len(headings)), headings, ragged=True)
    contents.general_purpose = True
    return contents


MOTION_ANALYSIS = Dialect("Motion Analysis ANC", lambda text: text.has(r"file_type:\W*analog"), _read_motion_analysis)
QUALISYS = Dialect("Qualisys TSV", lambda text: text.has("tot_no_of_chan", "channel_names"), _read_qualisys)
VICON = Dialect("Vicon CSV", lambda text: text.has(VICON_SECTION.pattern, VICON_NAMES), _read_vicon)
VISUAL3D = Dialect("Visual3D ASCII", _is_visual3d, _read_visual3d)
