"""Writing EDF+ and BDF+, by edfio."""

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
from emgtensor.io.readers.edf import MARK, MISSING, NO_DATE, OF_CHANNEL, PADDING

LONGEST_RECORD = 30  # Seconds.
RATE_ERROR = 1e-6  # How far a rate may move, so that a record holds a whole number of its samples.
LARGEST, SMALLEST = 9e6, 1e-5  # Of a signal's range, which the header holds in eight characters.
YEARS = range(1985, 2085)
DIGITS = 7  # Of a time in seconds.


LABEL, UNIT = 16, 8


def _ascii(text: str) -> str:
    spelt = text.replace("µ", "u").replace("μ", "u").replace("°", "deg").replace("@@", "@")
    letters = unicodedata.normalize("NFKD", spelt).encode("ascii", "ignore").decode()
    return " ".join("".join(filter(str.isprintable, letters)).split())


def _shortened(name: str) -> str:
    """The longest words lose their ends first, so sides and numbers stay."""
    parts = re.split(r"([A-Za-z]+)", name)
    while len("".join(parts)) > LABEL and len(longest := max(parts[1::2], key=len, default="")) > 2:
        parts[parts.index(longest)] = longest[:-1]
    return "".join(parts)[-LABEL:].strip()


def labels(names: list[str]) -> list[str]:
    """Unique in any letter case, and never empty.

    >>> labels(["L Gastrocnemius Medialis", "R Gastrocnemius Medialis", "Бицепс", "a", "A"])
    ['L Gastro Mediali', 'R Gastro Mediali', 'ch3', 'a', 'A-5']
    """
    found: list[str] = []
    for number, name in enumerate(names, 1):
        label = _shortened(_ascii(name))
        if label != name and not re.search("[A-Za-z]", label):
            label = f"ch{number}"
        stem = label
        while label.lower() in (*map(str.lower, found), "edf annotations", "bdf annotations"):
            label = f"{stem[: LABEL - 1 - len(str(number))]}-{number}"
            number += len(names)
        found.append(label)
    return found


def unit_of(unit: str) -> str:
    """Other readers know a voltage only as ``V``, ``mV`` or ``uV``."""
    return _ascii(standard_unit(unit))[:UNIT].strip()


class Plan(NamedTuple):
    """What the file will hold: the seconds of a record, the other channels that fit, and notes on the rest."""

    seconds: float
    others: list[Signal]
    labels: list[str]
    notes: list[str]


def _fits_header(values: Array) -> bool:
    low, high = np.nan_to_num([np.fmin.reduce(values), np.fmax.reduce(values)])
    return bool(max(-low, high) < LARGEST and not 0 < high - low < SMALLEST)


def _misfit(rate: float, seconds: Array) -> Array:
    return np.abs(np.round(rate * seconds) / (rate * seconds) - 1)


def plan(recording: Recording, kind: str) -> Plan:
    counts = np.arange(1, int(LONGEST_RECORD * recording.rate) + 2)
    seconds = np.array([float(f"{count / recording.rate:.7f}"[:8]) for count in counts])
    misfit, others = _misfit(recording.rate, seconds), list[Signal]()
    for other in recording.others:
        together = np.maximum(misfit, _misfit(other.rate, seconds))
        if len(other.data) and _fits_header(other.data) and together.min() <= max(RATE_ERROR, misfit.min()):
            misfit, others = together, [*others, other]
    best = np.lexsort((np.abs(seconds - 1), np.maximum(misfit, 1e-12)))[0]
    names = [*recording.channels, *(other.name for other in others)]
    short, notes = labels(names), [f"{kind} rounds every sample to {16 if kind == 'EDF' else 24} bits."]
    if changed := [f"{name} is {label}" for name, label in zip(names, short, strict=True) if name != label]:
        notes.append(f"{kind} has labels of 16 plain characters: {abbreviated_list(changed)}.")
    if left := [other.name for other in recording.others if not any(other is each for each in others)]:
        notes.append(f"{kind} cannot hold the rate or range of {abbreviated_list(left)}. NPZ and MAT can.")
    if recording.start and recording.start.year not in YEARS:
        notes.append(f"{kind} cannot hold a start in the year {recording.start.year}. NPZ and MAT can.")
    return Plan(float(seconds[best]), others, short, notes)


