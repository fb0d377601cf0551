"""Simulated raw forearm EMG, shaped like the 3DC data. It lets the workflow run without a data host."""

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.seeds import generator_for
from emgtensor.core.session import Session, Trial

# The eleven gestures of the 3DC data set, in its order.
GESTURES = (
    "neutral",
    "radial deviation",
    "wrist flexion",
    "ulnar deviation",
    "wrist extension",
    "supination",
    "pronation",
    "power grip",
    "open hand",
    "chuck grip",
    "pinch grip",
)
RATE, SECONDS, REPETITIONS = 1000.0, 4, 8
CHANNELS, MUSCLES, SYNERGIES = 10, 14, 6
AMPLITUDE, SENSOR_NOISE = 200.0, 4.0  # Microvolts.


def _around_forearm(first: Array, second: Array, width: float) -> Array:
    """Nearness of each angle of ``first`` to each of ``second``: 1 at one place, fading over ``width`` radians."""
    return np.exp((np.cos(first[:, None] - second) - 1) / width**2)


def _coloured(generator: np.random.Generator, gain: Array, samples: int) -> Array:
    """Unit-variance noise whose amplitude spectra are the columns of ``gain``."""
    white = np.fft.rfft(generator.standard_normal((samples, gain.shape[1])), axis=0)
    noise = np.fft.irfft(white * gain, samples, axis=0)
    return noise / noise.std(axis=0)


def simulate(subject: str, seed: int = 0) -> Session:
    """Synergies drive muscles; each muscle modulates band-limited noise; each electrode hears the muscles near it.

    All subjects share one anatomy and one set of gestures, and each departs from it. Effort, the balance of synergies
    and slow fluctuations differ between repetitions.
    """
    common, own = generator_for(seed, "anatomy"), generator_for(seed, "subject", subject)
    muscles = np.linspace(0, 2 * np.pi, MUSCLES, endpoint=False) + own.normal(0, 0.1, MUSCLES)
    electrodes = np.linspace(0, 2 * np.pi, CHANNELS, endpoint=False) + own.normal(0, 0.15)
    cross_talk = _around_forearm(muscles, electrodes, 0.4) * own.lognormal(0, 0.2, CHANNELS)
    centres = np.linspace(0, 2 * np.pi, SYNERGIES, endpoint=False)
    synergies = _around_forearm(centres, muscles, 0.5) * own.lognormal(0, 0.3, (SYNERGIES, MUSCLES))
    drives = common.dirichlet(np.full(SYNERGIES, 0.6), len(GESTURES)) * own.lognormal(
        0, 0.3, (len(GESTURES), SYNERGIES)
    )
    drives[0] = 0.01

    samples = int(SECONDS * RATE)
    hertz = np.fft.rfftfreq(samples, 1 / RATE)[:, None]
    low, high = own.uniform(40, 80, MUSCLES), own.uniform(100, 160, MUSCLES)
    spectra = hertz / np.sqrt(hertz**2 + low**2) / (hertz**2 + high**2) * ((hertz >= 15) & (hertz <= 450))
    slow = np.exp(-((hertz / 2) ** 2)) * (hertz > 0) * np.ones(SYNERGIES)
    onset = 1 - np.exp(-np.arange(samples)[:, None] / (0.1 * RATE))
    trials = []
    for repetition in range(1, REPETITIONS + 1):
        for gesture, drive in zip(GESTURES, drives, strict=True):
            effort = drive * own.lognormal(0, 0.2) * own.lognormal(0, 0.2, SYNERGIES)
            activity = (onset * effort * np.exp(0.2 * _coloured(own, slow, samples))) @ synergies
            emg = AMPLITUDE * (activity * _coloured(own, spectra, samples)) @ cross_talk
            emg += own.normal(0, SENSOR_NOISE, emg.shape)
            trials.append(Trial(np.round(emg * 16) / 16, gesture, repetition))  # Quantised: the same on every CPU.
    return Session(trials, RATE, "uV")
