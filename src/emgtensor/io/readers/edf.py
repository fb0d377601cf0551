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
from emgtensor.io.columns import Column, Contents, check_size, truncation_error
from emgtensor.io.decoding import decode_label
from emgtensor.io.stored import (
    EDF_CHANNEL_SEPARATOR,
    EDF_GAP,
    EDF_NO_DATE,
    EDF_PADDING,
    EDF_TRANSDUCER_PATTERN,
    EDF_VERSION,
)

HEADER_BYTES = 256  # Of the general header, and again for each signal.
LABEL_BYTES = 16
BYTES_BEFORE_SAMPLE_COUNT = 216  # Of each signal's header.
BDF_FIRST_BYTE = 255

# Fields of the general header.
START_FIELD = slice(168, 184)  # dd.mm.yyhh.mm.ss
HEADER_SIZE_FIELD = slice(184, 192)
VARIANT_FIELD = slice(192, 197)  # Such as EDF+C for a continuous file, and EDF+D for a discontinuous one.
RECORDS_FIELD = slice(236, 244)
RECORD_SECONDS_FIELD = slice(244, 252)
SIGNALS_FIELD = slice(252, 256)

# A time-stamped annotation list (TAL): an onset, perhaps a duration, and texts.
ANNOTATION_LIST = re.compile(rb"([-+][\d.]+)(?:\x15([\d.]*))?\x14([^\x00]*)\x00")


class Header(NamedTuple):
    """What is needed of a file's header to find its annotations.

    Attributes:
        general: The bytes of the general header.
        labels: Each signal's label.
        signal_bytes: The bytes of each signal in a data record.
        records: The number of whole data records that the file holds.
        record_seconds: The duration of a data record.
    """

    general: bytes
    labels: list[bytes]
    signal_bytes: list[int]
    records: int
    record_seconds: float


