"""Figure 8: the model of Figure 5, fitted after the repetitions were shuffled.

Table: factors.csv, with a row for each weight.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.synergies import panels
from emgtensor.study.tables import require


def draw(factors: pd.DataFrame) -> Figure:
    weights = require(factors, model="shuffled")
    figure, (row,) = style.panels(1, len(panels.MODES), height=2.4)
    panels.factor_row(row, weights, panels.constrained_names(weights))
    title = f"Constrained Tucker [1,3,3] of shuffled repetitions ({plot.one_subject(weights.iloc[0])})"
    return style.finish(figure, title)
