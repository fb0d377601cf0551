"""The RMS detector, as described by Farago and Chan (2023), doi:10.3390/s23104759, who compare theirs with it.

A channel is flagged if its share of low-frequency or of mains power exceeds ``k (median + 1.5 IQR)`` of the channels
that are no outliers, or if its RMS lies more than ``k`` local standard deviations from the local mean.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from emgtensor.channels.neighbours import interior
from emgtensor.channels.result import BadChannels, flag_channels
from emgtensor.core.arrays import Array
from emgtensor.core.layout import Layout

K_LOW = 3  # The paper's factor k for low-frequency power,
K_LINE = 2.5  # for mains power,
K_RMS = 3  # and for RMS.
LOW_HERTZ = 12  # The top of the low-frequency band.
HARMONICS = 4  # Of the mains, with the fundamental.
FENCE = 1.5  # Interquartile ranges (IQR).
LOCAL_SETS = [(-1, 0), (1, 0), (-1, -1), (1, 1), (-1, 1), (1, -1)]  # Along the fibres, then the two diagonals.


def _welch_power(data: Array, length: int) -> Array:
    """Welch's one-sided spectrum up to a factor, channels x frequencies, from Hann windows that overlap by half."""
    hop = length - length // 2
    segments = sliding_window_view(data.T, length, axis=1)[:, ::hop]
    window = np.hanning(length + 1)[:-1]
    tapered = (segments - segments.mean(axis=2, keepdims=True)) * window
    power = (np.abs(fft.rfft(tapered)) ** 2).sum(axis=1)
    power[:, 1 : (length + 1) // 2] *= 2
    return power


def measure(
    data: Array, rate: float, changed: Array | None = None, previous: Array | None = None, mains: float = 50
) -> Array:
    """Channels x 3: the share of power in 0-12 Hz, the share at four mains harmonics, and the RMS.

    Spectra come from windows of 1 s. Given the ``previous`` measures, only the ``changed`` channels' are computed.
    """
    if previous is not None:
        measured = previous.copy()
        measured[changed] = measure(data[:, changed], rate, mains=mains)
        return measured
    length = min(round(rate), len(data))
    power = _welch_power(data, length)
    low_bins = fft.rfftfreq(length, 1 / rate) <= LOW_HERTZ
    mains_bins = np.round(mains * np.arange(1, HARMONICS + 1) * length / rate).astype(int)
    mains_bins = mains_bins[mains_bins < power.shape[1]]

    total_power = np.maximum(power.sum(axis=1), 1e-300)
    low_share = power[:, low_bins].sum(axis=1) / total_power
    mains_share = power[:, mains_bins].sum(axis=1) / total_power
    rms = np.sqrt(np.mean(data**2, axis=0))
    return np.column_stack([low_share, mains_share, rms])


def _share_thresholds(shares: Array, judged: Array) -> Array:
    """The thresholds of the low-frequency and the mains share, from the channels that are outliers in neither."""
    lower, upper = np.percentile(shares[judged], [25, 75], axis=0)
    fence = FENCE * (upper - lower)
    within_fences = ((shares >= lower - fence) & (shares <= upper + fence)).all(axis=1)
    lower, median, upper = np.percentile(shares[judged & within_fences], [25, 50, 75], axis=0)
    return np.array([K_LOW, K_LINE]) * (median + FENCE * (upper - lower))


def _mean_over_channels(values: Array, counted: Array) -> Array:
    """The mean of the ``counted`` values in each column, as one row. NaN where none counts."""
    return np.ma.array(values, mask=~counted).mean(axis=0).filled(np.nan)[None]


def _rms_thresholds(
    rms: Array, layout: Layout, judged: Array, rms_limits: str, rms_high: str, rms_with_self: bool
) -> tuple[Array, Array]:
    """The lowest and the highest RMS allowed, for each channel or once for the array. ``decide`` has the options."""
    neighbours = layout.neighbours(LOCAL_SETS)
    local_sets = np.where(neighbours >= 0, rms[neighbours], np.nan).reshape(-1, 3, 2)  # Channels x directions x sides.
    if rms_with_self:
        centres = np.broadcast_to(rms[:, None, None], (len(rms), 3, 1))
        local_sets = np.concatenate([local_sets, centres], axis=2)
    means = local_sets.mean(axis=2)  # NaN where a set is incomplete.
    deviations = local_sets.std(axis=2, ddof=1)
    if rms_limits == "array":
        complete = judged[:, None] & ~np.isnan(means)
        means = _mean_over_channels(means, complete)
        deviations = _mean_over_channels(deviations, complete)

    margin = K_RMS * np.fmax.reduce(deviations, axis=1)
    smallest_mean = np.fmin.reduce(means, axis=1)
    upper_mean = np.fmax.reduce(means, axis=1) if rms_high == "max" else smallest_mean
    return smallest_mean - margin, upper_mean + margin


def decide(
    measured: Array,
    layout: Layout,
    rms_limits: str = "array",
    rms_high: str = "min",
    rms_with_self: bool = True,
    borders: bool = False,
) -> BadChannels:
    """Flag the channels whose measures pass a threshold. The defaults are the paper's equations as published.

    Args:
        measured: The result of ``measure``.
        layout: The electrode grid.
        rms_limits: The equations carry no channel index, so the local sets' means and deviations are averaged into one
            pair of thresholds for the ``"array"``. A pair for each ``"channel"`` can flag it only if its sets leave
            it out.
        rms_high: Whether the upper threshold starts from the ``"min"`` or the ``"max"`` of the three directions' means.
        rms_with_self: Whether a local set holds the channel itself beside its two neighbours.
        borders: Whether the grid's border is judged too.
    """
    judged = interior(layout) | borders
    shares = measured[:, :2]
    rms = measured[:, 2]
    low_threshold, mains_threshold = _share_thresholds(shares, judged)
    lowest_rms, highest_rms = _rms_thresholds(rms, layout, judged, rms_limits, rms_high, rms_with_self)
    with np.errstate(divide="ignore", invalid="ignore"):
        checks = {
            "motion artefact": shares[:, 0] / low_threshold,
            "mains": shares[:, 1] / mains_threshold,
            "low RMS": lowest_rms / rms,
            "high RMS": rms / highest_rms,
        }
    return flag_channels({reason: np.where(judged, score, 0) for reason, score in checks.items()})
