"""What a column's own samples say about it."""

import numpy as np

from emgtensor.core.arrays import Array

FEWEST = 20  # Samples, to judge by.
RISING = 0.97  # The share of a clock's or counter's changes that go up. It falls where it wraps.
STEADY = 0.8  # The share of a counter's steps that are all the same.
CHANGES, LEVELS = 0.06, 64  # A column of labels changes at fewer of its samples, and has fewer values.
SMOOTHER = 30  # How many times less a column changes from sample to sample than the others, for its size.
CONSTANT, LABELS = "it is constant", "it holds a few whole numbers for long, as labels do"


def objection(values: Array) -> str | None:
    """Why these cannot be samples of EMG, if they cannot."""
    values = values[~np.isnan(values)]
    if len(values) < FEWEST:
        return None
    steps = np.diff(values)
    changes = steps[steps != 0]
    if not len(changes):
        return CONSTANT
    whole = np.array_equal(values, np.round(values))
    if whole and len(changes) <= CHANGES * len(values) and len(np.unique(values)) <= LEVELS:
        return LABELS
    if len(changes) > 2 and (np.mean(changes > 0) >= RISING or np.mean(changes == abs(np.median(changes))) >= STEADY):
        return "it rises steadily, as a clock or counter does"
    return None


def far_smoother(data: Array) -> Array:
    """Which columns are slow beside the roughest, as a force or an angle is beside raw EMG."""
    if len(data) < FEWEST:
        return np.zeros(data.shape[1], bool)
    known = np.ma.masked_invalid(data)
    roughness = (np.ma.var(known[1:] - known[:-1], axis=0) / np.ma.var(known, axis=0)).filled(np.nan)
    return roughness * SMOOTHER < np.fmax.reduce(roughness)
