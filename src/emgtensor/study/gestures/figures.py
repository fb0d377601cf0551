"""The gestures paper's figures, with its methods alone. Numbers are the paper's."""

import pandas as pd
from matplotlib.figure import Figure

from emgtensor.core.arrays import Arrays
from emgtensor.display import style
from emgtensor.display.plots import confusion_matrix
from emgtensor.study import plotting as plot
from emgtensor.study.gestures.summary import main_experiment
from emgtensor.study.published import published
from emgtensor.study.tables import Tables, first_dataset, require, where

ACCURACY = "Accuracy (%)"
FEATURES = ["time", "frequency", "tensor"]
BESIDE = 0.07  # Keeps the published value off the subjects' dots.


def _in(table: pd.DataFrame, water: bool) -> pd.DataFrame:
    rows = first_dataset(table)
    return require(rows[(rows["environment"] != "normal") == water])


def _by_classifier(tables: Tables, water: bool) -> Figure:
    scores = _in(main_experiment(tables["scores"]), water)
    shown = pd.concat([require(scores, method=name) for name in FEATURES])
    figure, ((axes,),) = style.panels(1, 1, height=3.3)
    plot.bars(axes, shown, "classifier", "accuracy", values=".0f")
    paper = where(published("gestures"), subject="mean", environment="water" if water else "normal", features=FEATURES)
    groups = paper["method"].map(shown["classifier"].unique().tolist().index)
    places = plot.bar_places(groups, paper["features"].map(FEATURES.index), len(FEATURES)) + BESIDE
    axes.plot(places, paper["value"], "D", color="white", mec=style.BLACK, label="Published, on the paper's own data")
    axes.set(ylabel=ACCURACY, xlabel="Classifier", ylim=(0, 103))
    place = scores["environment"].iloc[0] if water else "air"
    return style.finish(
        figure, f"Two channels in {place} ({plot.data_name(scores)}; means, and a dot for each subject)"
    )


def fig3(tables: Tables, examples: list[Arrays]) -> Figure:
    return _by_classifier(tables, water=False)


def fig4(tables: Tables, examples: list[Arrays]) -> Figure:
    return _by_classifier(tables, water=True)


def fig5(tables: Tables, examples: list[Arrays]) -> Figure:
    counts = _in(tables["confusion"], water=True)
    matrix = counts.pivot_table("windows", "movement", "predicted")
    matrix = matrix.reindex(columns=matrix.index).fillna(0)
    figure, ((axes,),) = style.panels(1, 1, height=3.8)
    figure.set_figwidth(6.5)
    confusion_matrix(axes, [name.capitalize() for name in matrix.index], matrix.to_numpy())
    name = plot.data_name(first_dataset(tables["scores"]))
    return style.finish(figure, f"Tucker features with KNN in {counts['environment'].iloc[0]} ({name})")


def fig6(tables: Tables, examples: list[Arrays]) -> Figure:
    scores = require(main_experiment(tables["scores"]), method=["tensor", "no_tucker", "no_fisher"], classifier="KNN")
    figure, (axes,) = style.panels(1, 2, sharey=True)
    for panel, letter, water in zip(axes, "ab", (False, True), strict=True):
        rows = _in(scores, water)
        plot.bars(panel, rows, "classifier", "accuracy", values=".1f")
        panel.set(title=f"({letter}) {rows['environment'].iloc[0].capitalize() if water else 'Air'}", xticks=[])
    axes[0].set(ylabel="Accuracy with KNN (%)", ylim=(0, 103))
    return style.finish(figure, f"Ablation ({plot.data_name(rows)}; means, and a dot for each subject)")
