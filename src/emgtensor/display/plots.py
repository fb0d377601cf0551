"""Plots that the tools and the study share: a confusion matrix, and a heat map of an electrode grid."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from emgtensor.core.arrays import Array

MOST_WITH_DECIMALS = 6  # Gestures; with more, the cells are too small for a decimal.
MOST_WITH_NUMBERS = 19  # Gestures; with more, the cells are too small for any text.
LONGEST_NAME = 30  # Characters.
OUTLINE = "#FF3B30"  # A red that shows on every colour of the heat map.


def confusion_matrix(axes: Axes, names: list[str], counts: Array) -> None:
    """Draw ``counts`` of windows, true (rows) by predicted gestures (``names``), as percentages of each row."""
    shares = 100 * counts / counts.sum(axis=1, keepdims=True)
    image = axes.imshow(shares, cmap="Blues", vmin=0, vmax=100)
    axes.figure.colorbar(image, label="Share of the true gesture's windows (%)")
    if len(names) <= MOST_WITH_NUMBERS:
        digits = 1 if len(names) <= MOST_WITH_DECIMALS else 0
        for (row, column), share in np.ndenumerate(shares):
            colour = "white" if share > 50 else "black"
            axes.text(column, row, f"{share:.{digits}f}", ha="center", va="center", color=colour)
    labels = [name[:LONGEST_NAME] for name in names]
    axes.set(xlabel="Predicted gesture", ylabel="True gesture")
    axes.set_xticks(range(len(names)), labels, rotation=30, ha="right")
    axes.set_yticks(range(len(names)), labels)


def heat_map(axes: Axes, grid: Array, values: Array, outlined: Iterable[int] = (), **scale: Any) -> AxesImage:
    """Each channel's value at its electrode, with a red frame round the ``outlined`` channels.

    ``grid`` holds the channel at each position, or -1 for none. Rows and columns count from 1. ``scale`` goes to
    ``imshow``, as ``vmin`` and ``vmax`` do.
    """
    rows, columns = grid.shape
    extent = (0.5, columns + 0.5, rows + 0.5, 0.5)
    image = axes.imshow(np.where(grid >= 0, values[grid], np.nan), cmap="viridis", extent=extent, **scale)
    for row, column in np.argwhere(np.isin(grid, list(outlined))):
        axes.add_patch(Rectangle((column + 0.5, row + 0.5), 1, 1, fill=False, edgecolor=OUTLINE, lw=2.2, clip_on=False))
    axes.set(xlabel="Column", ylabel="Row")
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(MaxNLocator(integer=True))
    return image
