"""Figure 6: accuracy with KNN of the full method, and without its Tucker or its Fisher step, in air and in water.

Table: scores.csv, with a row for each classifier fitted.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.gestures import panels
from emgtensor.study.gestures.summary import main_experiment
from emgtensor.study.tables import require


def draw(scores: pd.DataFrame) -> Figure:
    ablations = require(main_experiment(scores), method=["tensor", "no_tucker", "no_fisher"], classifier="KNN")
    air = panels.in_air(ablations)
    water = panels.in_water(ablations)
    environments = {"(a) Air": air, f"(b) {water['environment'].iloc[0].capitalize()}": water}
    figure, (row,) = style.panels(1, 2, sharey=True)
    for axes, (title, rows) in zip(row, environments.items(), strict=True):
        plot.bars(axes, rows, "classifier", "accuracy", number_format=".1f")
        axes.set(title=title, xticks=[])
    row[0].set(ylabel="Accuracy with KNN (%)", ylim=(0, 103))
    return style.finish(figure, f"Ablation ({plot.data_and_subjects(water)}; {panels.EACH_SUBJECT})")
