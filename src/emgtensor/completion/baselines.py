"""The trivial controls: each channel's mean, and linear interpolation."""

import numpy as np

from emgtensor.completion.result import Completion, channel_means
from emgtensor.core.arrays import Array


def channel_mean(tensor: Array) -> Completion:
    """Every gap (NaN) gets the mean of the observed samples of its channel (axis 1)."""
    return Completion(np.where(np.isnan(tensor), channel_means(tensor), tensor))


def linear_interpolation(tensor: Array) -> Completion:
    """Fill gaps (NaN) with straight lines along time (axis 0), and with the channel's mean at either end."""
    return Completion(interpolate(tensor, hold_ends=False))


def interpolate(data: Array, hold_ends: bool) -> Array:
    """A copy of ``data`` whose gaps (NaN) are filled with straight lines along time (axis 0).

    A gap at either end has no line to follow: it gets the nearest sample if ``hold_ends``, or else the channel's mean.
    """
    series = data.reshape(len(data), -1).T.copy()
    means = np.broadcast_to(channel_means(data), (1, *data.shape[1:])).ravel()
    for values, mean in zip(series, means, strict=True):
        missing = np.isnan(values)
        if missing.all():
            values[:] = mean
        else:
            end_value = None if hold_ends else mean
            values[missing] = np.interp(
                np.flatnonzero(missing), np.flatnonzero(~missing), values[~missing], left=end_value, right=end_value
            )
    return series.T.reshape(data.shape)
