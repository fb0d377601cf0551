"""The paper's first rival: rules on low-frequency power, mains power and local RMS."""

import numpy as np
from scipy import fft

from emgtensor.channels.neighbours import interior
from emgtensor.channels.result import BadChannels, flag
from emgtensor.core.arrays import Array
from emgtensor.core.layout import Layout

K_LOW, K_RMS, K_LINE = 3, 3, 2.5
LOCAL_SETS = [(-1, 0), (1, 0), (-1, -1), (1, 1), (-1, 1), (1, -1)]  # Along the fibres, then the two diagonals.


def measure(
    data: Array, rate: float, changed: Array | None = None, previous: Array | None = None, mains: float = 50
) -> Array:
    """For each channel: its shares of power in 0-12 Hz and at four mains harmonics, and its RMS.

    Spectra are Welch's, from Hann windows of 1 s that overlap by half. Given the ``previous`` measures, only the
    ``changed`` channels' are made again.
    """
    if previous is not None:
        measured = previous.copy()
        measured[changed] = measure(data[:, changed], rate, mains=mains)
        return measured
    length = min(round(rate), len(data))
    segments = np.lib.stride_tricks.sliding_window_view(data.T, length, axis=1)[:, :: length - length // 2]
    window = np.hanning(length + 1)[:-1]
    power = (np.abs(fft.rfft((segments - segments.mean(axis=2, keepdims=True)) * window)) ** 2).sum(axis=1)
    power[:, 1 : (length + 1) // 2] *= 2
    harmonics = np.round(mains * np.arange(1, 5) * length / rate).astype(int)
    parts = power[:, fft.rfftfreq(length, 1 / rate) <= 12], power[:, harmonics[harmonics < power.shape[1]]]
    shares = [part.sum(axis=1) / np.maximum(power.sum(axis=1), 1e-300) for part in parts]
    return np.column_stack([*shares, np.sqrt(np.mean(data**2, axis=0))])


def _rms_limits(
    rms: Array, layout: Layout, judged: Array, limits: str, high: str, with_self: bool
) -> tuple[Array, Array]:
    neighbours = layout.neighbours(LOCAL_SETS)
    sets = np.where(neighbours >= 0, rms[neighbours], np.nan).reshape(-1, 3, 2)
    if with_self:
        sets = np.concatenate([sets, np.broadcast_to(rms[:, None, None], (len(rms), 3, 1))], axis=2)
    means, deviations = sets.mean(axis=2), sets.std(axis=2, ddof=1)  # NaN where a set is not whole.
    if limits == "array":
        whole = judged[:, None] & ~np.isnan(means)
        means, deviations = (
            np.ma.array(each, mask=~whole).mean(axis=0).filled(np.nan)[None] for each in (means, deviations)
        )
    spread = K_RMS * np.fmax.reduce(deviations, axis=1)
    return np.fmin.reduce(means, axis=1) - spread, (np.fmax if high == "max" else np.fmin).reduce(
        means, axis=1
    ) + spread


def decide(
    measured: Array,
    layout: Layout,
    rms_limits: str = "array",
    rms_high: str = "min",
    rms_with_self: bool = True,
    borders: bool = False,
) -> BadChannels:
    """The defaults are the paper's equations as printed.

    They carry no channel index, so the local sets' means and deviations are averaged into one pair of limits for the
    ``"array"``. Limits for each ``"channel"`` can fire only if its sets leave it out. ``rms_high`` is how the upper
    limit joins the three directions' means.
    """
    judged = interior(layout) | borders
    shares, rms = measured[:, :2], measured[:, 2]
    lower, upper = np.percentile(shares[judged], [25, 75], axis=0)
    usual = judged & ((shares >= lower - 1.5 * (upper - lower)) & (shares <= upper + 1.5 * (upper - lower))).all(axis=1)
    lower, median, upper = np.percentile(shares[usual], [25, 50, 75], axis=0)
    limits = np.array([K_LOW, K_LINE]) * (median + 1.5 * (upper - lower))

    low, high = _rms_limits(rms, layout, judged, rms_limits, rms_high, rms_with_self)
    with np.errstate(divide="ignore", invalid="ignore"):
        checks = {"motion artefact": shares[:, 0] / limits[0], "mains": shares[:, 1] / limits[1]}
        checks |= {"low RMS": low / rms, "high RMS": rms / high}
    return flag({reason: np.where(judged, ratio, 0) for reason, ratio in checks.items()})
