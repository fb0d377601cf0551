"""Figure 3: accuracy in air for each classifier and each of the paper's features, beside the published means.

Tables: scores.csv, with a row for each classifier fitted, and published.csv.
"""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.gestures import panels
from emgtensor.study.gestures.summary import main_experiment
from emgtensor.study.tables import where


def draw(scores: pd.DataFrame, published: pd.DataFrame) -> Figure:
    rows = panels.in_air(main_experiment(scores))
    figure, ((axes,),) = style.panels(1, 1, height=3.3)
    panels.feature_bars(axes, rows, where(published, environment="normal"))
    axes.set(xlabel="Classifier", ylabel=panels.ACCURACY, ylim=(0, 103))
    return style.finish(figure, f"Two channels in air ({plot.data_and_subjects(rows)}; {panels.EACH_SUBJECT})")
