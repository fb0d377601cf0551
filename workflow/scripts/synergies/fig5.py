"""Figure 5: one subject's constrained Tucker model: a time course, three synergies, and their weights by repetition.

Table: factors.csv, with a row for each weight.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.synergies import panels
from emgtensor.study.tables import require


def draw(factors: pd.DataFrame) -> Figure:
    weights = require(factors, model="constrained")
    figure, (row,) = style.panels(1, len(panels.MODES), height=2.4)
    panels.factor_row(row, weights, panels.constrained_names(weights))
    return style.finish(figure, f"Constrained Tucker [1,3,3] ({plot.one_subject(weights.iloc[0])})")
