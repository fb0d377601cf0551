"""The geometry of an electrode grid, and whether a layout describes the recording."""

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.layout import Layout

_FIVE_BY_FIVE = [(row, column) for row in range(-2, 3) for column in range(-2, 3) if (row, column) != (0, 0)]
# The (row, column) offsets of a neighbourhood, by its size: 4 and 12 are diamonds, 8 and 24 squares.
OFFSETS = {
    4: [(row, column) for row, column in _FIVE_BY_FIVE if abs(row) + abs(column) == 1],
    8: [(row, column) for row, column in _FIVE_BY_FIVE if max(abs(row), abs(column)) == 1],
    12: [(row, column) for row, column in _FIVE_BY_FIVE if abs(row) + abs(column) <= 2],
    24: _FIVE_BY_FIVE,
}

DISTANT_SPACINGS = 3  # Electrodes at least this far from each other are a distant pair.
FEWEST_PAIRS = 20  # Adjacent ones, and distant ones, to test the wiring.
ADJACENT_WINS = 0.7  # The share of comparisons in which the adjacent pair must be the more correlated.
MISWIRED = "Neighbours are no more alike than distant channels: the layout may not match the wiring. Check its order."


def interior(layout: Layout) -> Array:
    """Whether each channel is off the grid's outer rows and columns."""
    last_position = np.array(layout.grid.shape) - 1
    positions = layout.positions
    return ((positions > 0) & (positions < last_position)).all(axis=1)


def distances(layout: Layout) -> Array:
    """The distance between every two electrodes: channels x channels, in electrode spacings."""
    positions = layout.positions
    return np.hypot(*(positions[:, None] - positions).T)


def correlations(covariance: Array) -> Array:
    """The absolute correlations of a covariance matrix; 0 for a channel without variance."""
    deviations = np.sqrt(covariance.diagonal().clip(1e-300))
    return np.abs(covariance / deviations / deviations[:, None])


def matches_wiring(correlation: Array, layout: Layout, good: Array | None = None) -> bool:
    """Whether adjacent electrodes are mostly more correlated than distant ones. True if the grid is too small to tell.

    Only the channels of the mask ``good`` count, if there is one.
    """
    distance = distances(layout)
    if good is not None:
        distance = np.where(good & good[:, None], distance, 0)
    adjacent = correlation[distance == 1]
    distant = np.sort(correlation[distance >= DISTANT_SPACINGS])
    if min(len(adjacent), len(distant)) < FEWEST_PAIRS:
        return True
    # For each adjacent pair, the number of distant pairs that are less correlated.
    distant_pairs_beaten = np.searchsorted(distant, adjacent)
    return bool(distant_pairs_beaten.mean() >= ADJACENT_WINS * len(distant))
