"""The NMI detector, as described by Farago and Chan (2023), doi:10.3390/s23104759, who compare theirs with it.

It flags a channel that shares little information with the others. With H the entropy of the binned samples, the
normalised mutual information (NMI) of two channels is ``(H(x) + H(y) - H(x, y)) / sqrt(H(x) H(y))``.
"""

from typing import NamedTuple

import numpy as np

from emgtensor.channels.neighbours import interior
from emgtensor.channels.result import BadChannels, flag_channels
from emgtensor.core.arrays import Array
from emgtensor.core.compiled import kernel
from emgtensor.core.layout import Layout

INTERACTIONS = 5  # A channel's level is the NMI that this many other channels exceed.
DEVIATIONS = 2  # Standard deviations below the median level, from which a channel is flagged.


class Entropies(NamedTuple):
    """The joint entropies of all channels, and what is needed to update those of a few."""

    joint: Array
    """Channels x channels, in nats. The diagonal holds the entropy of each channel alone."""
    codes: Array
    """Channels x samples: the histogram bin of each sample."""
    count_log_count: Array
    """A table of ``n log n``, for every count that a bin can have."""


@kernel()
def _fill_joint_entropies(codes: Array, rows: Array, bins: int, count_log_count: Array, entropies: Array) -> None:
    """Fill the given rows, and the same columns, of ``entropies``."""
    channels, samples = codes.shape
    histogram = np.zeros(bins * bins, np.uint32)
    offsets = np.zeros(samples, np.uint32)
    is_filled = np.zeros(channels, np.uint32)
    for first in rows:
        for sample in range(samples):
            offsets[sample] = codes[first, sample] * bins
        for second in range(channels):
            if is_filled[second]:
                continue
            histogram.fill(0)
            for sample in range(samples):
                histogram[offsets[sample] + codes[second, sample]] += 1
            total = 0.0
            for count in histogram:
                total += count_log_count[count]
            entropy = np.log(samples) - total / samples
            entropies[first, second] = entropy
            entropies[second, first] = entropy
        is_filled[first] = 1


def _quantise(data: Array, bins: int) -> Array:
    """Channels x samples: the bin of each sample, with equal bins across each channel's range."""
    span = np.ptp(data, axis=0)
    scaled = (data - data.min(axis=0)) / np.where(span > 0, span, 1) * bins
    return np.ascontiguousarray(scaled.clip(max=bins - 1).T, dtype=np.uint8)


def measure(
    data: Array, rate: float, changed: Array | None = None, previous: Entropies | None = None, bins: int = 32
) -> Entropies:
    """The channels' joint entropies. Given the ``previous`` ones, only the ``changed`` channels' are computed."""
    if previous is None or changed is None:
        channel_count = data.shape[1]
        changed = np.arange(channel_count)
        joint = np.zeros((channel_count, channel_count))
        codes = _quantise(data, bins)
        counts = np.arange(len(data) + 1)
        count_log_count = counts * np.log(counts.clip(1))
    else:
        joint = previous.joint.copy()
        codes = previous.codes.copy()
        codes[changed] = _quantise(data[:, changed], bins)
        count_log_count = previous.count_log_count
    _fill_joint_entropies(codes, np.asarray(changed, dtype=np.int64), bins, count_log_count, joint)
    return Entropies(joint, codes, count_log_count)


def normalised_mutual_information(joint_entropies: Array) -> Array:
    """Channels x channels: the mutual information over the geometric mean of the two channels' entropies."""
    marginal = joint_entropies.diagonal().clip(0)
    mutual_information = marginal[:, None] + marginal - joint_entropies
    return mutual_information / np.sqrt(marginal[:, None] * marginal).clip(1e-6)


def decide(
    measured: Entropies,
    layout: Layout,
    nmi_statistics: str = "all",
    nmi_interactions: int = INTERACTIONS,
    borders: bool = False,
) -> BadChannels:
    """Flag a channel whose level lies two deviations below the median of ``"all"`` channels, or of the ``"judged"``.

    Its level is the NMI that only ``nmi_interactions`` other channels exceed. The grid's border is judged only with
    ``borders``.
    """
    judged = interior(layout) | borders
    nmi = normalised_mutual_information(measured.joint)
    np.fill_diagonal(nmi, -np.inf)
    levels = np.sort(nmi, axis=1)[:, -nmi_interactions - 1]
    reference_levels = levels if nmi_statistics == "all" else levels[judged]
    shortfall = np.median(reference_levels) - levels
    threshold = max(DEVIATIONS * reference_levels.std(ddof=1), 1e-12)
    scores = judged * shortfall / threshold  # 0 outside the mask.
    return flag_channels({"little shared information": scores})
