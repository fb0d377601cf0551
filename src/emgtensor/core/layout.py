"""Where the electrodes of a grid sit."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError, check_choice


@dataclass(frozen=True, eq=False)
class Layout:
    """An electrode grid. ``grid[row, column]`` is a channel index from 0, or -1 where there is no electrode.

    Muscle fibres are taken to run down the columns.

    >>> Layout(np.array([[-1, 0], [1, 2]])).positions.tolist()
    [[0, 1], [1, 0], [1, 1]]
    """

    grid: Array

    def __post_init__(self) -> None:
        grid = np.array(self.grid)
        if grid.ndim != 2 or grid.dtype.kind not in "iu" or not (grid >= 0).any() or (grid < -1).any():
            raise InputError(
                "A layout is rows x columns of whole channel indexes, with -1 where there is no electrode."
            )
        counts = Counter((grid[grid >= 0] + 1).tolist())
        faults = {
            "listed more than once": [number for number, count in counts.items() if count > 1],
            "left out": [number for number in range(1, counts.total() + 1) if number not in counts],
        }
        if any(faults.values()):
            told = [f"channel {', '.join(map(str, found))} is {fault}" for fault, found in faults.items() if found]
            raise InputError(f"In the layout, {' and '.join(told)} (counting from 1). List each channel once.")
        object.__setattr__(self, "grid", grid.astype(int))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Layout) and np.array_equal(self.grid, other.grid)

    def __len__(self) -> int:
        return int(self.grid.max()) + 1

    @property
    def positions(self) -> Array:
        """Each channel's row and column, as channels x 2."""
        cells = np.argwhere(self.grid >= 0)
        return cells[np.argsort(self.grid[self.grid >= 0])]

    def neighbours(self, offsets: list[tuple[int, int]]) -> Array:
        """The channel at each (row, column) offset from each channel, as channels x offsets; -1 where there is none."""
        margin = int(np.abs(offsets).max())
        cells = self.positions[:, None] + np.array(offsets) + margin
        return np.pad(self.grid, margin, constant_values=-1)[cells[..., 0], cells[..., 1]]


def _snake_13_by_5() -> Array:
    """Numbered down the first column and up the next, with no electrode in the first corner."""
    columns = np.arange(-1, 64).reshape(5, 13)
    columns[1::2] = columns[1::2, ::-1]
    return columns.T


def _flexemg() -> Array:
    return np.vstack([np.arange(32).reshape(8, 4)[::-1], np.arange(63, 31, -1).reshape(8, 4)])


def _straight_13_by_5() -> Array:
    """Numbered down each column from the last, which has no electrode at its top."""
    return np.arange(-1, 64).reshape(5, 13).T[:, ::-1]


def _8_by_8() -> Array:
    return np.arange(64).reshape(8, 8).T[::-1]


def _8_by_4() -> Array:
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
    check_choice("grid code", code.upper(), GRIDS)
    return Layout(GRIDS[code.upper()]())
