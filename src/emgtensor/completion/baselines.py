"""The trivial controls: each channel's mean, and linear interpolation."""

import numpy as np

from emgtensor.completion.result import Completion, channel_means
from emgtensor.core.arrays import Array


def channel_mean(tensor: Array) -> Completion:
    return Completion(np.where(np.isnan(tensor), channel_means(tensor), tensor))


def interpolate(data: Array, hold_ends: bool) -> Array:
    """Along time. A gap at either end has no line to follow: it holds the nearest sample, or gets the channel mean."""
    series = data.reshape(len(data), -1).T.copy()
    means = np.broadcast_to(channel_means(data), (1, *data.shape[1:])).ravel()
    for values, mean in zip(series, means, strict=True):
        missing, end = np.isnan(values), None if hold_ends else mean
        if missing.all():
            values[:] = mean
        else:
            values[missing] = np.interp(np.flatnonzero(missing), np.flatnonzero(~missing), values[~missing], end, end)
    return series.T.reshape(data.shape)


def linear_interpolation(tensor: Array) -> Completion:
    return Completion(interpolate(tensor, hold_ends=False))
