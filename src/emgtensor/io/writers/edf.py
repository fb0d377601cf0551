"""Writing EDF+ and BDF+, by edfio. Throughout, ``kind`` is ``"EDF"`` or ``"BDF"``.

A file is a series of data records of one duration, each with a whole number of samples of every signal.
"""

import math
import re
import unicodedata
from pathlib import Path
from typing import Any, NamedTuple

import edfio
import numpy as np

from emgtensor.core.arrays import Array, true_spans
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Recording, Signal
from emgtensor.core.units import standard_unit
from emgtensor.io.channel_selection import abbreviated_list
from emgtensor.io.stored import EDF_CHANNEL_SEPARATOR, EDF_GAP, EDF_NO_DATE, EDF_PADDING, EDF_TRANSDUCER

BITS = {"EDF": 16, "BDF": 24}  # Of a sample.
LONGEST_RECORD = 30  # Seconds.
RATE_TOLERANCE = 1e-6  # The share by which a rate may move, so that a record holds a whole number of its samples.
LARGEST_VALUE = 9e6  # The header holds each end of a signal's range in eight characters.
SMALLEST_RANGE = 1e-5  # For the same reason.
YEARS = range(1985, 2085)  # The header holds two digits of the year.
TIME_DECIMALS = 7  # Of an annotation's seconds.
LABEL_LENGTH = 16  # Characters.
UNIT_LENGTH = 8  # Characters.
RESERVED_LABELS = ("edf annotations", "bdf annotations")


def _ascii(text: str) -> str:
    """The text in printable ASCII, which is all that a header may hold."""
    spelt = text.replace("µ", "u").replace("μ", "u").replace("°", "deg").replace(EDF_CHANNEL_SEPARATOR, "@")
    letters = unicodedata.normalize("NFKD", spelt).encode("ascii", "ignore").decode()
    printable = "".join(filter(str.isprintable, letters))
    return " ".join(printable.split())


def _shortened(name: str) -> str:
    """The name cut to the length of a label. The longest words lose their ends first, so sides and numbers stay."""
    parts = re.split(r"([A-Za-z]+)", name)
    while len("".join(parts)) > LABEL_LENGTH:
        longest_word = max(parts[1::2], key=len, default="")  # The split puts the words at odd indexes.
        if len(longest_word) <= 2:
            break
        parts[parts.index(longest_word)] = longest_word[:-1]
    return "".join(parts)[-LABEL_LENGTH:].strip()


def signal_labels(names: list[str]) -> list[str]:
    """A label for each name, unique in any letter case, and never empty.

    >>> signal_labels(["L Gastrocnemius Medialis", "R Gastrocnemius Medialis", "Бицепс", "a", "A"])
    ['L Gastro Mediali', 'R Gastro Mediali', 'ch3', 'a', 'A-5']
    """
    labels: list[str] = []
    for number, name in enumerate(names, 1):
        stem = _shortened(_ascii(name))
        if stem != name and not re.search("[A-Za-z]", stem):
            stem = f"ch{number}"
        label = stem
        while label.lower() in (*map(str.lower, labels), *RESERVED_LABELS):
            suffix = f"-{number}"
            label = stem[: LABEL_LENGTH - len(suffix)] + suffix
            number += len(names)
        labels.append(label)
    return labels


def _header_unit(unit: str) -> str:
    """The unit as the header holds it. Other readers know a voltage only as ``V``, ``mV`` or ``uV``."""
    return _ascii(standard_unit(unit))[:UNIT_LENGTH].strip()


class FilePlan(NamedTuple):
    """What the file will hold.

    Attributes:
        record_seconds: The duration of a data record.
        others: The other channels whose sampling rate and range fit.
        labels: Those of the EMG channels, then those of ``others``.
        notes: What is rounded, shortened or left out.
    """

    record_seconds: float
    others: list[Signal]
    labels: list[str]
    notes: list[str]


def _range_fits_header(values: Array) -> bool:
    """Whether the header's eight characters can hold the lowest and the highest value, and tell the two apart."""
    low, high = np.nan_to_num([np.fmin.reduce(values), np.fmax.reduce(values)])
    return bool(max(-low, high) < LARGEST_VALUE and not 0 < high - low < SMALLEST_RANGE)


def _rate_errors(rate: float, durations: Array) -> Array:
    """For each duration of a record, the share by which the rate must move to give it a whole number of samples."""
    samples = rate * durations
    return np.abs(np.round(samples) / samples - 1)


def _choose_record(recording: Recording) -> tuple[float, list[Signal]]:
    """The seconds of a data record, and the other channels that fit it.

    The duration with the smallest error in any rate is chosen; among exact ones, that nearest to a second. A record is
    one of EDF's blocks of data, and must hold a whole number of samples of every channel. The error is the share by
    which a rate must move for that.
    """
    counts = np.arange(1, int(LONGEST_RECORD * recording.rate) + 2)
    durations = np.array([float(f"{count / recording.rate:.7f}"[:8]) for count in counts])  # As the header holds them.
    errors = _rate_errors(recording.rate, durations)
    others = []
    for other in recording.others:
        joint_errors = np.maximum(errors, _rate_errors(other.rate, durations))
        rate_fits = joint_errors.min() <= max(RATE_TOLERANCE, errors.min())
        if len(other.data) and _range_fits_header(other.data) and rate_fits:
            errors = joint_errors
            others.append(other)
    # By error first, with all below 1e-12 tied as exact.
    best = np.lexsort((np.abs(durations - 1), np.maximum(errors, 1e-12)))[0]
    return float(durations[best]), others


