"""Faults to put into real recordings, and where to put them."""

from collections.abc import Callable

import numpy as np

from emgtensor.channels.neighbours import OFFSETS
from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.layout import Layout

Generator = np.random.Generator
BRIEF_SIZE = 5  # The RMS of a burst or jolt while it lasts, over the channel's.


def place(layout: Layout, allowed: Array, count: int, contiguous: bool, generator: Generator) -> Array:
    """``count`` of the ``allowed`` channels: anywhere, or a clump grown one edge-adjacent channel at a time."""
    if allowed.sum() >= count and not contiguous:
        return generator.choice(np.flatnonzero(allowed), count, replace=False)
    adjacent = layout.neighbours(OFFSETS[4])
    for first in generator.permutation(np.flatnonzero(allowed)):
        clump = [first]
        while len(clump) < count and (
            rim := sorted({c for c in adjacent[clump].flat if c >= 0 and allowed[c]} - {*clump})
        ):
            clump.append(rim[generator.integers(len(rim))])
        if len(clump) == count:
            return np.array(clump)
    raise InputError(f"The grid has no room for {count} faulty channels. Remove that configuration from the config.")


def _add(clean: Array, disturbance: Array, snr: float) -> Array:
    return clean + disturbance * np.sqrt(np.mean(clean**2, axis=0) / 10 ** (snr / 10))


def _band_limited(shape: tuple[int, ...], rate: float, low: float, high: float, generator: Generator) -> Array:
    hertz = np.fft.rfftfreq(shape[0], 1 / rate)[:, None]
    spectrum = np.fft.rfft(generator.standard_normal(shape), axis=0) * ((hertz >= low) & (hertz <= high))
    noise = np.fft.irfft(spectrum, shape[0], axis=0)
    return noise / noise.std(axis=0)


def noise(clean: Array, rate: float, snr: float, generator: Generator) -> Array:
    """The paper's fault: white Gaussian noise, ``snr`` dB below each channel's mean square."""
    return _add(clean, generator.standard_normal(clean.shape), snr)


def band_noise(clean: Array, rate: float, snr: float, generator: Generator) -> Array:
    """Noise that has passed the recording's filter, 20-450 Hz, and so cannot be found outside the band of EMG."""
    return _add(clean, _band_limited(clean.shape, rate, 20, 450, generator), snr)


def mains(clean: Array, rate: float, snr: float, generator: Generator) -> Array:
    """50 or 60 Hz, up to 0.2 Hz off, with a third harmonic at 0.3 of its amplitude."""
    hertz = generator.choice([50, 60]) + generator.uniform(-0.2, 0.2)
    phase = 2 * np.pi * (hertz * np.arange(len(clean))[:, None] / rate + generator.random(clean.shape[1]))
    hum = np.sin(phase) + 0.3 * np.sin(3 * phase)
    return _add(clean, hum / hum.std(axis=0), snr)


def motion(clean: Array, rate: float, snr: float, generator: Generator) -> Array:
    """Noise at 1-12 Hz."""
    return _add(clean, _band_limited(clean.shape, rate, 1, 12, generator), snr)


def weak(clean: Array, rate: float, factor: float, generator: Generator) -> Array:
    return clean / factor


def flat(clean: Array, rate: float, level: float, generator: Generator) -> Array:
    return np.full_like(clean, level)


def dropout(clean: Array, rate: float, milliseconds: float, generator: Generator) -> Array:
    length, faulty = min(round(milliseconds * rate / 1000), len(clean) - 1), clean.copy()
    for channel in faulty.T:
        channel[generator.integers(len(clean) - length) :][:length] = 0
    return faulty


def _for_a_while(clean: Array, disturbance: Array, generator: Generator) -> Array:
    faulty = clean.copy()
    for channel, own in zip(faulty.T, disturbance.T, strict=True):
        channel[generator.integers(len(clean) - len(own)) :][: len(own)] += BRIEF_SIZE * channel.std() * own / own.std()
    return faulty


def burst(clean: Array, rate: float, milliseconds: float, generator: Generator) -> Array:
    """Noise in the band of EMG."""
    length = min(round(milliseconds * rate / 1000), len(clean) - 1)
    return _for_a_while(clean, _band_limited((length, clean.shape[1]), rate, 20, 450, generator), generator)


def jolt(clean: Array, rate: float, milliseconds: float, generator: Generator) -> Array:
    """A motion artefact at 1-12 Hz, which swells and fades."""
    length = min(round(milliseconds * rate / 1000), len(clean) - 1)
    slow = _band_limited(clean.shape, rate, 1, 12, generator)[:length] * np.hanning(length)[:, None]
    return _for_a_while(clean, slow, generator)


def clipping(clean: Array, rate: float, percent: float, generator: Generator) -> Array:
    """The largest ``percent`` of the samples are cut off."""
    limit = np.percentile(np.abs(clean), 100 - percent, axis=0)
    return clean.clip(-limit, limit)


def bridged(clean: Array, rate: float, snr: float, generator: Generator) -> Array:
    """The channels all carry their mean, each with its own amplifier's noise."""
    return noise(np.broadcast_to(clean.mean(axis=1, keepdims=True), clean.shape), rate, snr, generator)


# Each fault: its function, the reason that a detector should give, the levels tried, and their unit.
FAULTS: dict[str, tuple[Callable[[Array, float, float, Generator], Array], str, tuple[int, ...], str]] = {
    "noise": (noise, "noise", (0, 5, 10, 20, 30), "dB"),
    "band_noise": (band_noise, "noise", (0, 5, 10, 20), "dB"),
    "mains": (mains, "mains", (0, 10), "dB"),
    "motion": (motion, "motion artefact", (0, 10), "dB"),
    "weak": (weak, "weak", (10, 3), "times"),
    "flat": (flat, "flat", (0,), ""),
    "dropout": (dropout, "dropout", (400, 100), "ms"),
    "clipping": (clipping, "clipping", (5, 1), "%"),
    "bridged": (bridged, "bridged", (40,), "dB"),
}
