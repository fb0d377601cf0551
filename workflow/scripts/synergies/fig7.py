"""Figure 7: histograms over subjects of each constrained Tucker synergy's correlation with NMF, for two movements.

Tables: agreement_scores.csv, with a row for each subject and movement, and published.csv.
"""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.synergies import panels
from emgtensor.study.tables import require, where

SYNERGIES = {"own": "Its own\ntask synergy", "other": "The other\ntask synergy", "shared": "Shared synergy"}
# For each of the two movements, the numbers that the paper's Table 5 gives those synergies.
PUBLISHED_NUMBERS = ((1, 2, 3), (2, 1, 3))
BIN_WIDTH = 0.1
BIN_EDGES = np.linspace(-1, 1, 21)
FULL_BAR = 0.8  # The length of a bar that holds every subject.


def histogram(axes: Axes, position: int, correlations: pd.Series, published_means: pd.Series) -> None:
    """One synergy's correlations as horizontal bars that start at ``position``, with our mean and the paper's."""
    shares = np.histogram(correlations.clip(-1, 1), BIN_EDGES)[0] / len(correlations)
    colour = panels.COLOURS[position]
    axes.barh(BIN_EDGES[:-1], FULL_BAR * shares, BIN_WIDTH, position, align="edge", color=colour, alpha=0.6)
    axes.plot(position, correlations.mean(), "x", color=style.BLACK, ms=8, label="Mean")
    for mean in published_means:
        axes.plot(position, mean, "o", mfc="none", mec=style.BLACK, label="Published mean")


def draw(agreement_scores: pd.DataFrame, published: pd.DataFrame) -> Figure:
    scores = require(agreement_scores, method="constrained", dof=1)
    table5 = where(published, source="Table 5")
    table5 = table5.assign(synergy=pd.to_numeric(table5["synergy"]))
    movements = scores.groupby("movement", sort=False)
    figure, (row,) = style.panels(1, 2, height=2.8, sharey=True)
    for axes, letter, numbers, (movement, rows) in zip(row, "ab", PUBLISHED_NUMBERS, movements, strict=True):
        paper = where(table5, movement=str(movement).replace(" ", "_"))
        for position, (synergy, number) in enumerate(zip(SYNERGIES, numbers, strict=True)):
            histogram(axes, position, rows[synergy], where(paper, synergy=number)["value"])
        axes.set_xticks(range(len(SYNERGIES)), list(SYNERGIES.values()))
        axes.set(title=f"({letter}) {str(movement).capitalize()}", xlim=(-0.3, 2.9))
    row[0].set_ylabel("Correlation with NMF")
    return style.finish(figure, f"Constrained Tucker against NMF ({plot.data_and_subjects(scores)}; histograms)")
