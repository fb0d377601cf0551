"""The paper's experiments again, with the controls and our methods beside CP-WOPT."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from emgtensor.core.arrays import Arrays
from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.completion.figures import MISSING, by_size
from emgtensor.study.names import data_label
from emgtensor.study.tables import Tables, first_dataset, require, where

GAP_ERROR = "Error in the gaps (channel mean = 1)"
ZERO_FILLED = ["nmf", "parafac"]  # Their errors in the gaps are tens of times the others'.


def _gap_errors(axes: Axes, scores: pd.DataFrame, unit: str) -> None:
    plot.curves(axes, require(scores[~scores["method"].isin(ZERO_FILLED)]), "percent", "gap_error", unit, "median")
    axes.set_xlabel(MISSING)


def _fit_to_lines(row: list[Axes]) -> None:
    """A logarithmic axis that holds every median. The whisker of a fit that diverged leaves it."""
    values = np.concatenate([np.asarray(line.get_ydata(), dtype=float) for axes in row for line in axes.lines])
    row[0].set(yscale="log", ylim=(0.7 * np.nanmin(values), 1.6 * np.nanmax(values)), ylabel=GAP_ERROR)
    style.plain_numbers(row[0].yaxis)


def synthetic_controls(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = require(tables["synthetic_scores"], pattern="scattered")
    panels = by_size(scores)
    figure, (axes,) = style.panels(1, len(panels), height=2.9, sharey=True)
    for panel, (title, rows) in zip(axes, panels.items(), strict=True):
        _gap_errors(panel, rows, "draw")
        panel.set_title(title)
    _fit_to_lines(axes)
    return style.finish(
        figure, f"Scattered gaps in synthetic tensors ({scores['draw'].nunique()} draws; median and range)", 3
    )


def emg_controls(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = require(tables["emg_scores"])
    scores = scores.assign(pattern=np.where(scores["pattern"] == "scattered", "scattered gaps", "a missing stretch"))
    figure, axes = style.panels(scores["data"].nunique(), scores["pattern"].nunique(), height=2.9, sharey="row")
    for row, (data, own) in zip(axes, scores.groupby("data", sort=False), strict=True):
        for panel, (pattern, rows) in zip(row, own.groupby("pattern", sort=False), strict=True):
            _gap_errors(panel, rows, "subject")
            panel.set_title(f"{data_label(data)}: {pattern}")
        _fit_to_lines(row)
    return style.finish(figure, f"CP-WOPT beside the controls ({plot.data_name(scores)}; median and range)", 3)


def rank_sweep(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = first_dataset(tables["rank_scores"])
    figure, ((axes,),) = style.panels(1, 1, height=3)
    ranks = np.unique(scores["rank"])
    looks = zip(
        ranks,
        np.linspace(0.4, 1, len(ranks)),
        "v^so" * len(ranks),
        plot.dodges(len(ranks), np.ptp(scores["percent"])),
        strict=False,
    )
    for rank, alpha, marker, aside in looks:
        values = where(scores, rank=rank).pivot_table("gap_error", "percent", "subject")
        at, label = values.index + aside, f"CP-WOPT, rank {rank}"
        axes.plot(at, values.median(axis=1), color=style.BLUE, alpha=alpha, marker=marker, label=label)
        axes.vlines(at, values.min(axis=1), values.max(axis=1), color=style.BLUE, alpha=alpha, lw=0.8)
    axes.plot(np.unique(scores["percent"]), np.ones(scores["percent"].nunique()), **plot.style("mean"))
    axes.set(xlabel=MISSING, xticks=np.unique(scores["percent"]))
    _fit_to_lines([axes])
    return style.finish(figure, f"CP-WOPT by rank, with scattered gaps ({plot.data_name(scores)}; median and range)", 3)
