"""How each test of sharing answers for real pairs of movements and for altered ones, a panel for each data set.

Table: steadiness.csv, with a row for each data set and method.
"""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.names import data_label, method_style
from emgtensor.study.synergies.stability import QUESTIONS
from emgtensor.study.tables import require


def draw(steadiness: pd.DataFrame) -> Figure:
    datasets = require(steadiness).groupby("data", sort=False)
    figure, (row,) = style.panels(1, len(datasets), height=3, sharex=True, sharey=True)
    for axes, (data, methods) in zip(row, datasets, strict=True):
        for slot, (_, scores) in enumerate(methods.iterrows()):
            positions = plot.bar_positions(np.arange(len(QUESTIONS)), slot, len(methods))
            label, colour, _ = method_style(scores["method"])
            bars = axes.barh(
                positions, scores[list(QUESTIONS)], plot.bar_width(len(methods)), color=colour, label=label
            )
            axes.bar_label(bars, fmt="%.0f", padding=2, fontsize=8)
        axes.set_title(f"{data_label(data)}, {methods['pairs'].max()} pairs")
        axes.set(xlabel="Pairs of movements (%)", xlim=(0, 112))
    row[0].set_yticks(range(len(QUESTIONS)), list(QUESTIONS.values()))
    row[0].invert_yaxis()
    return style.finish(figure, "Tests of sharing on real recordings")
