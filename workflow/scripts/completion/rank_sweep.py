"""The gap error of CP-WOPT at each rank, on EMG with scattered gaps. The channel mean's is 1 by definition.

Table: rank_scores.csv, with a row for each fit and movement.
"""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.completion import panels
from emgtensor.study.tables import require, where

MARKERS = "v^so"


def draw(rank_scores: pd.DataFrame) -> Figure:
    scores = require(rank_scores)
    ranks = np.unique(scores["rank"])
    percents = np.unique(scores["percent"])
    opacities = np.linspace(0.4, 1, len(ranks))
    shifts = plot.dodges(len(ranks), np.ptp(percents))
    figure, ((axes,),) = style.panels(1, 1, height=3)
    for rank, alpha, marker, shift in zip(ranks, opacities, cycle(MARKERS), shifts, strict=False):
        by_subject = where(scores, rank=rank).pivot_table("gap_error", "percent", "subject")
        positions = by_subject.index + shift
        label = f"CP-WOPT, rank {rank}"
        axes.plot(positions, by_subject.median(axis=1), color=style.BLUE, alpha=alpha, marker=marker, label=label)
        axes.vlines(positions, by_subject.min(axis=1), by_subject.max(axis=1), color=style.BLUE, alpha=alpha, lw=0.8)
    axes.plot(percents, np.ones(len(percents)), **plot.line_style("mean"))
    axes.set(xlabel=panels.MISSING, xticks=percents)
    panels.gap_error_axis([axes])
    title = f"CP-WOPT by rank, with scattered gaps ({plot.data_and_subjects(scores)}; median and range)"
    return style.finish(figure, title, columns=3)
