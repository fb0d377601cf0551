"""Sets of neighbouring electrodes, and whether a layout describes the recording."""

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.layout import Layout

_BLOCK = [(row, column) for row in range(-2, 3) for column in range(-2, 3) if row or column]
OFFSETS = {
    4: [offset for offset in _BLOCK if abs(offset[0]) + abs(offset[1]) == 1],
    8: [offset for offset in _BLOCK if max(map(abs, offset)) == 1],
    12: [offset for offset in _BLOCK if abs(offset[0]) + abs(offset[1]) <= 2],
    24: _BLOCK,
}


DISTANT, FEWEST_PAIRS, MOSTLY = 3, 20, 0.7  # Spacings; pairs of each kind; and the share of comparisons.
MISWIRED = "Neighbours are no more alike than distant channels: the layout may not match the wiring. Check its order."


def correlations(covariance: Array) -> Array:
    """In absolute value; 0 for a channel without variance."""
    spread = np.sqrt(covariance.diagonal().clip(1e-300))
    return np.abs(covariance / spread / spread[:, None])


def matches_wiring(alike: Array, layout: Layout, sound: Array | None = None) -> bool:
    """Whether an adjacent pair is mostly more alike than a distant one. True where a grid is too small to tell."""
    apart = distances(layout)
    if sound is not None:
        apart = np.where(sound & sound[:, None], apart, 0)
    adjacent, distant = alike[apart == 1], np.sort(alike[apart >= DISTANT])
    if min(len(adjacent), len(distant)) < FEWEST_PAIRS:
        return True
    return bool(np.searchsorted(distant, adjacent).mean() >= MOSTLY * len(distant))


def interior(layout: Layout) -> Array:
    """Whether each channel is off the grid's outer rows and columns."""
    positions = layout.positions
    return ((positions > 0) & (positions < np.array(layout.grid.shape) - 1)).all(axis=1)


def distances(layout: Layout) -> Array:
    """Channels x channels, in electrode spacings."""
    positions = layout.positions
    return np.hypot(*(positions[:, None] - positions).T)
