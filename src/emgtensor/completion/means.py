"""The level of each channel."""

import numpy as np

from emgtensor.arrays import Array


def channel_means(data: Array) -> Array:
    """The mean of each channel's (axis 1) observed samples, shaped to broadcast; the overall mean where it has none."""
    seen = ~np.isnan(data)
    axes = (0, *range(2, data.ndim))
    sums, counts = np.where(seen, data, 0).sum(axis=axes, keepdims=True), seen.sum(axis=axes, keepdims=True)
    return np.where(counts > 0, sums / np.maximum(counts, 1), sums.sum() / max(counts.sum(), 1))
