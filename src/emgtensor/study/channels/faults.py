"""Faults to put into real recordings, and where to put them.

Every fault is a function of the clean channels (time x channel), the sampling rate in Hz, a level and a random
generator. It returns the faulty channels, and leaves the clean ones as they are.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.random import Generator

from emgtensor.channels.neighbours import OFFSETS
from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.layout import Layout

FaultFunction: TypeAlias = Callable[[Array, float, float, Generator], Array]

EMG_BAND = (20, 450)  # Hz.
MOTION_BAND = (1, 12)  # Hz.
MAINS_FREQUENCIES = (50, 60)  # Hz.
MAINS_DEVIATION = 0.2  # Hz, at most.
THIRD_HARMONIC = 0.3  # Its amplitude over the fundamental's.
TRANSIENT_SIZE = 5  # The RMS of a burst or jolt while it lasts, over the channel's.


def draw_channels(layout: Layout, allowed: Array, count: int, contiguous: bool, generator: Generator) -> Array:
    """Draw ``count`` channels from the mask ``allowed``: anywhere, or as one ``contiguous`` cluster."""
    if allowed.sum() >= count and not contiguous:
        return generator.choice(np.flatnonzero(allowed), count, replace=False)
    adjacent = layout.neighbours(OFFSETS[4])
    for first in generator.permutation(np.flatnonzero(allowed)):
        cluster = _grow_cluster(first, count, adjacent, allowed, generator)
        if len(cluster) == count:
            return np.array(cluster)
    raise InputError(f"The grid has no room for {count} faulty channels. Remove that configuration from the config.")


def _grow_cluster(first: int, count: int, adjacent: Array, allowed: Array, generator: Generator) -> list[int]:
    """From ``first``, add one allowed, edge-adjacent channel at a time, until there are ``count`` or none is left.

    ``adjacent`` has a row of neighbours for each channel, with -1 where there is none.
    """
    cluster = [first]
    while len(cluster) < count:
        neighbours = {channel for channel in adjacent[cluster].flat if channel >= 0 and allowed[channel]}
        candidates = sorted(neighbours - set(cluster))
        if not candidates:
            break
        cluster.append(candidates[generator.integers(len(candidates))])
    return cluster


def _add_at_snr(clean: Array, disturbance: Array, snr: float) -> Array:
    """Add a ``disturbance`` of unit variance, scaled to lie ``snr`` dB below each channel's mean square."""
    disturbance_power = np.mean(clean**2, axis=0) / 10 ** (snr / 10)
    return clean + disturbance * np.sqrt(disturbance_power)


def _band_limited_noise(shape: tuple[int, ...], rate: float, band: tuple[float, float], generator: Generator) -> Array:
    """Gaussian noise of unit variance, time x channel, with no power outside ``band`` (Hz)."""
    low, high = band
    frequencies = np.fft.rfftfreq(shape[0], 1 / rate)[:, None]
    gain = np.where((frequencies >= low) & (frequencies <= high), 1.0, 0.0)
    spectrum = np.fft.rfft(generator.standard_normal(shape), axis=0) * gain
    signal = np.fft.irfft(spectrum, shape[0], axis=0)
    return signal / signal.std(axis=0)


def _duration_in_samples(clean: Array, rate: float, milliseconds: float) -> int:
    """The length of a brief fault, which leaves at least one sample of the recording alone."""
    return min(round(milliseconds * rate / 1000), len(clean) - 1)


def _add_transient(clean: Array, transients: Array, generator: Generator) -> Array:
    """Add to each channel its column of ``transients``, at a random time and at five times the channel's RMS."""
    length = len(transients)
    faulty = clean.copy()
    for channel, transient in zip(faulty.T, transients.T, strict=True):
        start = generator.integers(len(clean) - length)
        channel[start : start + length] += TRANSIENT_SIZE * channel.std() * transient / transient.std()
    return faulty


def noise(clean: Array, rate: float, snr: float, generator: Generator) -> Array:
    """The paper's fault: white Gaussian noise, ``snr`` dB below each channel's mean square."""
    return _add_at_snr(clean, generator.standard_normal(clean.shape), snr)


