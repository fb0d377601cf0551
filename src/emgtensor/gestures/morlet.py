"""Magnitudes of the continuous Morlet wavelet transform of short windows, as 75 x 75 time-frequency maps.

The wavelet is psi(t) = pi^(-1/4) exp(6 i t - t^2 / 2). The maps are those of Xue et al. (2022),
doi:10.1016/j.patrec.2022.11.021.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array

MAP_SIZE = 75  # Frequencies, and times.
OMEGA = 6  # The wavelet's centre frequency, in radians for each SD of its Gaussian.
MAX_FREQUENCY = 750.0  # Hz.
LOG_RANGE = (20, 500)  # Hz, for logarithmic spacing.
SUPPORT = 5.5  # Scales beyond which the wavelet, below 3e-7 of its peak, is cut off.

# Enough for fast matrix products that still fit in the cache.
BLOCK_SAMPLES = 40
BATCH_SIGNALS = 256


class _FilterBlock(NamedTuple):
    """The convolution with one wavelet, for a block of output times, as a matrix."""

    inputs: slice
    outputs: slice
    taps: Array
    """(2 x outputs) x inputs: the real parts above the imaginary parts."""


def frequencies(rate: float, spacing: str = "linear") -> Array:
    """The 75 frequencies of a wavelet time-frequency map, in Hz.

    ``"linear"`` gives 10, 20, ... 750 Hz, and ``"log"`` runs from 20 to 500 Hz. Either ends at the Nyquist frequency if
    that is lower.
    """
    nyquist = rate / 2
    if spacing == "log":
        lowest, highest = LOG_RANGE
        return np.geomspace(lowest, min(highest, nyquist), MAP_SIZE)
    return np.arange(1, MAP_SIZE + 1) * min(MAX_FREQUENCY, nyquist) / MAP_SIZE


@lru_cache(maxsize=4)
def _filter_bank(samples: int, rate: float, spacing: str, dtype: np.dtype) -> list[list[_FilterBlock]]:
    """For each frequency, the matrices that together convolve a window of ``samples`` with its Morlet wavelet.

    Each gives a short run of output times, and reads only the inputs within the wavelet's reach.
    """
    times = np.arange(samples)
    bank = []
    # The scale is the SD of the wavelet's Gaussian, in samples.
    for scale in OMEGA * rate / (2 * np.pi * frequencies(rate, spacing)):
        half_width = int(SUPPORT * scale) + 1
        lags = np.arange(-samples, samples) / scale
        wavelet = np.exp(-1j * OMEGA * lags - lags**2 / 2) / (np.pi**0.25 * np.sqrt(scale))
        blocks = []
        for start in range(0, samples, BLOCK_SAMPLES):
            outputs = slice(start, min(start + BLOCK_SAMPLES, samples))
            inputs = slice(max(outputs.start - half_width, 0), min(outputs.stop + half_width, samples))
            taps = wavelet[times[inputs] - times[outputs, None] + samples]  # Lag 0 is at index `samples`.
            blocks.append(_FilterBlock(inputs, outputs, np.vstack([taps.real, taps.imag], dtype=dtype)))
        bank.append(blocks)
    return bank


def _time_bin_weights(samples: int) -> Array:
    """75 x samples: the weight of each sample in the mean over each of 75 equal spans of time."""
    edges = np.linspace(0, samples, MAP_SIZE + 1)
    share_before_edge = (edges[:, None] - np.arange(samples)).clip(0, 1)
    return np.diff(share_before_edge, axis=0) * MAP_SIZE / samples


def morlet_maps(windows: Array, rate: float, spacing: str = "linear", dtype: type[np.floating] = np.float64) -> Array:
    """Morlet wavelet magnitudes of windows x channels x samples, as windows x channels x 75 frequencies x 75 times.

    Each window is padded with zeros, and magnitudes are averaged over 75 equal spans of time.
    """
    samples = windows.shape[2]
    signals = windows.reshape(-1, samples)
    bin_weights = _time_bin_weights(samples).T.astype(dtype, order="C")
    maps: Array = np.empty((len(signals), MAP_SIZE, MAP_SIZE), dtype)
    for first in range(0, len(signals), BATCH_SIGNALS):
        in_batch = slice(first, first + BATCH_SIGNALS)
        batch = np.ascontiguousarray(signals[in_batch].T, dtype=dtype)
        power = np.empty_like(batch)
        for row, blocks in enumerate(_filter_bank(samples, rate, spacing, maps.dtype)):
            for inputs, outputs, taps in blocks:
                squares = taps @ batch[inputs]
                np.square(squares, out=squares)
                # The real parts lie above the imaginary parts.
                half = len(squares) // 2
                np.add(squares[:half], squares[half:], out=power[outputs])
            magnitudes = np.sqrt(power, out=power)
            maps[in_batch, row] = magnitudes.T @ bin_weights
    return maps.reshape(*windows.shape[:2], MAP_SIZE, MAP_SIZE)
