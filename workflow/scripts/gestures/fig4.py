"""Figure 4: accuracy in water for each classifier and each of the paper's features, beside the published means.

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
    rows = panels.in_water(main_experiment(scores))
    figure, ((axes,),) = style.panels(1, 1, height=3.3)
    panels.feature_bars(axes, rows, where(published, environment="water"))
    axes.set(xlabel="Classifier", ylabel=panels.ACCURACY, ylim=(0, 103))
    water = rows["environment"].iloc[0]  # It says whether the water is simulated.
    return style.finish(figure, f"Two channels in {water} ({plot.data_and_subjects(rows)}; {panels.EACH_SUBJECT})")
