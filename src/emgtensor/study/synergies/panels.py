"""The panels that recur in the synergies study's figure scripts."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from emgtensor.display import style
from emgtensor.study.tables import where

COLOURS = (style.INDIGO, style.GREEN, style.PURPLE)  # Of the first, the second and the shared component.
MARKERS = (("s", 6), ("^", 4.5), ("o", 2.5))  # With sizes. Each fits inside the one before, so equal factors all show.
MODES = {"temporal": "Sample", "spatial": "Channel", "repetition": "Repetition"}  # With the label of the x axis.
SHARED = "Shared"


def constrained_names(factors: pd.DataFrame) -> list[str]:
    """The names of a constrained Tucker model's components: one for each movement, and the shared one."""
    return [*(f"Started on {movement}" for movement in factors["movement"].dropna().unique()), SHARED]


def _factor(axes: Axes, weights: pd.DataFrame, names: list[str], markers: bool) -> None:
    """Each component's mean over runs, in a band of one SD. A lone component belongs to all, and so is black."""
    components = weights.groupby("component")
    for (_, rows), name, colour, (marker, size) in zip(components, names, COLOURS, MARKERS, strict=False):
        look: dict[str, Any] = {"color": style.BLACK}
        if len(components) > 1:
            look = {"color": colour, "label": name, "ls": "--" if name == SHARED else "-"}
        axes.plot(rows["index"], rows["weight"], marker=marker if markers else "", ms=size, mfc="none", **look)
        low = rows["weight"] - rows["weight_sd"]
        high = rows["weight"] + rows["weight_sd"]
        axes.fill_between(rows["index"], low, high, color=colour, alpha=0.2, lw=0)


def factor_row(row: Sequence[Axes], factors: pd.DataFrame, names: list[str], title_prefix: str = "") -> None:
    """One model of the table ``factors``, with a panel for each mode. ``names`` are those of its components."""
    for axes, (mode, xlabel) in zip(row, MODES.items(), strict=True):
        _factor(axes, where(factors, mode=mode), names, markers=mode != "temporal")
        axes.set(title=title_prefix + mode.capitalize(), xlabel=xlabel)
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    row[0].set_ylabel("Weight (unit length)")
