"""Figure 4: one subject's non-negative Tucker and PARAFAC factors, as mean and SD over random starts.

Table: factors.csv, with a row for each weight.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.synergies import panels
from emgtensor.study.tables import require, where

MODELS = {"tucker": "(a) Tucker: ", "parafac": "(b) PARAFAC: "}
COMPONENTS = ["Component 1", "Component 2", "Component 3"]


def draw(factors: pd.DataFrame) -> Figure:
    weights = require(factors, model=list(MODELS))
    figure, grid = style.panels(len(MODELS), len(panels.MODES), height=2.2)
    for row, (model, title_prefix) in zip(grid, MODELS.items(), strict=True):
        panels.factor_row(row, where(weights, model=model), COMPONENTS, title_prefix)
    first = weights.iloc[0]
    return style.finish(figure, f"Three components, mean and SD over {first['runs']} runs ({plot.one_subject(first)})")
