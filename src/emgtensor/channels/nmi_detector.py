"""The paper's second rival: a channel that shares little information with the others."""

import numpy as np

from emgtensor.channels.neighbours import interior
from emgtensor.channels.result import BadChannels, flag
from emgtensor.core.arrays import Array
from emgtensor.core.compiled import kernel
from emgtensor.core.layout import Layout

INTERACTIONS, DEVIATIONS = 5, 2


@kernel()
def _joint_entropies(codes: Array, rows: Array, bins: int, count_log_count: Array, entropies: Array) -> None:
    """Fill the given rows, and the same columns, of ``entropies``. The diagonal holds each channel's own entropy."""
    channels, samples = codes.shape
    counts, offsets = np.zeros(bins * bins, np.uint32), np.zeros(samples, np.uint32)
    done = np.zeros(channels, np.uint32)
    for i in rows:
        for t in range(samples):
            offsets[t] = codes[i, t] * bins
        for j in range(channels):
            if done[j]:
                continue
            counts.fill(0)
            for t in range(samples):
                counts[offsets[t] + codes[j, t]] += 1
            total = 0.0
            for count in counts:
                total += count_log_count[count]
            entropies[i, j] = entropies[j, i] = np.log(samples) - total / samples
        done[i] = 1


def _quantise(data: Array, bins: int) -> Array:
    span = np.ptp(data, axis=0)
    scaled = (data - data.min(axis=0)) / np.where(span > 0, span, 1) * bins
    return np.ascontiguousarray(scaled.clip(max=bins - 1).T, dtype=np.uint8)


def measure(
    data: Array, rate: float, changed: Array | None = None, previous: tuple[Array, ...] | None = None, bins: int = 32
) -> tuple[Array, ...]:
    """Joint entropies from equal-width bins, and what lets a later call make only the ``changed`` channels' again."""
    if previous is None or changed is None:
        counts = np.arange(len(data) + 1)
        entropies, codes = np.zeros((data.shape[1],) * 2), _quantise(data, bins)
        table, changed = counts * np.log(counts.clip(1)), np.arange(data.shape[1])
    else:
        entropies, codes, table = previous[0].copy(), previous[1].copy(), previous[2]
        codes[changed] = _quantise(data[:, changed], bins)
    _joint_entropies(codes, np.asarray(changed, dtype=np.int64), bins, table, entropies)
    return entropies, codes, table


def mutual_information(entropies: Array) -> Array:
    """Normalised by the geometric mean of the two entropies."""
    own = entropies.diagonal().clip(0)
    return (own[:, None] + own - entropies) / np.sqrt(own[:, None] * own).clip(1e-6)


def decide(
    measured: tuple[Array, ...],
    layout: Layout,
    nmi_statistics: str = "all",
    nmi_interactions: int = INTERACTIONS,
    borders: bool = False,
) -> BadChannels:
    """Flag a channel whose level lies two deviations below the median of ``"all"`` channels, or of the ``"judged"``.

    Its level is the NMI that only ``nmi_interactions`` other channels exceed.
    """
    judged, shared = interior(layout) | borders, mutual_information(measured[0])
    np.fill_diagonal(shared, -np.inf)
    level = np.sort(shared, axis=1)[:, -nmi_interactions - 1]
    peers = level if nmi_statistics == "all" else level[judged]
    limit = max(DEVIATIONS * peers.std(ddof=1), 1e-12)
    return flag({"little shared information": judged * (np.median(peers) - level) / limit})
