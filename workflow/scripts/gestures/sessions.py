"""Each method's mean accuracy on later sessions after training on the first, a panel for each data set.

Table: session_scores.csv, with a row for each subject, session and method.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.gestures import panels
from emgtensor.study.names import method_style
from emgtensor.study.tables import require, where


def draw(session_scores: pd.DataFrame) -> Figure:
    later = require(where(session_scores, when="later"))
    means = later.groupby(["data", "subject", "method"], sort=False)["accuracy"].mean().reset_index()
    means["name"] = [method_style(method).label for method in means["method"]]
    order = means["name"].unique().tolist()
    datasets = means.groupby("data", sort=False)
    figure, (row,) = style.panels(1, len(datasets), height=0.26 * len(order) + 0.5, sharex=True, sharey=True)
    for axes, (_, rows) in zip(row, datasets, strict=True):
        plot.dots(axes, rows, "name", "accuracy", order)
        axes.set(title=plot.data_and_subjects(rows), xlabel=panels.ACCURACY)
    return style.finish(figure, f"Trained on the first session, and tested on the later ones ({panels.EACH_SUBJECT})")
