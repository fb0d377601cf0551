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
RATE = 1000.0  # Hz
SECONDS = 4  # Of one trial.
REPETITIONS = 8
CHANNELS = 10
MUSCLES = 14
SYNERGIES = 6
AMPLITUDE = 200.0  # Microvolts.
SENSOR_NOISE = 4.0  # Microvolts, as a standard deviation.
REST_DRIVE = 0.01  # Of every synergy in the neutral gesture.
ONSET_SECONDS = 0.1  # The time constant with which a contraction starts.
STEPS_PER_MICROVOLT = 16  # Quantised samples are the same on every CPU.


def _around_forearm(first: Array, second: Array, width: float) -> Array:
    """Nearness of each angle of ``first`` to each of ``second``: 1 at one place, fading over ``width`` radians."""
    return np.exp((np.cos(first[:, None] - second) - 1) / width**2)


def _coloured_noise(generator: np.random.Generator, gain: Array, samples: int) -> Array:
    """Samples x columns of unit-variance noise, whose amplitude spectra are the columns of ``gain`` (by rfft bin)."""
    white = np.fft.rfft(generator.standard_normal((samples, gain.shape[1])), axis=0)
    noise = np.fft.irfft(white * gain, samples, axis=0)
    return noise / noise.std(axis=0)


def _muscle_spectra(generator: np.random.Generator, hertz: Array) -> Array:
    """Frequencies x muscles of amplitude: a band-pass from 15 to 450 Hz, with random corner frequencies."""
    low_corner = generator.uniform(40, 80, MUSCLES)
    high_corner = generator.uniform(100, 160, MUSCLES)
    spectra = hertz / np.sqrt(hertz**2 + low_corner**2) / (hertz**2 + high_corner**2)
    return np.where((hertz >= 15) & (hertz <= 450), spectra, 0.0)


def _fluctuation_spectra(hertz: Array) -> Array:
    """Frequencies x synergies of amplitude: a Gaussian low-pass at 2 Hz, with no constant part."""
    spectrum = np.where(hertz > 0, np.exp(-((hertz / 2) ** 2)), 0.0)
    return np.repeat(spectrum, SYNERGIES, axis=1)


def simulate(subject: str, seed: int = 0) -> Session:
    """One subject's simulated raw forearm EMG, in microvolts: a trial for each repetition of each gesture.

    Synergies drive muscles; each muscle modulates band-limited noise; each electrode picks up the muscles near it. All
    subjects share one anatomy and one set of gestures, and each departs from it. Effort, the balance of synergies and
    slow fluctuations differ between repetitions.
    """
    generator = generator_for(seed, "subject", subject)
    muscle_angles = np.linspace(0, 2 * np.pi, MUSCLES, endpoint=False) + generator.normal(0, 0.1, MUSCLES)
    electrode_angles = np.linspace(0, 2 * np.pi, CHANNELS, endpoint=False) + generator.normal(0, 0.15)
    cross_talk = _around_forearm(muscle_angles, electrode_angles, 0.4) * generator.lognormal(0, 0.2, CHANNELS)
    synergy_angles = np.linspace(0, 2 * np.pi, SYNERGIES, endpoint=False)
    synergies = _around_forearm(synergy_angles, muscle_angles, 0.5) * generator.lognormal(0, 0.3, (SYNERGIES, MUSCLES))
    common_drives = generator_for(seed, "anatomy").dirichlet(np.full(SYNERGIES, 0.6), len(GESTURES))
    drives = common_drives * generator.lognormal(0, 0.3, (len(GESTURES), SYNERGIES))
    drives[0] = REST_DRIVE

    samples = int(SECONDS * RATE)
    hertz = np.fft.rfftfreq(samples, 1 / RATE)[:, None]
    muscle_spectra = _muscle_spectra(generator, hertz)
    fluctuation_spectra = _fluctuation_spectra(hertz)
    onset = 1 - np.exp(-np.arange(samples)[:, None] / (ONSET_SECONDS * RATE))
    trials = []
    for repetition in range(1, REPETITIONS + 1):
        for gesture, drive in zip(GESTURES, drives, strict=True):
            effort = drive * generator.lognormal(0, 0.2) * generator.lognormal(0, 0.2, SYNERGIES)
            fluctuation = np.exp(0.2 * _coloured_noise(generator, fluctuation_spectra, samples))
            activation = (onset * effort * fluctuation) @ synergies
            emg = AMPLITUDE * (activation * _coloured_noise(generator, muscle_spectra, samples)) @ cross_talk
            emg += generator.normal(0, SENSOR_NOISE, emg.shape)
            quantised = np.round(emg * STEPS_PER_MICROVOLT) / STEPS_PER_MICROVOLT
            trials.append(Trial(quantised, gesture, repetition))
    return Session(trials, RATE, "uV")
