"""Electrode layouts, by a grid's product code or from a file."""

import math
import os
from pathlib import Path

import numpy as np

from emgtensor.core.errors import InputError
from emgtensor.core.layout import GRIDS, Layout, grid_by_code
from emgtensor.io.columns import MOST_CHANNELS
from emgtensor.io.numbers import parse_number
from emgtensor.io.rows import read_rows


def _holds_number(cell: str) -> bool:
    value = parse_number(cell, decimal_comma="," in cell)
    return value is not None and not math.isnan(value)


def _channel_number(cell: str, line: int) -> int:
    """The channel in a cell on this line of the file, from 1; 0 where there is no electrode or the cell is empty."""
    value = parse_number(cell, decimal_comma="," in cell)
    if value is not None and math.isnan(value):
        return 0
    if value is None or not 0 <= value <= MOST_CHANNELS or not value.is_integer():
        raise InputError(f"line {line} has {cell[:30]!r}. Give channel numbers from 1, and 0 for no electrode.")
    return int(value)


def _parse_grid(rows: list[tuple[int, list[str]]]) -> list[list[int]]:
    """Rows x columns of channel numbers, from the numbered rows of a file. Empty columns on the right are dropped."""
    grid: list[list[int]] = []
    for line, cells in rows:
        is_title = not grid and not any(map(_holds_number, cells))
        if not is_title:
            grid.append([_channel_number(cell, line) for cell in cells])
    if not any(map(any, grid)):
        raise InputError("holds no channel numbers. Give one line for each row of electrodes.")
    width = max(np.flatnonzero(row).max(initial=0) for row in grid) + 1
    shortest = min(map(len, grid))
    if shortest < width:
        raise InputError(f"has rows of {shortest} and of {width} cells. Write 0 where there is no electrode.")
    return [row[:width] for row in grid]


def read_layout(path_or_grid_code: str | os.PathLike[str]) -> Layout:
    """The layout of a high-density electrode grid, by its product code or from a file that pictures it.

    Args:
        path_or_grid_code: The code of a known grid, such as ``"GR08MM1305"``, in any letter case. Or a CSV file or
            workbook with a line for each row of electrodes: channel numbers from 1, and 0 where there is no electrode.

    Returns:
        The layout. Its ``grid`` holds channel indexes from 0, and -1 where there is no electrode.

    Raises:
        InputError: It is neither a file nor a known code, or the file does not list each channel exactly once.

    Examples:
        >>> import tempfile
        >>> import numpy as np
        >>> import emgtensor as et
        >>> et.read_layout("GR08MM1305").grid.shape
        (13, 5)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     np.savetxt(f"{folder}/grid.csv", [[0, 1, 2], [3, 4, 5]], fmt="%d", delimiter=",")
        ...     layout = et.read_layout(f"{folder}/grid.csv")
        >>> layout.grid.tolist()
        [[-1, 0, 1], [2, 3, 4]]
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
        return Layout(np.array(_parse_grid(rows)) - 1)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
