"""What the completion methods share: their result, and each channel's mean."""

from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array


class Completion(NamedTuple):
    """What a completion method returns.

    Attributes:
        estimate: The whole tensor. The decompositions also replace the observed entries.
        converged: False if a limit stopped the method's solver before its tolerance was met.
        expected_errors: The gap error that the method expects in each movement, if it can tell.
    """

    estimate: Array
    converged: bool = True
    expected_errors: tuple[float, ...] = ()


def channel_means(data: Array) -> Array:
    """The mean of each channel's (axis 1) observed samples, shaped to broadcast; the overall mean where it has none."""
    observed = ~np.isnan(data)
    other_axes = (0, *range(2, data.ndim))
    sums = np.where(observed, data, 0).sum(axis=other_axes, keepdims=True)
    counts = observed.sum(axis=other_axes, keepdims=True)
    overall_mean = sums.sum() / max(counts.sum(), 1)
    return np.where(counts > 0, sums / np.maximum(counts, 1), overall_mean)
