"""Accuracy on each of thirty days after training on the first, a panel for each subject of the data set myo-days.

Table: session_scores.csv, with a row for each subject, session and method.
"""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.gestures import panels
from emgtensor.study.tables import require, where

METHODS = ["time", "tensor", "ours", "ours_adapted"]
# Where the armband sat on each day, as the data set's authors list it: neutral, or turned inward or outward.
POSITIONS = "NIONIIOONNONNOOIIINOOIOIINNINO"
SHADES = {"I": ("0.93", "Band turned inward"), "O": ("0.82", "Band turned outward")}


def shade_positions(axes: Axes) -> None:
    for day, position in enumerate(POSITIONS, 1):
        if position in SHADES:
            colour, label = SHADES[position]
            axes.axvspan(day - 0.5, day + 0.5, color=colour, lw=0, zorder=0, label=label)


def draw(session_scores: pd.DataFrame) -> Figure:
    later = require(where(session_scores, when="later"), data="myo-days")
    scores = require(where(later, method=METHODS))
    subjects = scores.groupby("subject", sort=False)
    figure, grid = style.panels(len(subjects), 1, height=1.9, sharex=True, sharey=True)
    figure.set_figwidth(style.WIDE)
    for axes, (subject, subject_scores) in zip(grid[:, 0], subjects, strict=True):
        for method, rows in subject_scores.groupby("method", sort=False):
            axes.plot(rows["session"], rows["accuracy"], lw=0.9, ms=3.5, **plot.line_style(method))
        shade_positions(axes)
        axes.set(ylabel=panels.ACCURACY, xlim=(1.5, len(POSITIONS) + 0.5))
        axes.set_title(f"Subject {subject}", loc="left")
    grid[-1, 0].set_xlabel("Day (day 1 trains, with the band in its neutral position)")
    return style.finish(figure, f"Accuracy day by day ({plot.data_and_subjects(scores)})", columns=3)
