"""How often each method recovers a planted shared synergy, or reports one that does not exist, a row for each noise.

Table: planted.csv, with a row for each method, truth, overlap and level of noise.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.tables import require, where

# For each truth, the column that is drawn and the panel's title.
TRUTHS = {
    "own_model": ("recovered", "The paper's model:\nshared one recovered"),
    "shared": ("recovered", "One is shared:\nrecovered"),
    "none": ("reported", "None is shared:\none reported"),
    "single": ("reported", "One a movement:\none reported"),
}


def draw(planted: pd.DataFrame) -> Figure:
    scores = require(planted).astype({"overlap": str})
    noises = scores["noise"].unique()
    truths = {truth: panel for truth, panel in TRUTHS.items() if truth in set(scores["truth"])}
    figure, grid = style.panels(len(noises), len(truths), height=2.0, sharex="col", sharey=True)
    for column, (truth, (score, title)) in zip(grid.T, truths.items(), strict=True):
        for axes, noise in zip(column, noises, strict=True):
            plot.bars(axes, where(scores, truth=truth, noise=noise), "overlap", score)
            axes.set_ylim(0, 103)
        column[0].set_title(title)
        column[-1].set_xlabel("Overlap in time (%)")
    for axes, noise in zip(grid[:, 0], noises, strict=True):
        axes.set_ylabel(f"Draws (%), noise {noise} %")
    return style.finish(figure, f"Shared synergies in planted data ({scores['n'].max()} draws a bar)", columns=3)
