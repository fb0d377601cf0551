"""CSV, TSV and text, as acquisition software and spreadsheets write them."""

import re
from functools import partial
from pathlib import Path

from emgtensor.io.columns import Contents
from emgtensor.io.decoding import encoding_notes, open_text
from emgtensor.io.names import OTHER_BIOPOTENTIAL
from emgtensor.io.readers.dialects import emg_systems, laboratory, motion_capture, open_hardware
from emgtensor.io.readers.text_tables.source import LONGEST_LINE, Dialect, Text
from emgtensor.io.readers.text_tables.table import read_columns, read_general_header

GENERAL_FORMAT = "a table"


def _is_emgtensor_table(text: Text) -> bool:
    """Whether the first column is ``time (s)`` and starts at ``0.0``, as in the tables that emgtensor writes."""
    if len(text.head) < 2:
        return False
    return bool(re.match(r"time \(s\)[,\t]", text.head[0]) and re.match(r"0\.0[,\t]", text.head[1]))


def _read_emgtensor_table(text: Text) -> Contents:
    """The columns of a table that emgtensor wrote.

    A column named as ECG or EEG is marked as EMG: had it been none, the writer would have put ``other: `` before it.
    """
    shape, headings, _ = read_general_header(text)
    for heading in headings[1:]:  # The first is the time.
        if OTHER_BIOPOTENTIAL.search(heading.name):
            heading.signal = True
    return read_columns(text, shape, headings)


DIALECTS = [  # In the order of trial.
    emg_systems.BIOMETRICS,
    laboratory.BIOPAC,
    open_hardware.BIOSPPY,
    open_hardware.BRAINFLOW,
    emg_systems.BTS,
    emg_systems.DELSYS_EMGWORKS,
    emg_systems.TRIGNO_DISCOVER,
    laboratory.LABCHART,
    laboratory.LABVIEW,
    motion_capture.MOTION_ANALYSIS,
    emg_systems.NORAXON,
    open_hardware.OPENBCI,
    open_hardware.OPENSIGNALS,
    motion_capture.QUALISYS,
    motion_capture.VICON,
    motion_capture.VISUAL3D,
    Dialect(GENERAL_FORMAT, _is_emgtensor_table, _read_emgtensor_table),
]


def read_text(text: Text) -> Contents:
    """The columns of a text, by the first dialect that recognises it, or else as a general table."""
    for dialect in DIALECTS:
        if dialect.recognises(text):
            contents = dialect.read(text)
            contents.format = dialect.name
            return contents
    shape, headings, rate_notes = read_general_header(text)
    contents = read_columns(text, shape, headings)
    if not text.user_rate:
        contents.notes += rate_notes
    contents.format = GENERAL_FORMAT
    return contents


def read(path: Path, user_rate: float | None) -> Contents:
    """The columns of a text file. ``user_rate``, in Hz, may decide the unit of a time column that states none."""
    with open_text(path) as file:
        lines = iter(partial(file.readline, LONGEST_LINE), "")
        contents = read_text(Text.from_lines(lines, user_rate))
        contents.notes = encoding_notes(file) + contents.notes
        return contents
