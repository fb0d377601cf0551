"""Figure 8: the error of the paper's three methods on EMG that lacks the first or the last part of one movement.

Table: emg_scores.csv, with a row for each fit and movement.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.completion import panels
from emgtensor.study.tables import require, where

PATTERNS = {"first": "From the start", "last": "From the end"}


def draw(emg_scores: pd.DataFrame) -> Figure:
    scores = require(emg_scores, pattern=list(PATTERNS))
    figure, (row,) = style.panels(1, len(PATTERNS), height=2.8, sharey=True)
    for axes, (pattern, title) in zip(row, PATTERNS.items(), strict=True):
        panels.rme_curves(axes, where(scores, pattern=pattern), unit="subject", average="mean")
        axes.set(title=title, xlabel=panels.MISSING)
    panels.rme_axis(row)
    return style.finish(figure, f"A missing stretch in one movement ({plot.data_and_subjects(scores)}; mean and range)")
