"""Figure 9: the time that each of the paper's three methods takes for one fit of Figure 8.

Table: emg_scores.csv, with a row for each fit and movement.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.completion import panels
from emgtensor.study.tables import require, where


def draw(emg_scores: pd.DataFrame) -> Figure:
    scores = require(where(emg_scores, method=panels.PAPER_METHODS), pattern=["first", "last"])
    figure, ((axes,),) = style.panels(1, 1, height=2.8)
    plot.curves(axes, scores, "percent", "seconds")
    axes.set(xlabel=panels.MISSING, ylabel="Time for one fit (s)", ylim=(0, None))
    return style.finish(figure, f"Run time with a missing stretch ({plot.data_and_subjects(scores)}; mean and range)")
