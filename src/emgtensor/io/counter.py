"""What a packet counter says: where rows were lost on the way from the device."""

import re

import numpy as np

from emgtensor.core.arrays import Array

NAME = re.compile(
    r"n?seq\w*|sample[ _]?(?:index|counter|number|no\.?)|(?:packet|package)[ _]?\w*|counter", re.IGNORECASE
)
STEADY = 0.7  # The share of steps that must be the usual one, for a column to be a counter.
MOST_LOST = 10  # Times the rows that arrived. More is a counter that was set anew.


def _cycle(counts: Array, step: float) -> float | None:
    """After how many the counter wraps; None where it falls back from no one value, as one that is restarted does."""
    tops = counts[:-1][np.diff(counts) < 0]
    span = counts.max() - counts.min() + step
    binary = 2 ** np.ceil(np.log2(counts.max() + 1))
    if counts.max() + step >= binary or (len(tops) < 2 and counts.max() >= 0.9 * binary):
        return float(binary)
    return float(span) if len(tops) == 1 or np.mean(tops == counts.max()) >= 0.5 else None


def places_of(counts: Array) -> Array | None:
    """The sample that each row falls on, from 0; None if no row was lost, or this is no counter.

    A counter may wrap, go up in twos, or count packets of several rows.

    >>> places_of(np.array([12, 13, 14, 15, 0, 1, 4, 5, 6])).tolist()
    [0, 1, 2, 3, 4, 5, 8, 9, 10]
    """
    if len(counts) < 5 or not np.array_equal(counts, np.round(counts)) or counts.min() < 0:
        return None
    steps = np.diff(counts)
    changes = np.flatnonzero(steps)
    if len(changes) < 3:
        return None
    step, rows = np.median(steps[changes]), np.median(np.diff(changes))
    if step <= 0 or np.mean(steps[changes] == step) < STEADY:
        return None
    if (steps < 0).any():
        cycle = _cycle(counts, step)
        steps = np.maximum(steps, 0) if cycle is None else steps % cycle
    lost = np.maximum(np.round(steps / step) - 1, 0) * int(rows)
    if not 0 < lost.sum() <= MOST_LOST * len(counts):
        return None
    return np.r_[0, np.cumsum(lost + 1)].astype(int)
