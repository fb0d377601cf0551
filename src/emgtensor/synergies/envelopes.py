"""Envelopes of raw EMG, their time x channel x repetition tensor, and the checks on one."""

from collections.abc import Hashable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from emgtensor.core.arrays import Array, as_float, check_rate
from emgtensor.core.errors import InputError
from emgtensor.core.session import Session, Trial

MIN_RAW_RATE = 100  # Hz. Anything slower is an envelope already.
SIGNED_ENERGY = 0.2  # Raw EMG has half of its energy below zero; a noisy envelope has very little.
REPETITION_SAMPLES = 500
ONSET_RATE = 100  # Hz, as in the Ninapro envelopes that the synergy paper used.


def envelope(data: ArrayLike, rate: float, window: float = 0.1) -> Array:
    """Turn raw EMG into its envelope: the moving root mean square (RMS), after a 20-500 Hz band-pass.

    Args:
        data: Raw EMG with time along the first axis, such as samples x channels or time x channel x repetition.
        rate: Sampling rate in Hz.
        window: The length of the moving window, in seconds. It is centred, so there is no delay.

    Returns:
        The envelope, with the shape and unit of ``data``.

    Raises:
        InputError: If the rate is below 100 Hz, which is too low for raw EMG.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> tone = np.sin(2 * np.pi * 100 * np.arange(1000) / 1000)[:, None]
        >>> print(et.synergies.envelope(tone, 1000)[500].round(2))
        [0.71]
    """
    from scipy.ndimage import uniform_filter1d  # Slow to import, and most callers bring envelopes.

    from emgtensor.core.signals import band_pass

    if check_rate(rate) < MIN_RAW_RATE:
        raise InputError(f"Raw EMG cannot be sampled at {rate:g} Hz. If these are envelopes already, give no rate.")
    power = band_pass(as_float(data), rate) ** 2
    window_samples = max(1, round(window * rate))
    mean_power = uniform_filter1d(power, window_samples, axis=0)
    return np.sqrt(np.maximum(mean_power, 0))


def is_signed(data: Array) -> bool:
    """Whether so much of the energy is in negative values that this cannot be an envelope."""
    negative_energy = np.nansum(np.minimum(data, 0) ** 2)
    return bool(negative_energy > SIGNED_ENERGY * np.nansum(data**2))


def stack_repetitions(session: Session, trials: list[Trial], length: str = "resample") -> Array:
    """The trials' envelopes as time x channel x repetition.

    ``"resample"`` interpolates each whole trial to 500 samples. ``"onset"`` takes up to 5 s from its start, at 100 Hz.
    """
    shortest = min(len(trial.data) for trial in trials)
    from_onset = np.arange(0, shortest, session.rate / ONSET_RATE)[:REPETITION_SAMPLES]
    repetitions = []
    for trial in trials:
        data = trial.data if session.envelope else envelope(trial.data, session.rate)
        positions = from_onset if length == "onset" else np.linspace(0, len(data) - 1, REPETITION_SAMPLES)
        channels = [np.interp(positions, np.arange(len(data)), channel) for channel in data.T]
        repetitions.append(np.column_stack(channels))
    return np.stack(repetitions, axis=2)


def labelled_envelopes(
    tensor: ArrayLike, movements: Iterable[Hashable], rate: float | None
) -> tuple[Array, dict[Hashable, Array]]:
    """The checked tensor, and the indexes of each movement's repetitions, with movements in order of first appearance.

    With a sampling ``rate``, the tensor is taken as raw EMG and turned into envelopes.

    The tensor is time x channel x repetition, and ``movements`` has one label a repetition.
    """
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
