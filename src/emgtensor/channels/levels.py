"""A recording's level in short windows, and robust correlations between its channels."""

from math import ceil
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from emgtensor.core.arrays import Array
from emgtensor.core.compiled import kernel
from emgtensor.core.parallel import Block, equal_blocks, excerpt, parallel_map

WINDOW_SECONDS = 0.025
FEWEST_WINDOW_SAMPLES = 5
BLOCK_WINDOWS = 1000  # Measured by one thread at a time.
SEGMENT_SAMPLES = 2048
MOST_SEGMENTS = 16  # The correlations of a long recording come from this many evenly spaced segments.


class Levels(NamedTuple):
    """Each array is windows x channels, with NaN where a window holds too few samples."""

    window_length: int
    """In samples."""
    mean: Array
    """What lies below about 15 Hz."""
    power: Array
    """The variance about that: the band of EMG."""
    difference_power: Array
    """The power of the first difference, which is twice ``power`` in white noise."""


@kernel(nogil=True, error_model="numpy")
def _fill_window_statistics(data: Array, ignored: Array, length: int, statistics: Array) -> None:
    """Fill 3 x windows x channels with the mean, the variance and the power of the first difference.

    A window is skipped unless a quarter of it is pairs of successive samples that are neither missing nor ``ignored``.

    A window is ``length`` rows of ``data`` (samples x channels, NaN where missing). A skipped one is left as it was.
    """
    for window in range(statistics.shape[1]):
        first = window * length
        last = min(first + length, len(data))
        for channel in range(data.shape[1]):
            count = 0
            pairs = 0
            origin = 0.0
            total = 0.0
            squares = 0.0
            squared_differences = 0.0
            previous = np.nan
            for row in range(first, last):
                value = np.nan if ignored[row, channel] else data[row, channel]
                if not np.isnan(value):
                    if count == 0:
                        origin = value  # Keeps a large offset from swamping the variance.
                    count += 1
                    total = total + value - origin
                    squares += (value - origin) ** 2
                    if not np.isnan(previous):
                        pairs += 1
                        squared_differences += (value - previous) ** 2
                previous = value
            if 4 * pairs >= length:
                statistics[0, window, channel] = origin + total / count
                statistics[1, window, channel] = (squares - total**2 / count) / (count - 1)
                statistics[2, window, channel] = squared_differences / pairs


def window_length(rate: float) -> int:
    """The samples in a window over which a level is measured: 25 ms, and 5 at least."""
    return max(round(WINDOW_SECONDS * rate), FEWEST_WINDOW_SAMPLES)


def measure_levels(data: Array, ignored: Array, rate: float) -> Levels:
    """Each channel's mean, variance and power of the first difference, in successive windows of 25 ms.

    ``data`` is samples x channels. NaN, and the samples of the mask ``ignored`` (of the same shape), are left out.
    """
    length = window_length(rate)
    window_count = ceil(len(data) / length)
    statistics = np.full((3, window_count, data.shape[1]), np.nan)

    def measure_block(windows: Block) -> None:
        """Fill these windows of ``statistics``, through a contiguous array for the kernel."""
        # `core` is this block's own slice, counted in windows.
        rows = slice(windows.core.start * length, windows.core.stop * length)
        block_statistics = np.full(statistics[:, windows.core].shape, np.nan)
        _fill_window_statistics(data[rows], ignored[rows], length, block_statistics)
        statistics[:, windows.core] = block_statistics

    list(parallel_map(measure_block, equal_blocks(window_count, BLOCK_WINDOWS), "Measuring"))
    return Levels(length, *statistics)


def high_passed(data: Array, rate: float) -> Array:
    """Samples x channels less their moving mean over 25 ms (``window_length``), and zero where missing (NaN)."""
    observed = ~np.isnan(data)
    width = window_length(rate)
    zero_filled = np.where(observed, data, 0)
    moving_mean = uniform_filter1d(zero_filled, width, axis=0) / uniform_filter1d(observed + 1e-12, width, axis=0)
    return observed * (zero_filled - moving_mean)


def sign_correlations(data: Array, rate: float) -> Array:
    """The channels' correlations, from the signs of their samples alone, which bursts and gains do not sway.

    For Gaussian signals the correlation is ``sin(pi / 2 * mean(sign(x) sign(y)))``, by the arcsine law.
    """
    signs = np.sign(high_passed(excerpt(data, SEGMENT_SAMPLES, MOST_SEGMENTS), rate))
    is_flat = np.fmax.reduce(data, axis=0) == np.fmin.reduce(data, axis=0)
    signs[:, is_flat] = 0
    shared_samples = np.abs(signs).T @ np.abs(signs)
    agreement = signs.T @ signs / shared_samples.clip(1)
    np.fill_diagonal(agreement, 1)
    return np.sin(np.pi / 2 * agreement)


def most_correlated(correlation: Array, channel: int, count: int) -> Array:
    """The ``count`` other channels with the largest absolute correlation with ``channel``, the largest first."""
    order = np.argsort(-np.abs(correlation[channel]), kind="stable")
    return order[order != channel][:count]
