"""Figure 7: the error of the paper's three methods on EMG with scattered gaps, a panel for each movement.

Table: emg_scores.csv, with a row for each fit and movement.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.completion import panels
from emgtensor.study.tables import require


def draw(emg_scores: pd.DataFrame) -> Figure:
    scores = require(emg_scores, pattern="scattered")
    movements = scores.groupby("movement", sort=False)
    figure, (row,) = style.panels(1, len(movements), height=2.8, sharey=True)
    for axes, (movement, rows) in zip(row, movements, strict=True):
        panels.rme_curves(axes, rows, unit="subject", average="mean")
        axes.set(title=str(movement).capitalize(), xlabel=panels.MISSING)
    panels.rme_axis(row)
    return style.finish(figure, f"Scattered gaps in EMG ({plot.data_and_subjects(scores)}; mean and range)")
