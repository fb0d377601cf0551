"""A control: straight lines across the gaps of each channel."""

import numpy as np

from emgtensor.arrays import Array
from emgtensor.completion.means import channel_means
from emgtensor.completion.result import Completion


def complete(tensor: Array) -> Completion:
    """Interpolate along time. A gap at either end has no line to follow, and gets the channel mean."""
    series = tensor.reshape(len(tensor), -1).T.copy()
    means = np.broadcast_to(channel_means(tensor), (1, *tensor.shape[1:])).ravel()
    for values, mean in zip(series, means, strict=True):
        missing = np.isnan(values)
        if missing.all():
            values[:] = mean
        else:
            values[missing] = np.interp(np.flatnonzero(missing), np.flatnonzero(~missing), values[~missing], mean, mean)
    return Completion(series.T.reshape(tensor.shape))
