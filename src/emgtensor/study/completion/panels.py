"""The panels that recur in the completion study's figure scripts."""

from collections.abc import Sequence
from string import ascii_lowercase

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from emgtensor.core.arrays import Array, Arrays
from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.tables import MissingResults, require, where

PAPER_METHODS = ["nmf", "parafac", "cp_wopt"]
ZERO_FILLED = ["nmf", "parafac"]  # Their errors in the gaps are tens of times the others'.
MISSING = "Missing (%)"
GAP_ERROR = "Error in the gaps (channel mean = 1)"


def by_size(scores: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The scores of each size of synthetic tensor, by a title such as ``60 x 50 x 40``."""
    return {str(size).replace("x", " x "): rows for size, rows in scores.groupby("size", sort=False)}


def rme_curves(axes: Axes, scores: pd.DataFrame, unit: str, average: str) -> None:
    """The relative mean error of the paper's three methods against the percentage missing."""
    plot.curves(axes, require(where(scores, method=PAPER_METHODS)), "percent", "rme", unit, average)


def _curve_values(row: Sequence[Axes]) -> Array:
    return np.concatenate([np.asarray(line.get_ydata(), dtype=float) for axes in row for line in axes.lines])


def rme_axis(row: Sequence[Axes]) -> None:
    """A shared y axis that holds every curve. A rare fit diverges, and its whisker would flatten all else."""
    row[0].set(ylabel="Relative mean error (RME)", ylim=(0, 1.15 * np.nanmax(_curve_values(row))))


def gap_error_curves(axes: Axes, scores: pd.DataFrame, unit: str) -> None:
    """The median gap error against the percentage missing, for all methods but those that fit zero-filled data."""
    selected = require(scores[~scores["method"].isin(ZERO_FILLED)])
    plot.curves(axes, selected, "percent", "gap_error", unit, "median")
    axes.set_xlabel(MISSING)


def gap_error_axis(row: Sequence[Axes]) -> None:
    """A shared logarithmic y axis that holds every median. The whisker of a fit that diverged leaves it."""
    medians = _curve_values(row)
    row[0].set(yscale="log", ylim=(0.7 * np.nanmin(medians), 1.6 * np.nanmax(medians)), ylabel=GAP_ERROR)
    style.plain_numbers(row[0].yaxis)


def example_of(examples: list[Arrays], pattern: str) -> Arrays:
    """The example with one pattern of gaps."""
    for example in examples:
        if example["pattern"] == pattern:
            return example
    raise MissingResults(f"this run has no CP-WOPT fit for the pattern {pattern}")


def stacked_traces(traces: list[tuple[str, Array, str]]) -> Figure:
    """A lettered panel for each trace, given as its title, its samples scaled to [0, 1], and its colour."""
    figure, axes = style.panels(len(traces), 1, height=1.25, sharex=True, sharey=True)
    for letter, panel, (title, samples, colour) in zip(ascii_lowercase, axes[:, 0], traces, strict=False):
        panel.plot(samples, color=colour, lw=0.6)
        panel.set_title(f"({letter}) {title}", loc="left")
    axes[-1, 0].set(xlabel="Sample", ylim=(-0.05, 1.05))
    figure.supylabel("Normalised amplitude", fontsize=9)
    return figure
