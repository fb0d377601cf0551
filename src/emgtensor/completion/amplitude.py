"""The slowly changing amplitude of a signal with gaps. Signals are samples x channels, and zero in their gaps."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from emgtensor.core.arrays import Array

FAST_SECONDS = 0.03  # The smoothing of the amplitude that all channels share.
SLOW_SECONDS = 0.15  # The smoothing of a single channel's amplitude.
MIN_FAST_SAMPLES = 15
MIN_SLOW_SAMPLES = 75
MAX_SEPARATE_CHANNELS = 16  # In a grid, noise in each channel's amplitude would spoil the relations between neighbours.
CHANCE_GAINS = (0.97, 1.03)  # A difference in amplitude within this range is put down to chance.


def local_amplitude(centred: Array, observed: Array, rate: float) -> Array:
    """Local RMS of each channel: a fast course common to all, times a slow one of its own.

    ``centred`` and the result are samples x channels. ``centred`` has no offset, and is zero where not ``observed``. In
    a large grid, each channel's own part is a constant.
    """
    counts = np.maximum(observed.sum(axis=0), 1)
    channel_rms = np.sqrt((centred**2).sum(axis=0) / counts) + 1e-100
    common = channel_rms * common_amplitude(centred / channel_rms, observed, rate)
    relative_power = (centred / common) ** 2
    mean_power = relative_power.sum(axis=0) / counts + 1e-12
    if observed.shape[1] > MAX_SEPARATE_CHANNELS:
        return common * np.sqrt(mean_power)
    local_power = _local_mean(relative_power, observed, _slow_width(rate), prior=mean_power, prior_samples=3)
    return common * np.sqrt(local_power)


def common_amplitude(centred: Array, observed: Array, rate: float) -> Array:
    """Local RMS over all channels, as samples x 1. ``centred`` is samples x channels, zero where not ``observed``."""
    energy = (centred**2).sum(axis=1)
    counts = observed.sum(axis=1)
    width = max(round(FAST_SECONDS * rate), MIN_FAST_SAMPLES)
    overall_power = energy.sum() / max(counts.sum(), 1)
    # Where few samples are observed, the power falls back on a wider window, and that on the whole signal.
    coarse_power = _local_mean(energy, counts, 4 * width, prior=overall_power, prior_samples=0.01)
    power = _local_mean(energy, counts, width, prior=coarse_power, prior_samples=4)
    return np.sqrt(power + 1e-8 * coarse_power.mean() + 1e-200)[:, None]


def match_local_power(drawn: Array, observed: Array, rate: float) -> Array:
    """``drawn``, with the values in its gaps scaled to the power of the observed ones nearby.

    ``drawn`` is samples x channels of about unit variance, whose gaps hold a random draw from an autoregressive model.
    One model serves burst and rest alike, and would otherwise misjudge the one whose spectrum it fits less well.
    """
    width = _slow_width(rate)
    missing = ~observed
    observed_power = _local_mean(drawn**2 * observed, observed, width, prior=1.0, prior_samples=1)
    filled_power = _local_mean(drawn**2 * missing, missing, width, prior=1.0, prior_samples=1)
    # The gain shrinks towards 1 where either power rests on few samples.
    support = np.minimum(_local_sum(observed, width), _local_sum(missing, width))
    gain = (observed_power / filled_power) ** (0.5 * support / (support + 10))
    # Only the part of the gain that lies beyond the range of chance is applied.
    return np.where(observed, drawn, drawn * gain / gain.clip(*CHANCE_GAINS))


def _slow_width(rate: float) -> int:
    """The number of samples over which a single channel's amplitude is smoothed."""
    return max(round(SLOW_SECONDS * rate), MIN_SLOW_SAMPLES)


def _local_sum(values: Array, width: int) -> Array:
    """A moving sum along time, under a triangular window whose weights add up to ``width``."""
    smoothed = uniform_filter1d(values.astype(float), width, axis=0, mode="reflect")
    return np.maximum(uniform_filter1d(smoothed, width, axis=0, mode="reflect"), 0) * width


def _local_mean(totals: Array, counts: Array, width: int, prior: Array | float, prior_samples: float) -> Array:
    """A moving ``totals / counts`` along time, over about ``width`` samples.

    The ``prior`` counts as ``prior_samples`` more observations, so it takes over where few samples are observed.
    """
    return (_local_sum(totals, width) + prior_samples * prior) / (_local_sum(counts, width) + prior_samples)
