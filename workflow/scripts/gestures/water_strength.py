"""Accuracy on the paper's task against the strength of simulated water, with KNN and with LDA.

Table: scores.csv, with a row for each classifier fitted.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.gestures import panels
from emgtensor.study.tables import require, where

METHODS = ["time", "frequency", "tensor_published", "ours"]


def draw(scores: pd.DataFrame) -> Figure:
    simulated = require(scores, task="paper", split="ordered").dropna(subset="strength")  # Real water has no strength.
    selected = require(where(simulated, method=METHODS))
    figure, (row,) = style.panels(1, 2, height=3, sharey=True)
    for axes, classifier in zip(row, ("KNN", "LDA"), strict=True):
        plot.curves(axes, require(where(selected, classifier=[classifier, "ours"])), "strength", "accuracy")
        axes.set(title=f"The paper's features with {classifier}", xlabel="Strength of simulated water (0 is air)")
    row[0].set_ylabel(panels.ACCURACY)
    return style.finish(figure, f"Two channels in simulated water ({plot.data_and_subjects(selected)}; mean and range)")
