"""From the rows of a sample sheet to one subject's session."""

import warnings
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from emgtensor.completion.api import assess_gaps
from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Recording
from emgtensor.core.session import Session, Trial
from emgtensor.core.signals import looks_like_envelope
from emgtensor.io.reading import read
from emgtensor.io.sheet import Entry

SHORTEST = 0.2  # Seconds: one window of the classifier.
OVERHANG = 0.01  # Seconds by which a sheet's rounded end may pass the file's.


class Channels(NamedTuple):
    names: list[str]
    units: list[str]


def without_gaps(data: Array, rate: float, source: str) -> Array:
    """Features are amplitudes, so gaps get the drawn fill."""
    if not (missing := np.isnan(data)).any():
        return data
    if missing.all(axis=0).any():
        channel = np.flatnonzero(missing.all(axis=0))[0] + 1
        raise InputError(
            f"{source}: channel {channel} is all missing. Repair the file, or leave it out with --channels."
        )
    filled = assess_gaps(data, rate, "drawn")
    lost = f", of which {filled.unrecoverable.sum()} cannot be recovered" * bool(filled.unrecoverable.any())
    warnings.warn(f"{source}: {missing.sum()} missing samples were filled by a draw{lost}.", stacklevel=2)
    return filled.data


def _part(entry: Entry, recording: Recording) -> Array:
    seconds = len(recording.data) / recording.rate
    start, end = entry.start or 0, seconds if entry.end is None else entry.end
    if end > seconds + OVERHANG or end - start < SHORTEST:
        raise InputError(
            f"{entry.file}: lasts {seconds:g} s, and the sheet asks for {start:g} to {end:g}. "
            f"Give start and end in seconds, within the file and at least {SHORTEST} s apart."
        )
    return without_gaps(
        recording.data[round(start * recording.rate) : round(end * recording.rate)], recording.rate, entry.file
    )


def _check_alike(recording: Recording, first: Recording, file: str, first_file: str) -> None:
    for what, own, other in (
        ("number of channels", len(recording.channels), len(first.channels)),
        ("rate", f"{recording.rate:.4g}", f"{first.rate:.4g}"),
        ("units", recording.units, first.units),
    ):
        if own != other:
            raise InputError(f"{file}: its {what}, {own}, differs from {other} in {first_file}. Export both alike.")


def load_session(
    entries: list[Entry], rate: float | None, channels: str | None, signal: str
) -> tuple[Session, Channels]:
    """One subject's trials and channels. ``signal`` is ``raw``, ``envelope`` or ``auto``."""
    opened = lru_cache(2)(lambda file, own_rate: read(Path(file), own_rate or rate, channels=channels))
    first, trials = opened(entries[0].file, entries[0].rate), []
    for entry in entries:
        recording = opened(entry.file, entry.rate)
        _check_alike(recording, first, entry.file, entries[0].file)
        own = [name.casefold() for name in recording.channels]
        order = [own.index(name.casefold()) for name in first.channels if name.casefold() in own]
        data = _part(entry, recording)[:, order if len(set(order)) == len(first.channels) else slice(None)]
        trials.append(Trial(data, entry.movement, entry.repetition, entry.environment))
    if signal == "auto":
        signal = (
            "envelope" if np.mean([looks_like_envelope(trial.data, first.rate) for trial in trials]) > 0.5 else "raw"
        )
    grid = None if first.layout is None else first.layout.grid
    return Session(trials, first.rate, first.units[0] or "units", signal == "envelope", grid), Channels(
        first.channels, first.units
    )