def _signal(source: Signal, label: str, role: str, records: int, seconds: float, kind: str) -> Any:
    """Gaps and the last record's padding hold the mean, which other readers will not take for activity."""
    values, unit = np.asarray(source.data, dtype=float), unit_of(source.unit)
    if unit == "nV":
        values, unit = values / 1000, "uV"
    if not _fits_header(values):
        raise InputError(f"{kind}'s header cannot hold the range of {source.name!r}. Write CSV or NPZ.")
    seen = values[~np.isnan(values)]
    low, high, mean = (seen.min(), seen.max(), seen.mean()) if len(seen) else (0, 0, 0)
    samples, top = records * round(source.rate * seconds), 2 ** (15 if kind == "EDF" else 23)
    padded = np.pad(np.nan_to_num(values, nan=mean), (0, max(samples - len(values), 0)), constant_values=mean)[:samples]
    margin = max((high - low) * 1e-3, abs(low) * 1e-5, 1e-6)
    limits = float(low - margin), float(high + margin)
    if role == "other" and -top <= low and high < top and np.array_equal(seen, np.round(seen)):
        limits = -top, top - 1  # A trigger's codes stay exact.
    # edfio wants all durations equal to the twelfth digit, which a division need not give.
    exact = samples / (records * seconds)
    rates = [exact, np.nextafter(exact, 0), np.nextafter(exact, np.inf)]
    rate = next((each for each in rates if samples / each == records * seconds), exact)
    make = edfio.EdfSignal if kind == "EDF" else edfio.BdfSignal
    mark = MARK.format(len(values), role)
    return make(padded, float(rate), label=label, physical_dimension=unit, transducer_type=mark, physical_range=limits)


def _annotation(onset: float, duration: float, text: str) -> edfio.EdfAnnotation:
    plain = "".join(letter if letter.isprintable() else " " for letter in text) or "event"
    return edfio.EdfAnnotation(round(float(onset), DIGITS), round(float(duration), DIGITS) or None, plain)


def write(recording: Recording, path: Path, kind: str) -> None:
    planned = plan(recording, kind)
    named = zip(recording.channels, recording.units, recording.data.T, strict=True)
    sources = [*(Signal(name, unit, recording.rate, values) for name, unit, values in named), *planned.others]
    counts = [round(source.rate * planned.seconds) for source in sources]
    records = max(-(-len(source.data) // count) for source, count in zip(sources, counts, strict=True))
    signals, notes = [], [_annotation(*event) for event in recording.events]
    for place, (source, label, count) in enumerate(zip(sources, planned.labels, counts, strict=True)):
        role, step = "EMG" if place < len(recording.channels) else "other", planned.seconds / count
        signals.append(_signal(source, label, role, records, planned.seconds, kind))
        text = MISSING + OF_CHANNEL + label
        notes += [
            _annotation(start * step, (end - start) * step, text) for start, end in true_spans(np.isnan(source.data))
        ]
    if padding := records * counts[0] - len(recording.data):
        step = planned.seconds / counts[0]
        notes.append(_annotation(len(recording.data) * step, padding * step, PADDING))
    start = recording.start if recording.start and recording.start.year in YEARS else NO_DATE
    (edfio.Edf if kind == "EDF" else edfio.Bdf)(
        signals,
        recording=edfio.Recording(startdate=None if start.date() == NO_DATE.date() else start.date()),
        starttime=start.time(),
        data_record_duration=planned.seconds,
        annotations=notes,
    ).write(path)