def plan_file(recording: Recording, kind: str) -> FilePlan:
    """Decide what the file will hold of the recording. Nothing is written."""
    record_seconds, others = _choose_record(recording)
    names = [*recording.channels, *(other.name for other in others)]
    labels = signal_labels(names)
    notes = [f"{kind} rounds every sample to {BITS[kind]} bits."]
    if changed := [f"{name} is {label}" for name, label in zip(names, labels, strict=True) if name != label]:
        notes.append(f"{kind} has labels of 16 plain characters: {abbreviated_list(changed)}.")
    written = {id(other) for other in others}
    if left_out := [other.name for other in recording.others if id(other) not in written]:
        notes.append(f"{kind} cannot hold the rate or range of {abbreviated_list(left_out)}. NPZ and MAT can.")
    if recording.start and recording.start.year not in YEARS:
        notes.append(f"{kind} cannot hold a start in the year {recording.start.year}. NPZ and MAT can.")
    return FilePlan(record_seconds, others, labels, notes)


def _rate_for_duration(samples: int, seconds: float) -> float:
    """The rate that gives back exactly these seconds.

    edfio wants all signals' durations equal to the twelfth digit, which a plain division need not give.
    """
    quotient = samples / seconds
    for rate in quotient, np.nextafter(quotient, 0), np.nextafter(quotient, np.inf):
        if samples / rate == seconds:
            return float(rate)
    return quotient


def _edfio_signal(source: Signal, label: str, role: str, records: int, record_seconds: float, kind: str) -> Any:
    """One channel as edfio takes it. ``role`` is ``"EMG"`` or ``"other"``.

    Gaps and the last record's padding hold the mean, which other readers will not take for activity. It is padded or
    cut to ``records`` blocks of ``record_seconds`` each. ``kind`` is ``"EDF"`` or ``"BDF"``.
    """
    values = np.asarray(source.data, dtype=float)
    unit = _header_unit(source.unit)
    if unit == "nV":
        values = values / 1000
        unit = "uV"
    if not _range_fits_header(values):
        raise InputError(f"{kind}'s header cannot hold the range of {source.name!r}. Write CSV or NPZ.")
    observed = values[~np.isnan(values)]
    low = high = mean = 0
    if len(observed):
        low = observed.min()
        high = observed.max()
        mean = observed.mean()

    samples = records * round(source.rate * record_seconds)
    padding = max(samples - len(values), 0)
    padded = np.pad(np.nan_to_num(values, nan=mean), (0, padding), constant_values=mean)[:samples]

    # So that the range holds every sample once the header has rounded it, and is not empty for a constant channel.
    margin = max((high - low) * 1e-3, abs(low) * 1e-5, 1e-6)
    physical_range = float(low - margin), float(high + margin)
    full_scale = 2 ** (BITS[kind] - 1)
    if role == "other" and -full_scale <= low and high < full_scale and np.array_equal(observed, np.round(observed)):
        physical_range = -full_scale, full_scale - 1  # A trigger's codes stay exact.
    signal_class = edfio.EdfSignal if kind == "EDF" else edfio.BdfSignal
    return signal_class(
        padded,
        _rate_for_duration(samples, records * record_seconds),
        label=label,
        physical_dimension=unit,
        transducer_type=EDF_TRANSDUCER.format(samples=len(values), role=role),
        physical_range=physical_range,
    )


def _annotation(onset: float, duration: float, text: str) -> edfio.EdfAnnotation:
    """An annotation with printable text, and with no duration where that rounds to 0."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    rounded_duration = round(float(duration), TIME_DECIMALS)
    return edfio.EdfAnnotation(round(float(onset), TIME_DECIMALS), rounded_duration or None, printable or "event")


def write_edf(recording: Recording, path: Path, kind: str) -> None:
    """Write the EMG, then the other channels that fit. Events, gaps and the final padding become annotations."""
    plan = plan_file(recording, kind)
    channels = zip(recording.channels, recording.units, recording.data.T, strict=True)
    sources = [Signal(name, unit, recording.rate, values) for name, unit, values in channels] + plan.others
    samples_per_record = [round(source.rate * plan.record_seconds) for source in sources]
    records = max(
        math.ceil(len(source.data) / count) for source, count in zip(sources, samples_per_record, strict=True)
    )

    signals = []
    annotations = [_annotation(*event) for event in recording.events]
    for index, (source, label, count) in enumerate(zip(sources, plan.labels, samples_per_record, strict=True)):
        role = "EMG" if index < len(recording.channels) else "other"
        signals.append(_edfio_signal(source, label, role, records, plan.record_seconds, kind))
        interval = plan.record_seconds / count
        gap_text = EDF_GAP + EDF_CHANNEL_SEPARATOR + label
        for first, end in true_spans(np.isnan(source.data)):
            annotations.append(_annotation(first * interval, (end - first) * interval, gap_text))
    if padding := records * samples_per_record[0] - len(recording.data):
        interval = plan.record_seconds / samples_per_record[0]
        annotations.append(_annotation(len(recording.data) * interval, padding * interval, EDF_PADDING))

    start = recording.start if recording.start and recording.start.year in YEARS else EDF_NO_DATE
    file_class = edfio.Edf if kind == "EDF" else edfio.Bdf
    file_class(
        signals,
        recording=edfio.Recording(startdate=None if start.date() == EDF_NO_DATE.date() else start.date()),
        starttime=start.time(),
        data_record_duration=plan.record_seconds,
        annotations=annotations,
    ).write(path)
