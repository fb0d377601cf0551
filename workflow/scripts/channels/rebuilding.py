"""Each method's error (PRD) in rebuilding a withheld channel, by the channel's position, a panel for each data set.

Tables: rebuilding.csv (the scores), detection_scores.csv (to count the arrays) and published.csv.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.channels import panels
from emgtensor.study.tables import require, where


def draw(rebuilding: pd.DataFrame, detection_scores: pd.DataFrame, published: pd.DataFrame) -> Figure:
    scores = where(require(rebuilding), position=["interior", "border", "cluster"])
    splines = where(published, source="Table 1", method="biharmonic_spline", metric="prd_pct")
    published_prd = splines["value"][pd.to_numeric(splines["neighbours"], errors="coerce") == 24].item()
    figure, (row,) = style.panels(1, scores["data"].nunique(), height=3)
    for axes, (data, rows) in zip(row, scores.groupby("data", sort=False), strict=True):
        plot.bars(axes, rows, "position", "prd", spread="prd_sd")
        axes.axhline(published_prd, color=style.BLUE, ls=":", label="Spline, as published")
        axes.set_title(panels.data_and_arrays(detection_scores, data))
        axes.set(xlabel="Position of the withheld channel", ylabel="Error (PRD, %)", ylim=(0, None))
    return style.finish(figure, "Error of rebuilt channels (mean and SD over channels)", columns=3)
