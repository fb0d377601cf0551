"""What the completion methods share: their result, and each channel's mean."""

from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array


def channel_means(data: Array) -> Array:
    """The mean of each channel's (axis 1) observed samples, shaped to broadcast; the overall mean where it has none."""
    seen = ~np.isnan(data)
    axes = (0, *range(2, data.ndim))
    sums, counts = np.where(seen, data, 0).sum(axis=axes, keepdims=True), seen.sum(axis=axes, keepdims=True)
    return np.where(counts > 0, sums / np.maximum(counts, 1), sums.sum() / max(counts.sum(), 1))


class Completion(NamedTuple):
    """A method's estimate of the whole tensor. The decompositions also replace the observed entries."""

    estimate: Array
    converged: bool = True
    expected_errors: tuple[float, ...] = ()
    """The gap error that the method expects in each movement, if it can tell."""
