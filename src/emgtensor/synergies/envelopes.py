"""Envelopes of raw EMG, their time x channel x repetition tensor, and the checks on one."""

from collections.abc import Hashable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from emgtensor.core.arrays import Array, as_float, check_rate
from emgtensor.core.errors import InputError
from emgtensor.core.session import Session, Trial

SIGNED = 0.2  # Raw EMG has half of its energy below zero; a noisy envelope has very little.


SAMPLES = 500
ONSET_RATE = 100  # Hz, as in the Ninapro envelopes that the synergy paper used.


def stack_repetitions(recorded: Session, trials: list[Trial], length: str = "resample") -> Array:
    """Envelopes of 500 samples: each whole trial (``"resample"``), or up to 5 s from its ``"onset"`` at 100 Hz."""
    shortest, found = min(len(trial.data) for trial in trials), []
    from_onset = np.arange(0, shortest, recorded.rate / ONSET_RATE)[:SAMPLES]
    for trial in trials:
        data = trial.data if recorded.envelope else envelope(trial.data, recorded.rate)
        at = from_onset if length == "onset" else np.linspace(0, len(data) - 1, SAMPLES)
        found.append(np.column_stack([np.interp(at, np.arange(len(data)), channel) for channel in data.T]))
    return np.stack(found, axis=2)


def envelope(data: ArrayLike, rate: float, window: float = 0.1) -> Array:
    """Moving RMS over ``window`` seconds along the first axis, after a 20-500 Hz band-pass. The shape is kept."""
    from scipy.ndimage import uniform_filter1d  # Slow to import, and most callers bring envelopes.

    from emgtensor.core.signals import band_pass

    if check_rate(rate) < 100:
        raise InputError(f"Raw EMG cannot be sampled at {rate:g} Hz. If these are envelopes already, give no rate.")
    power = band_pass(as_float(data), rate) ** 2
    return np.sqrt(np.maximum(uniform_filter1d(power, max(1, round(window * rate)), axis=0), 0))


def is_signed(data: Array) -> bool:
    return bool(np.nansum(np.minimum(data, 0) ** 2) > SIGNED * np.nansum(data**2))


def labelled_envelopes(
    tensor: ArrayLike, movements: Iterable[Hashable], rate: float | None
) -> tuple[Array, dict[Hashable, Array]]:
    """The checked tensor, and each movement's repetitions in order of first appearance."""
    data = as_float(tensor)
    labels = [label.item() if isinstance(label, np.generic) else label for label in movements]
    if data.ndim != 3 or min(data.shape) < 2:
        raise InputError(f"Expected time x channel x repetition, two or more of each, but the shape is {data.shape}.")
    if len(labels) != data.shape[2]:
        raise InputError(f"There are {len(labels)} labels for {data.shape[2]} repetitions. Give one a repetition.")
    if not np.isfinite(data).all():
        raise InputError("The tensor has missing or infinite values. Fill them first, for example with fill_gaps.")
    if rate is not None:
        data = envelope(data, rate)
    elif is_signed(data):
        raise InputError(
            "This looks like raw, signed EMG, but synergies are non-negative patterns in its envelope. "
            "Pass rate= (in Hz) to have it turned into envelopes."
        )
    groups = {name: np.flatnonzero([label == name for label in labels]) for name in dict.fromkeys(labels)}
    if len(groups) < 2:
        raise InputError("All repetitions have one label, but sharing is between movements. Give two or more.")
    for name, repetitions in groups.items():
        if not (data[..., repetitions] > 0).any():
            raise InputError(f"Movement {name!r} has no activity at all. Leave it out.")
    return data, groups