def _read_header(path: Path) -> Header:
    """The header, checked against the file's size. edfio would read a truncated file in part, and trust any size."""
    with path.open("rb") as file:
        general = file.read(HEADER_BYTES)
        try:
            header_size = int(general[HEADER_SIZE_FIELD])
            stated_records = int(general[RECORDS_FIELD])
            signals = int(general[SIGNALS_FIELD])
            record_seconds = float(general[RECORD_SECONDS_FIELD])
            if header_size != HEADER_BYTES * (signals + 1) or signals < 1 or not record_seconds > 0:
                raise ValueError
            labels = [file.read(LABEL_BYTES).strip() for _ in range(signals)]
            file.seek(HEADER_BYTES + BYTES_BEFORE_SAMPLE_COUNT * signals)
            samples_per_record = [int(file.read(8)) for _ in range(signals)]
        except ValueError:
            raise InputError(
                "has a damaged or truncated EDF header, whose sizes do not agree. Export it again."
            ) from None
    least_records = max(stated_records, 1)  # A file that was not closed states -1.
    check_size(least_records * sum(samples_per_record) // signals, signals)
    sample_bytes = 3 if general[0] == BDF_FIRST_BYTE else 2
    signal_bytes = [samples * sample_bytes for samples in samples_per_record]
    records = (path.stat().st_size - header_size) // max(sum(signal_bytes), 1)
    if records < least_records:
        raise truncation_error(f"{stated_records} records", records)
    return Header(general, labels, signal_bytes, records, record_seconds)


def _read_annotations(path: Path, header: Header) -> tuple[list[Event], list[float]]:
    """The annotations, and the second at which each record starts, which the first signal of annotations gives.

    A record is one of EDF's blocks of data, all of one duration. Times are in seconds from the header's start time.
    Both lists are empty for a file without annotations.
    """
    header_size = HEADER_BYTES * (len(header.labels) + 1)
    records = np.memmap(path, np.uint8, "r", header_size, (header.records, sum(header.signal_bytes)))
    edges = np.cumsum([0, *header.signal_bytes])
    annotation_signals = [index for index, label in enumerate(header.labels) if label.endswith(b"DF Annotations")]
    events = []
    record_starts = []
    for signal in annotation_signals:
        for record in records[:, edges[signal] : edges[signal + 1]]:
            annotation_lists = ANNOTATION_LIST.findall(record.tobytes() + b"\0")
            if annotation_lists and signal == annotation_signals[0]:
                record_starts.append(float(annotation_lists[0][0]))
            for onset, duration, texts in annotation_lists:
                for text in filter(None, texts.split(b"\x14")):  # The byte 0x14 ends each text.
                    events.append(Event(float(onset), float(duration or 0), decode_label(text)))
    return events, record_starts


def _start_date(header: Header, first_record_start: float) -> datetime | None:
    """The date and time of the first sample; None if they are unreadable or withheld.

    ``first_record_start`` is the seconds from the header's start time to that sample.
    """
    try:
        day, month, year, hour, minute, second = map(int, re.findall(rb"\d\d", header.general[START_FIELD]))
        century = 1900 if year >= 85 else 2000  # EDF's two-digit years run from 1985 to 2084.
        start = datetime(century + year, month, day, hour, minute, second)
    except ValueError:
        return None
    return None if start == EDF_NO_DATE else start + timedelta(seconds=first_record_start)


def _restore_gaps(signal: Any, version: int, samples: int, gaps: list[Event]) -> Array:
    """The samples of a signal that emgtensor wrote, without the padding, and with NaN in the gaps.

    Version 1 marks a missing sample by the lowest digital value. Later versions annotate the gaps. ``signal`` is
    edfio's, ``version`` is that of emgtensor's marks in EDF, and ``samples`` is the length before padding. The ``gaps``
    are in seconds.
    """
    if version == 1:
        return np.where(signal.digital == signal.digital_min, np.nan, signal.data)[:samples]
    values = np.array(signal.data[:samples])
    rate = signal.sampling_frequency
    for gap in gaps:
        values[round(gap.onset * rate) : round((gap.onset + gap.duration) * rate)] = np.nan
    return values


def _column(signal: Any, gaps_by_text: dict[str, list[Event]]) -> Column:
    """The column of one of edfio's signals. If emgtensor wrote it, its transducer field gives its length and role.

    The role says whether it is EMG. ``gaps_by_text`` has the annotations of missing samples by their text, which
    applies either to all channels or to the one that it names. Those samples become NaN.
    """
    name = decode_label(signal.label.encode("latin-1"))
    unit = decode_label(signal.physical_dimension.encode("latin-1"))
    rate = signal.sampling_frequency
    mark = EDF_TRANSDUCER_PATTERN.match(signal.transducer_type)
    if not mark:
        return Column(name, unit, rate, partial(getattr, signal, "data"), description=signal.transducer_type)
    version = int(mark["version"])
    if version > EDF_VERSION:
        raise InputError("was written by a later emgtensor. Upgrade to read it.")
    gaps = gaps_by_text.get(EDF_GAP, []) + gaps_by_text.get(EDF_GAP + EDF_CHANNEL_SEPARATOR + name, [])
    values = partial(_restore_gaps, signal, version, int(mark["samples"]), gaps)
    return Column(name, unit, rate, values, signal=mark["role"] != "other")


def read(path: Path) -> Contents:
    """The signals and annotations of a continuous file. Annotations that emgtensor wrote for gaps are no events."""
    header = _read_header(path)
    events, record_starts = _read_annotations(path, header)
    may_have_pauses = header.general[VARIANT_FIELD].endswith(b"+D")
    if may_have_pauses and np.any(np.abs(np.diff(record_starts) - header.record_seconds) > 1e-4):
        raise InputError("is a discontinuous EDF+ file. Split it into continuous files, for example with EDFbrowser.")
    first_record_start = record_starts[0] if record_starts else 0.0
    events = [event._replace(onset=round(event.onset - first_record_start, 9)) for event in events]

    kind = "BDF" if header.general[0] == BDF_FIRST_BYTE else "EDF"
    read_file = edfio.read_bdf if kind == "BDF" else edfio.read_edf
    signals = read_file(path, header_encoding="latin-1").signals
    gaps_by_text: dict[str, list[Event]] = {}
    if any(EDF_TRANSDUCER_PATTERN.match(signal.transducer_type) for signal in signals):
        for event in events:
            if event.text.startswith(EDF_GAP) or event.text == EDF_PADDING:
                gaps_by_text.setdefault(event.text, []).append(event)
    return Contents(
        [_column(signal, gaps_by_text) for signal in signals],
        events=[event for event in events if event.text not in gaps_by_text],
        start=_start_date(header, first_record_start),
        general_purpose=True,
        format=kind,
    )
