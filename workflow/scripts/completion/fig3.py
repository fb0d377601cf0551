"""Figure 3: the error of the paper's three methods on synthetic tensors with scattered gaps, a panel for each size.

Table: synthetic_scores.csv, with a row for each fit.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study.completion import panels
from emgtensor.study.tables import require


def draw(synthetic_scores: pd.DataFrame) -> Figure:
    scores = require(synthetic_scores, pattern="scattered")
    sizes = panels.by_size(scores)
    figure, (row,) = style.panels(1, len(sizes), height=2.8, sharey=True)
    for axes, (size, rows) in zip(row, sizes.items(), strict=True):
        panels.rme_curves(axes, rows, unit="draw", average="median")
        axes.set(title=size, xlabel=panels.MISSING)
    panels.rme_axis(row)
    draws = scores["draw"].nunique()
    return style.finish(figure, f"Scattered gaps in synthetic tensors ({draws} draws; median and range)")