def band_noise(clean: Array, rate: float, snr: float, generator: Generator) -> Array:
    """Noise that has passed the recording's filter, 20-450 Hz, and so cannot be found outside the band of EMG."""
    return _add_at_snr(clean, _band_limited_noise(clean.shape, rate, EMG_BAND, generator), snr)


def mains(clean: Array, rate: float, snr: float, generator: Generator) -> Array:
    """Power-line interference: 50 or 60 Hz, up to 0.2 Hz off, with a third harmonic at 0.3 of its amplitude."""
    frequency = generator.choice(MAINS_FREQUENCIES) + generator.uniform(-MAINS_DEVIATION, MAINS_DEVIATION)
    cycles = frequency * np.arange(len(clean))[:, None] / rate
    initial_cycles = generator.random(clean.shape[1])
    phase = 2 * np.pi * (cycles + initial_cycles)
    interference = np.sin(phase) + THIRD_HARMONIC * np.sin(3 * phase)
    return _add_at_snr(clean, interference / interference.std(axis=0), snr)


def motion(clean: Array, rate: float, snr: float, generator: Generator) -> Array:
    """A motion artefact throughout: noise at 1-12 Hz, ``snr`` dB below each channel's mean square."""
    return _add_at_snr(clean, _band_limited_noise(clean.shape, rate, MOTION_BAND, generator), snr)


def weak(clean: Array, rate: float, factor: float, generator: Generator) -> Array:
    """The signal is attenuated by ``factor``."""
    return clean / factor


def flat(clean: Array, rate: float, level: float, generator: Generator) -> Array:
    """The channels hold the constant ``level``."""
    return np.full_like(clean, level)


def dropout(clean: Array, rate: float, milliseconds: float, generator: Generator) -> Array:
    """Each channel is zero for ``milliseconds``, from a random time."""
    length = _duration_in_samples(clean, rate, milliseconds)
    faulty = clean.copy()
    for channel in faulty.T:
        start = generator.integers(len(clean) - length)
        channel[start : start + length] = 0
    return faulty


def burst(clean: Array, rate: float, milliseconds: float, generator: Generator) -> Array:
    """A brief burst of noise in the band of EMG."""
    length = _duration_in_samples(clean, rate, milliseconds)
    transients = _band_limited_noise((length, clean.shape[1]), rate, EMG_BAND, generator)
    return _add_transient(clean, transients, generator)


def jolt(clean: Array, rate: float, milliseconds: float, generator: Generator) -> Array:
    """A brief motion artefact at 1-12 Hz, which swells and fades under a Hann window."""
    length = _duration_in_samples(clean, rate, milliseconds)
    artefact = _band_limited_noise(clean.shape, rate, MOTION_BAND, generator)[:length]
    return _add_transient(clean, artefact * np.hanning(length)[:, None], generator)


def clipping(clean: Array, rate: float, percent: float, generator: Generator) -> Array:
    """Saturation: the largest ``percent`` of each channel's samples, by magnitude, are cut off."""
    limit = np.percentile(np.abs(clean), 100 - percent, axis=0)
    return clean.clip(-limit, limit)


def bridged(clean: Array, rate: float, snr: float, generator: Generator) -> Array:
    """Short-circuited electrodes: the channels all carry their mean, each with its own amplifier's noise."""
    common_signal = np.broadcast_to(clean.mean(axis=1, keepdims=True), clean.shape)
    return noise(common_signal, rate, snr, generator)


class FaultKind(NamedTuple):
    """A kind of fault on which detectors are tested."""

    inject: FaultFunction
    reason: str
    """What a detector should call it."""
    levels: tuple[int, ...]
    unit: str
    """Of the levels."""


FAULTS = {
    "noise": FaultKind(noise, "noise", (0, 5, 10, 20, 30), "dB"),
    "band_noise": FaultKind(band_noise, "noise", (0, 5, 10, 20), "dB"),
    "mains": FaultKind(mains, "mains", (0, 10), "dB"),
    "motion": FaultKind(motion, "motion artefact", (0, 10), "dB"),
    "weak": FaultKind(weak, "weak", (10, 3), "times"),
    "flat": FaultKind(flat, "flat", (0,), ""),
    "dropout": FaultKind(dropout, "dropout", (400, 100), "ms"),
    "clipping": FaultKind(clipping, "clipping", (5, 1), "%"),
    "bridged": FaultKind(bridged, "bridged", (40,), "dB"),
}
