"""Morlet magnitudes of short windows, as 75 x 75 maps."""

from functools import lru_cache

import numpy as np

from emgtensor.core.arrays import Array

SIZE, OMEGA, HIGHEST = 75, 6, 750.0
REACH = 5.5  # Scales beyond which the wavelet, below 3e-7 of its peak, is cut off.
BLOCK, BATCH = 40, 256  # Samples and signals at a time: enough for fast matrix products that still fit in the cache.


def frequencies(rate: float, spacing: str = "linear") -> Array:
    """10, 20, ... 750 Hz at the paper's rate; at a lower one, 75 steps to half of it. Or ``"log"``, from 20 to 500
    Hz."""
    if spacing == "log":
        return np.geomspace(20, min(500, rate / 2), SIZE)
    return np.arange(1, SIZE + 1) * min(HIGHEST, rate / 2) / SIZE


@lru_cache(maxsize=4)
def _filters(samples: int, rate: float, spacing: str, dtype: np.dtype) -> list[list[tuple[slice, slice, Array]]]:
    """For each frequency and block of times: the samples in reach, the block, and real beside imaginary wavelets."""
    filters = []
    for scale in OMEGA * rate / (2 * np.pi * frequencies(rate, spacing)):
        blocks, reach = [], int(REACH * scale) + 1
        lags = np.arange(-samples, samples) / scale
        wavelet = np.exp(-1j * OMEGA * lags - lags**2 / 2) / (np.pi**0.25 * np.sqrt(scale))
        for start in range(0, samples, BLOCK):
            times = slice(start, min(start + BLOCK, samples))
            read = slice(max(times.start - reach, 0), min(times.stop + reach, samples))
            taps = wavelet[np.arange(samples)[times, None] * -1 + np.arange(samples)[read] + samples]
            blocks.append((read, times, np.vstack([taps.real, taps.imag], dtype=dtype)))
        filters.append(blocks)
    return filters


def _averager(samples: int) -> Array:
    """75 x samples: the share of each sample in each of 75 equal spans of time."""
    edges = np.linspace(0, samples, SIZE + 1)
    return np.diff((edges[:, None] - np.arange(samples)).clip(0, 1), axis=0) * SIZE / samples


def morlet_maps(windows: Array, rate: float, spacing: str = "linear", dtype: type[np.floating] = np.float64) -> Array:
    """Windows x channels x frequency x time. Each window is padded with zeros, and magnitudes are averaged in time."""
    samples = windows.shape[2]
    signals, averager = windows.reshape(-1, samples), _averager(samples).T.astype(dtype, order="C")
    maps: Array = np.empty((len(signals), SIZE, SIZE), dtype)
    for first in range(0, len(signals), BATCH):
        batch = np.ascontiguousarray(signals[first : first + BATCH].T, dtype=dtype)
        power = np.empty_like(batch)
        for row, blocks in enumerate(_filters(samples, rate, spacing, maps.dtype)):
            for read, times, taps in blocks:
                parts = taps @ batch[read]
                np.square(parts, out=parts)
                np.add(parts[: len(parts) // 2], parts[len(parts) // 2 :], out=power[times])
            maps[first : first + BATCH, row] = np.sqrt(power, out=power).T @ averager
    return maps.reshape(*windows.shape[:2], SIZE, SIZE)
