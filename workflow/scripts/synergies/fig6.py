"""Figure 6: one subject's two mean NMF synergies, a panel for each movement.

Table: nmf_synergies.csv, with a row for each weight.
"""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.tables import require, where

WIDTH = 0.4  # Of a bar.
# Each synergy's label, colour and shift from its channel.
SYNERGIES = {
    "specific": ("Task-specific", style.INDIGO, -WIDTH / 2),
    "shared": ("Taken as shared", style.PURPLE, WIDTH / 2),
}


def draw(nmf_synergies: pd.DataFrame) -> Figure:
    weights = require(nmf_synergies)
    movements = weights.groupby("movement", sort=False)
    figure, (row,) = style.panels(1, 2, height=2.4, sharey=True)
    for axes, letter, (movement, movement_weights) in zip(row, "ab", movements, strict=True):
        for synergy, (label, colour, shift) in SYNERGIES.items():
            rows = where(movement_weights, synergy=synergy)
            axes.bar(rows["channel"] + shift, rows["weight"], WIDTH, color=colour, label=label)
        axes.set(title=f"({letter}) {str(movement).capitalize()}", xlabel="Channel")
        axes.xaxis.set_major_locator(MaxNLocator(12, integer=True))
    row[0].set_ylabel("Mean weight")
    return style.finish(figure, f"Mean NMF synergies ({plot.one_subject(weights.iloc[0])})")
