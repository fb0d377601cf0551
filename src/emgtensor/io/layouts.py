"""Layouts by grid code or from a file."""

import os
from pathlib import Path

import numpy as np

from emgtensor.core.errors import InputError
from emgtensor.core.layout import GRIDS, Layout, grid_by_code
from emgtensor.io.columns import MOST_CHANNELS
from emgtensor.io.numbers import number
from emgtensor.io.rows import read_rows


def _grid(rows: list[tuple[int, list[str]]]) -> list[list[int]]:
    grid: list[list[int]] = []
    for line, cells in rows:
        values = [number(cell, "," in cell) for cell in cells]
        if not grid and not any(value is not None and value == value for value in values):
            continue  # A title, or names of columns.
        for cell, value in zip(cells, values, strict=True):
            if value is None or (value == value and not (0 <= value <= MOST_CHANNELS and value.is_integer())):
                raise InputError(f"line {line} has {cell[:30]!r}. Give channel numbers from 1, and 0 for no electrode.")
        grid.append([int(value) if value and value == value else 0 for value in values])
    if not any(map(any, grid)):
        raise InputError("holds no channel numbers. Give one line for each row of electrodes.")
    width = max(np.flatnonzero(row).max(initial=0) for row in grid) + 1
    if min(map(len, grid)) < width:
        raise InputError(
            f"has rows of {min(map(len, grid))} and of {width} cells. Write 0 where there is no electrode."
        )
    return [row[:width] for row in grid]


def read_layout(path_or_grid_code: str | os.PathLike[str]) -> Layout:
    """A known grid by its code, or a CSV that pictures the grid: channel numbers from 1, and 0 for no electrode.

    >>> read_layout("GR08MM1305").grid.shape
    (13, 5)
    """
    path = Path(path_or_grid_code)
    if not path.is_file():
        if str(path).upper() in GRIDS:
            return grid_by_code(str(path))
        raise InputError(
            f"{path}: is neither a file nor a known grid code ({', '.join(GRIDS)}). Give the grid as a CSV."
        )
    rows = read_rows(path, spaces=True)
    try:
        return Layout(np.array(_grid(rows)) - 1)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
