"""Where the electrodes of a grid sit."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError, check_choice


@dataclass(frozen=True, eq=False)
class Layout:
    """The electrode grid of a high-density surface EMG recording. ``len(layout)`` is its number of channels.

    Attributes:
        grid: Rows x columns of channel indexes from 0, with -1 where there is no electrode. Muscle fibres are taken to
            run down the columns.

    Raises:
        InputError: Unless the grid lists every channel exactly once.

    Examples:
        >>> import emgtensor as et
        >>> len(et.Layout([[-1, 0], [1, 2]]))
        3
    """

    grid: Array

    def __post_init__(self) -> None:
        grid = np.array(self.grid)
        _check_grid(grid)
        object.__setattr__(self, "grid", grid.astype(int))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Layout) and np.array_equal(self.grid, other.grid)

    def __len__(self) -> int:
        return int(self.grid.max()) + 1

    @property
    def positions(self) -> Array:
        """Where each channel's electrode is.

        Returns:
            Channels x 2: the row and the column, from 0.

        Examples:
            >>> import emgtensor as et
            >>> et.Layout([[-1, 0], [1, 2]]).positions.tolist()
            [[0, 1], [1, 0], [1, 1]]
        """
        cells = np.argwhere(self.grid >= 0)
        return cells[np.argsort(self.grid[self.grid >= 0])]

    def neighbours(self, offsets: list[tuple[int, int]]) -> Array:
        """Find the channel at each offset from each channel.

        Args:
            offsets: Steps on the grid as (rows, columns); ``(1, 0)`` is the next electrode down the column.

        Returns:
            Channels x offsets of channel indexes, with -1 where there is no electrode.

        Examples:
            >>> import emgtensor as et
            >>> et.Layout([[-1, 0], [1, 2]]).neighbours([(1, 0), (0, 1)]).tolist()
            [[2, -1], [-1, 2], [-1, -1]]
        """
        margin = int(np.abs(offsets).max())
        padded_grid = np.pad(self.grid, margin, constant_values=-1)
        cells = self.positions[:, None] + np.array(offsets) + margin
        return padded_grid[cells[..., 0], cells[..., 1]]


def _check_grid(grid: Array) -> None:
    """Raise InputError unless ``grid`` is a table that holds each channel index once, and otherwise -1."""
    if grid.ndim != 2 or grid.dtype.kind not in "iu" or not (grid >= 0).any() or (grid < -1).any():
        raise InputError("A layout is rows x columns of whole channel indexes, with -1 where there is no electrode.")
    counts = Counter((grid[grid >= 0] + 1).tolist())
    faults = {
        "listed more than once": [number for number, count in counts.items() if count > 1],
        "left out": [number for number in range(1, counts.total() + 1) if number not in counts],
    }
    clauses = [f"channel {', '.join(map(str, numbers))} is {fault}" for fault, numbers in faults.items() if numbers]
    if clauses:
        raise InputError(f"In the layout, {' and '.join(clauses)} (counting from 1). List each channel once.")


def _snake_13_by_5() -> Array:
    """A grid of channel indexes, down the first column and up the next, with no electrode (-1) at the top left."""
    columns = np.arange(-1, 64).reshape(5, 13)
    columns[1::2] = columns[1::2, ::-1]
    return columns.T


def _flexemg() -> Array:
    """16 x 4: two halves of 32 electrodes, each numbered row by row from its bottom row."""
    return np.vstack([np.arange(32).reshape(8, 4)[::-1], np.arange(63, 31, -1).reshape(8, 4)])


def _straight_13_by_5() -> Array:
    """A grid of channel indexes, down each column from the last, which has no electrode (-1) at its top."""
    return np.arange(-1, 64).reshape(5, 13).T[:, ::-1]


def _8_by_8() -> Array:
    """A grid of channel indexes, numbered up each column from the first."""
    return np.arange(64).reshape(8, 8).T[::-1]


def _8_by_4() -> Array:
    """A grid of channel indexes, numbered down each column from the first."""
    return np.arange(32).reshape(4, 8).T


# OT Bioelettronica's codes give the spacing in mm, then rows and columns. docs/own-recordings.md has the sources.
GRIDS = {
    "GR08MM1305": _snake_13_by_5,
    "GR04MM1305": _snake_13_by_5,
    "HD08MM1305": _straight_13_by_5,
    "HD04MM1305": _straight_13_by_5,
    "GR10MM0808": _8_by_8,
    "HD10MM0808": _8_by_8,
    "HD10MM0804": _8_by_4,
    "GR10MM0804": _8_by_4,
    "FLEXEMG": _flexemg,
}


def grid_by_code(code: str) -> Layout:
    """The layout of a known grid, such as ``GR08MM1305``, in upper or lower case."""
    check_choice("grid code", code.upper(), GRIDS)
    return Layout(GRIDS[code.upper()]())
