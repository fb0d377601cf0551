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

SHORTEST_TRIAL = 0.2  # Seconds: one window of the classifier.
END_TOLERANCE = 0.01  # Seconds by which a sheet's rounded end may pass the file's.


class Channels(NamedTuple):
    """The name and the unit of each channel of a session."""

    names: list[str]
    units: list[str]


def with_gaps_filled(data: Array, rate: float, source: str) -> Array:
    """Samples x channels with the gaps (NaN) filled, and a warning that names the ``source``, such as a file.

    Features are amplitudes, so the fill is a random draw from an autoregressive model, which keeps the amplitude
    where a best guess would shrink it. ``rate`` is in Hz.
    """
    missing = np.isnan(data)
    if not missing.any():
        return data
    empty_channels = np.flatnonzero(missing.all(axis=0))
    if len(empty_channels):
        number = empty_channels[0] + 1
        raise InputError(
            f"{source}: channel {number} is all missing. Repair the file, or leave it out with --channels."
        )
    filled = assess_gaps(data, rate, "drawn")
    message = f"{source}: {missing.sum()} missing samples were filled by a draw"
    if filled.unrecoverable.any():
        message += f", of which {filled.unrecoverable.sum()} cannot be recovered"
    warnings.warn(f"{message}.", stacklevel=2)
    return filled.data


def _trial_samples(entry: Entry, recording: Recording) -> Array:
    """Samples x channels of the recording from the start to the end in a sample sheet's row, with the gaps filled."""
    duration = len(recording.data) / recording.rate
    start = entry.start or 0
    end = duration if entry.end is None else entry.end
    if end > duration + END_TOLERANCE or end - start < SHORTEST_TRIAL:
        raise InputError(
            f"{entry.file}: lasts {duration:g} s, and the sheet asks for {start:g} to {end:g}. "
            f"Give start and end in seconds, within the file and at least {SHORTEST_TRIAL} s apart."
        )
    data = recording.data[round(start * recording.rate) : round(end * recording.rate)]
    return with_gaps_filled(data, recording.rate, entry.file)


def _check_same_setup(recording: Recording, first: Recording, file: str, first_file: str) -> None:
    """Refuse a recording whose number of channels, sampling rate or units differ from those of the first."""
    for quantity, value, expected in (
        ("number of channels", len(recording.channels), len(first.channels)),
        ("rate", f"{recording.rate:.4g}", f"{first.rate:.4g}"),
        ("units", recording.units, first.units),
    ):
        if value != expected:
            raise InputError(
                f"{file}: its {quantity}, {value}, differs from {expected} in {first_file}. Export both alike."
            )


def _channel_order(recording: Recording, first: Recording) -> list[int] | slice:
    """The index that puts the channels in the order of ``first``. Where the names do not all match, none moves."""
    names = [name.casefold() for name in recording.channels]
    order = [names.index(name.casefold()) for name in first.channels if name.casefold() in names]
    return order if len(set(order)) == len(first.channels) else slice(None)


def load_session(
    entries: list[Entry], rate: float | None, channels: str | None, signal: str
) -> tuple[Session, Channels]:
    """One subject's trials and channels.

    Args:
        entries: The subject's rows of the sample sheet.
        rate: The sampling rate in Hz, for rows that give none. It overrides the files'.
        channels: The channels to take, as ``read`` takes them.
        signal: ``raw`` or ``envelope``; or ``auto``, for whichever most trials look like.
    """

    @lru_cache(2)  # Consecutive rows may be parts of one file.
    def read_file(file: str, sheet_rate: float | None) -> Recording:
        return read(Path(file), sheet_rate or rate, channels=channels)

    first = read_file(entries[0].file, entries[0].rate)
    trials = []
    for entry in entries:
        recording = read_file(entry.file, entry.rate)
        _check_same_setup(recording, first, entry.file, entries[0].file)
        data = _trial_samples(entry, recording)[:, _channel_order(recording, first)]
        trials.append(Trial(data, entry.movement, entry.repetition, entry.environment))
    if signal == "auto":
        envelope_share = np.mean([looks_like_envelope(trial.data, first.rate) for trial in trials])
        signal = "envelope" if envelope_share > 0.5 else "raw"
    grid = None if first.layout is None else first.layout.grid
    session = Session(trials, first.rate, first.units[0] or "units", signal == "envelope", grid)
    return session, Channels(first.channels, first.units)
