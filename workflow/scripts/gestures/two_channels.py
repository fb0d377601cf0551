"""Accuracy on the paper's task in air, for its features, the controls and our classifier, a panel for each data set.

Table: scores.csv, with a row for each classifier fitted.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.gestures import panels
from emgtensor.study.gestures.summary import main_experiment
from emgtensor.study.tables import require, where

METHODS = ["time", "frequency", "tensor", "all_pixels", "averaged", "ours"]
CLASSIFIERS = ["KNN", "LDA", "ours"]


def draw(scores: pd.DataFrame) -> Figure:
    selected = where(main_experiment(scores), environment="normal", classifier=CLASSIFIERS, method=METHODS)
    selected = panels.with_pipelines(require(selected))
    order = selected["pipeline"].unique().tolist()
    datasets = selected.groupby("data", sort=False)
    figure, (row,) = style.panels(1, len(datasets), height=0.24 * len(order) + 0.5, sharex=True, sharey=True)
    for axes, (_, rows) in zip(row, datasets, strict=True):
        plot.dots(axes, rows, "pipeline", "accuracy", order)
        axes.set(title=plot.data_and_subjects(rows), xlabel=panels.ACCURACY)
    return style.finish(figure, f"The paper's task in air, with the controls ({panels.EACH_SUBJECT})")
