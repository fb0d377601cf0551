"""Sets of neighbouring electrodes."""

import numpy as np

from emgtensor.arrays import Array
from emgtensor.layout import Layout

_BLOCK = [(row, column) for row in range(-2, 3) for column in range(-2, 3) if row or column]
OFFSETS = {
    4: [offset for offset in _BLOCK if abs(offset[0]) + abs(offset[1]) == 1],
    8: [offset for offset in _BLOCK if max(map(abs, offset)) == 1],
    12: [offset for offset in _BLOCK if abs(offset[0]) + abs(offset[1]) <= 2],
    24: _BLOCK,
}


def interior(layout: Layout) -> Array:
    """Whether each channel is off the grid's outer rows and columns."""
    positions = layout.positions
    return ((positions > 0) & (positions < np.array(layout.grid.shape) - 1)).all(axis=1)


def distances(layout: Layout) -> Array:
    """Channels x channels, in electrode spacings."""
    positions = layout.positions
    return np.hypot(*(positions[:, None] - positions).T)
