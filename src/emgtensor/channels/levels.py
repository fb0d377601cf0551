"""A recording's level in short windows, and how alike its channels are."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from emgtensor.core.arrays import Array
from emgtensor.core.compiled import kernel
from emgtensor.core.parallel import Block, equal_blocks, excerpt, parallel_map

WINDOW_SECONDS, WINDOW_SAMPLES = 0.025, 5
PIECE, PIECES, BLOCK_WINDOWS = 2048, 16, 1000


class Levels(NamedTuple):
    """Windows x channels, with NaN where a window holds too little."""

    length: int
    mean: Array
    """What lies below about 15 Hz."""
    power: Array
    """The variance about that: the band of EMG."""
    steps: Array
    """The power of the first difference, which is twice ``power`` in white noise."""


@kernel(nogil=True, error_model="numpy")
def _measure(data: Array, ignored: Array, length: int, found: Array) -> None:
    for window in range(found.shape[1]):
        first, last = window * length, min((window + 1) * length, len(data))
        for channel in range(data.shape[1]):
            count, pairs, origin, total, squares, steps, previous = 0, 0, 0.0, 0.0, 0.0, 0.0, np.nan
            for row in range(first, last):
                value = np.nan if ignored[row, channel] else data[row, channel]
                if not np.isnan(value):
                    origin = origin if count else value  # Keeps a large offset from swamping the variance.
                    count, total, squares = count + 1, total + value - origin, squares + (value - origin) ** 2
                    if not np.isnan(previous):
                        pairs, steps = pairs + 1, steps + (value - previous) ** 2
                previous = value
            if 4 * pairs >= length:
                found[0, window, channel] = origin + total / count
                found[1, window, channel] = (squares - total**2 / count) / (count - 1)
                found[2, window, channel] = steps / pairs


def window_length(rate: float) -> int:
    return max(round(WINDOW_SECONDS * rate), WINDOW_SAMPLES)


def measure_levels(data: Array, ignored: Array, rate: float) -> Levels:
    length = window_length(rate)
    found = np.full((3, -(-len(data) // length), data.shape[1]), np.nan)

    def work(part: Block) -> None:
        rows = slice(part.core.start * length, part.core.stop * length)
        own = np.full(found[:, part.core].shape, np.nan)
        _measure(data[rows], ignored[rows], length, own)
        found[:, part.core] = own

    list(parallel_map(work, equal_blocks(found.shape[1], BLOCK_WINDOWS), "Measuring"))
    return Levels(length, *found)


def high_passed(data: Array, rate: float) -> Array:
    """Less a moving mean, and zero where missing."""
    seen, width = ~np.isnan(data), window_length(rate)
    known = np.where(seen, data, 0)
    return seen * (known - uniform_filter1d(known, width, axis=0) / uniform_filter1d(seen + 1e-12, width, axis=0))


def sign_correlations(data: Array, rate: float) -> Array:
    """The channels' correlations, from the signs of their samples alone, which bursts and gains do not sway."""
    signs = np.sign(high_passed(excerpt(data, PIECE, PIECES), rate))
    signs[:, np.fmax.reduce(data, axis=0) == np.fmin.reduce(data, axis=0)] = 0
    agreement = signs.T @ signs / (np.abs(signs).T @ np.abs(signs)).clip(1)
    np.fill_diagonal(agreement, 1)
    return np.sin(np.pi / 2 * agreement)


def most_correlated(alike: Array, channel: int, count: int) -> Array:
    order = np.argsort(-np.abs(alike[channel]), kind="stable")
    return order[order != channel][:count]
