"""The slowly changing amplitude of a signal with gaps."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from emgtensor.core.arrays import Array

FAST, SLOW = 0.03, 0.15  # Seconds.
FEW_CHANNELS = 16  # In a grid, noise in each channel's own course would spoil the close relations between neighbours.


def _local_sum(values: Array, width: int) -> Array:
    once = uniform_filter1d(values.astype(float), width, axis=0, mode="reflect")
    return np.maximum(uniform_filter1d(once, width, axis=0, mode="reflect"), 0) * width


def _local_mean(total: Array, count: Array, width: int, prior: Array | float, weight: float) -> Array:
    """Where few samples are observed, the mean leans on the ``prior``, which counts as ``weight`` samples."""
    return (_local_sum(total, width) + weight * prior) / (_local_sum(count, width) + weight)


def common_amplitude(centred: Array, seen: Array, rate: float) -> Array:
    """Local RMS over all channels, as samples x 1, of a signal that is zero where not ``seen``."""
    total, count, width = (centred**2).sum(axis=1), seen.sum(axis=1), max(round(FAST * rate), 15)
    wide = _local_mean(total, count, 4 * width, total.sum() / max(count.sum(), 1), 0.01)
    return np.sqrt(_local_mean(total, count, width, wide, 4) + 1e-8 * wide.mean() + 1e-200)[:, None]


def levelled(drawn: Array, seen: Array, rate: float) -> Array:
    """``drawn`` values of about unit variance, with those in the gaps scaled to the power of the observed ones nearby.

    One model serves burst and rest alike, and would otherwise misjudge the one whose spectrum it fits less well.
    """
    width = max(round(SLOW * rate), 75)
    observed, filled = (_local_mean(drawn**2 * part, part, width, 1.0, 1) for part in (seen, ~seen))
    support = np.minimum(_local_sum(seen, width), _local_sum(~seen, width))
    factor = (observed / filled) ** (0.5 * support / (support + 10))
    return np.where(seen, drawn, drawn * factor / factor.clip(0.97, 1.03))  # A smaller difference is chance.


def amplitude(centred: Array, seen: Array, rate: float) -> Array:
    """Local RMS of each channel: a fast course common to all, times a slow one of its own."""
    level = np.sqrt((centred**2).sum(axis=0) / np.maximum(seen.sum(axis=0), 1)) + 1e-100
    common = level * common_amplitude(centred / level, seen, rate)
    power = (centred / common) ** 2
    usual = power.sum(axis=0) / np.maximum(seen.sum(axis=0), 1) + 1e-12
    if seen.shape[1] > FEW_CHANNELS:
        return common * np.sqrt(usual)
    return common * np.sqrt(_local_mean(power, seen, max(round(SLOW * rate), 75), usual, 3))
