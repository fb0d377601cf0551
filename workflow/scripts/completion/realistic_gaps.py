"""The gap error of each method in band-passed clips: a row for each data set, a column for each pattern of loss.

Table: gap_scores.csv, with a row for each subject, method and condition.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.completion import panels
from emgtensor.study.names import data_label
from emgtensor.study.tables import require, where

PATTERNS = {"scattered": "scattered", "packets": "packets", "channel": "one channel"}


def draw(gap_scores: pd.DataFrame) -> Figure:
    scores = require(gap_scores)
    figure, grid = style.panels(scores["data"].nunique(), scores["pattern"].nunique(), height=2.5, sharey="row")
    for row, (data, data_scores) in zip(grid, scores.groupby("data", sort=False), strict=True):
        for axes, (pattern, rows) in zip(row, data_scores.groupby("pattern", sort=False), strict=True):
            plot.curves(axes, where(rows, filtering="after"), "percent", "gap_error")
            axes.set(title=f"{data_label(data)}: {PATTERNS[str(pattern)]}", xlabel=panels.MISSING)
        style.log_scale(row[0])
        row[0].set_ylabel("Error in the gaps\n(channel mean = 1)")
    return style.finish(figure, f"Realistic gaps ({plot.data_and_subjects(scores)}; mean and range)", columns=3)
