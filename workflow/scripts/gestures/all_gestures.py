"""Accuracy with all channels and gestures, tested on later trials and on shuffled windows.

Table: scores.csv, with a row for each classifier fitted.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.gestures import panels
from emgtensor.study.tables import require

SPLITS = {"ordered": "Tested on later trials", "shuffled": "Tested on shuffled windows, which leaks"}


def draw(scores: pd.DataFrame) -> Figure:
    selected = panels.with_pipelines(require(scores, task="full"))
    order = selected["pipeline"].unique().tolist()
    splits = selected.groupby("split")
    figure, (row,) = style.panels(1, len(splits), height=0.24 * len(order) + 0.5, sharex=True, sharey=True)
    for axes, (split, rows) in zip(row, splits, strict=True):
        plot.dots(axes, rows, "pipeline", "accuracy", order)
        axes.set(title=SPLITS[str(split)], xlabel=panels.ACCURACY)
    return style.finish(
        figure, f"All channels and gestures; {plot.data_and_subjects(selected)} ({panels.EACH_SUBJECT})"
    )
