"""The gap error of CP-WOPT and the controls on EMG: a row for each data set, a column for each kind of gap.

Table: emg_scores.csv, with a row for each fit and movement.
"""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.completion import panels
from emgtensor.study.names import data_label
from emgtensor.study.tables import require


def draw(emg_scores: pd.DataFrame) -> Figure:
    scores = require(emg_scores)
    scores = scores.assign(kind=np.where(scores["pattern"] == "scattered", "scattered gaps", "a missing stretch"))
    figure, grid = style.panels(scores["data"].nunique(), scores["kind"].nunique(), height=2.9, sharey="row")
    for row, (data, data_scores) in zip(grid, scores.groupby("data", sort=False), strict=True):
        for axes, (kind, rows) in zip(row, data_scores.groupby("kind", sort=False), strict=True):
            panels.gap_error_curves(axes, rows, unit="subject")
            axes.set_title(f"{data_label(data)}: {kind}")
        panels.gap_error_axis(row)
    title = f"CP-WOPT beside the controls ({plot.data_and_subjects(scores)}; median and range)"
    return style.finish(figure, title, columns=3)
