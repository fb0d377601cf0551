"""The error that is left after local repair of a fault, or after rebuilding its channel, a panel for each data set.

Tables: mending.csv (the scores) and detection_scores.csv (to count the arrays).
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.channels import panels
from emgtensor.study.names import fault_label
from emgtensor.study.tables import require, where


def draw(mending: pd.DataFrame, detection_scores: pd.DataFrame) -> Figure:
    scores = where(require(mending), method=["spline", "whole", "local"])
    figure, (row,) = style.panels(1, scores["data"].nunique(), height=3, sharey=True)
    for axes, (data, rows) in zip(row, scores.groupby("data", sort=False), strict=True):
        plot.bars(axes, rows, "fault", "error", spread="error_sd")
        untreated = where(mending, data=data, method="untreated")
        names = [f"{fault_label(case.fault)}\n({case.error:.2f})" for case in untreated.itertuples()]
        axes.set_xticks(range(len(names)), names)
        axes.set(title=panels.data_and_arrays(detection_scores, data), xlabel="Fault (and its error if left)")
    row[0].set_ylim(bottom=0)
    row[0].set_ylabel("Error, as a share of the channel's RMS")
    return style.finish(figure, "Mending a fault, or its whole channel (mean and SD over placements)", columns=3)
