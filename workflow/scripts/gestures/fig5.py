"""Figure 5: the confusion matrix of Tucker features with KNN in water, over the test windows of all subjects.

Tables: confusion.csv (the counts) and scores.csv (to count the subjects).
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.display.plots import confusion_matrix
from emgtensor.study import plotting as plot
from emgtensor.study.gestures import panels


def draw(confusion: pd.DataFrame, scores: pd.DataFrame) -> Figure:
    rows = panels.in_water(confusion)
    counts = rows.pivot_table("windows", "movement", "predicted")
    counts = counts.reindex(columns=counts.index).fillna(0)
    figure, ((axes,),) = style.panels(1, 1, height=3.8)
    figure.set_figwidth(6.5)
    confusion_matrix(axes, [name.capitalize() for name in counts.index], counts.to_numpy())
    water = rows["environment"].iloc[0]  # It says whether the water is simulated.
    return style.finish(figure, f"Tucker features with KNN in {water} ({plot.data_and_subjects(scores)})")
