"""Gesture accuracy after filling gaps, against the percentage missing, the RME and the gap error, by classifier.

Table: accuracy_scores.csv, with a row for each subject, method, percentage and classifier. Its first data set is shown.
"""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.completion import panels
from emgtensor.study.tables import require, where

CLASSIFIERS = {"time": "Time features, LDA", "ours": "Covariance classifier"}
ERRORS = {"rme": "RME", "gap_error": panels.GAP_ERROR}


def accuracy_against_error(axes: Axes, scores: pd.DataFrame, error: str) -> None:
    """A point for each method and percentage, averaged over subjects."""
    for method, rows in scores.groupby("method", sort=False):
        means = rows.groupby("percent")[[error, "accuracy"]].mean()
        axes.plot(means[error], means["accuracy"], lw=0.5, **plot.line_style(method))
    axes.set(xlabel=ERRORS[error], xscale="log")
    style.plain_numbers(axes.xaxis)


def draw(accuracy_scores: pd.DataFrame) -> Figure:
    scores = where(accuracy_scores, data=require(accuracy_scores)["data"].iloc[0])
    figure, grid = style.panels(len(CLASSIFIERS), 1 + len(ERRORS), height=2.3, sharey=True)
    for (left, *others), (classifier, name) in zip(grid, CLASSIFIERS.items(), strict=True):
        rows = where(scores, classifier=classifier)
        plot.curves(left, rows, "percent", "accuracy")
        left.axhline(rows["accuracy_without_gaps"].mean(), color=style.BLACK, ls=":", lw=0.8, label="No gaps")
        left.set(xlabel=panels.MISSING, ylabel=f"{name}\naccuracy (%)")
        for axes, error in zip(others, ERRORS, strict=True):
            accuracy_against_error(axes, rows, error)
    title = f"Accuracy after filling scattered gaps ({plot.data_and_subjects(scores)}; mean and range)"
    return style.finish(figure, title)
