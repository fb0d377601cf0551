"""EDF, EDF+ and BDF. edfio reads the signals; annotations are read here, as many files do not keep to UTF-8."""

import re
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import edfio
import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event
from emgtensor.io.columns import Column, Contents, check_size, cut_short
from emgtensor.io.decoding import decoded

# EDF has no NaN, and whole records only. Files written here say what they did in each signal's transducer field.
VERSION = 2
MARK = f"emgtensor {VERSION}: {{}} samples of {{}}, gaps annotated"
_ANY_MARK = re.compile(r"emgtensor (\d+): (\d+) samples(?: of (\w+))?")
MISSING, PADDING, OF_CHANNEL = "BAD_missing", "BAD_ACQ_SKIP", "@@"  # The last two are MNE's conventions.
NO_DATE = datetime(1985, 1, 1)  # EDF+ writes this for a date that is unknown or withheld.
_LIST = re.compile(rb"([-+][\d.]+)(?:\x15([\d.]*))?\x14([^\x00]*)\x00")


class Header(NamedTuple):
    fixed: bytes
    labels: list[bytes]
    widths: list[int]
    """The bytes of each signal in a record."""
    records: int
    seconds: float


def _header(path: Path) -> Header:
    """edfio would read a truncated file in part, and trust an absurd size."""
    with path.open("rb") as file:
        fixed = file.read(256)
        try:
            size, records, signals = int(fixed[184:192]), int(fixed[236:244]), int(fixed[252:256])
            if size != 256 * (signals + 1) or signals < 1 or not float(fixed[244:252]) > 0:
                raise ValueError
            labels = [file.read(16).strip() for _ in range(signals)]
            file.seek(256 + 216 * signals)
            counts = [int(file.read(8)) for _ in range(signals)]
        except ValueError:
            raise InputError(
                "has a damaged or truncated EDF header, whose sizes do not agree. Export it again."
            ) from None
    check_size(max(records, 1) * sum(counts) // signals, signals)
    widths = [count * (3 if fixed[0] == 255 else 2) for count in counts]
    found = (path.stat().st_size - size) // max(sum(widths), 1)
    if found < max(records, 1):
        raise cut_short(f"{records} records", found)
    return Header(fixed, labels, widths, found, float(fixed[244:252]))


def _annotations(path: Path, header: Header) -> tuple[list[Event], list[float]]:
    """The annotations, and the time at which each record starts."""
    shape, edges = (header.records, sum(header.widths)), np.cumsum([0, *header.widths])
    records = np.memmap(path, np.uint8, "r", 256 * (len(header.labels) + 1), shape)
    events, starts = [], []
    for number, k in enumerate(k for k, label in enumerate(header.labels) if label.endswith(b"DF Annotations")):
        for record in records[:, edges[k] : edges[k + 1]]:
            lists = _LIST.findall(record.tobytes() + b"\0")
            if lists and not number:
                starts.append(float(lists[0][0]))
            for onset, duration, texts in lists:
                events += [
                    Event(float(onset), float(duration or 0), decoded(text)) for text in texts.split(b"\x14") if text
                ]
    return events, starts


def _start(fixed: bytes, offset: float) -> datetime | None:
    try:
        day, month, year, hour, minute, second = map(int, re.findall(rb"\d\d", fixed[168:184]))
        start = datetime(year + (1900 if year >= 85 else 2000), month, day, hour, minute, second)
    except ValueError:
        return None
    return None if start == NO_DATE else start + timedelta(seconds=offset)


def _written_here(signal: Any, version: int, samples: int, gaps: list[Event]) -> Array:
    if version == 1:
        return np.where(signal.digital == signal.digital_min, np.nan, signal.data)[:samples]
    values, rate = np.array(signal.data[:samples]), signal.sampling_frequency
    for gap in gaps:
        values[round(gap.onset * rate) : round((gap.onset + gap.duration) * rate)] = np.nan
    return values


def _column(signal: Any, gaps: dict[str, list[Event]]) -> Column:
    name, unit = (decoded(text.encode("latin-1")) for text in (signal.label, signal.physical_dimension))
    column = Column(
        name, unit, signal.sampling_frequency, partial(getattr, signal, "data"), about=signal.transducer_type
    )
    if not (mark := _ANY_MARK.match(signal.transducer_type)):
        return column
    if int(mark[1]) > VERSION:
        raise InputError("was written by a later emgtensor. Upgrade to read it.")
    own = [*gaps.get(MISSING, []), *gaps.get(MISSING + OF_CHANNEL + name, [])]
    values = partial(_written_here, signal, int(mark[1]), int(mark[2]), own)
    return column._replace(values=values, signal=mark[3] != "other", about="")


def read(path: Path) -> Contents:
    header = _header(path)
    events, starts = _annotations(path, header)
    if header.fixed[192:197].endswith(b"+D") and np.any(np.abs(np.diff(starts) - header.seconds) > 1e-4):
        raise InputError("is a discontinuous EDF+ file. Split it into continuous files, for example with EDFbrowser.")
    offset = starts[0] if starts else 0.0
    events = [event._replace(onset=round(event.onset - offset, 9)) for event in events]
    kind = "BDF" if header.fixed[0] == 255 else "EDF"
    signals = (edfio.read_bdf if kind == "BDF" else edfio.read_edf)(path, header_encoding="latin-1").signals
    gaps: dict[str, list[Event]] = {}
    if any(_ANY_MARK.match(signal.transducer_type) for signal in signals):
        for event in events:
            if event.text.startswith(MISSING) or event.text == PADDING:
                gaps.setdefault(event.text, []).append(event)
    events = [event for event in events if event.text not in gaps]
    columns = [_column(signal, gaps) for signal in signals]
    return Contents(columns, events=events, start=_start(header.fixed, offset), mixed=True, format=kind)
