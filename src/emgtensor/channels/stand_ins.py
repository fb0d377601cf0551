"""Rough values for missing samples, so that gaps do not pass for faults. Nothing returns them to the user."""

import numpy as np

from emgtensor.arrays import Array


def with_stand_ins(data: Array) -> Array:
    """A copy in which each gap holds its prediction from the other channels at that moment."""
    missing = np.isnan(data)
    means = np.nansum(data, axis=0) / (~missing).sum(axis=0).clip(1)
    filled = np.where(missing, 0, data - means)
    spread = np.sqrt((filled**2).sum(axis=0)).clip(1e-300)
    filled /= spread
    for _ in range(4):
        precision = np.linalg.inv(filled.T @ filled + 1e-3 * np.eye(data.shape[1]))
        for channel in np.flatnonzero(missing.any(axis=0)):
            rows = missing[:, channel]
            filled[rows, channel] -= filled[rows] @ precision[channel] / precision[channel, channel]
    return filled * spread + means
