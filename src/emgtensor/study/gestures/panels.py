"""The panels that recur in the gestures study's figure scripts."""

import pandas as pd
from matplotlib.axes import Axes

from emgtensor.display import style
from emgtensor.study import plotting as plot
from emgtensor.study.names import method_style
from emgtensor.study.tables import require, where

ACCURACY = "Accuracy (%)"
EACH_SUBJECT = "means, and a dot for each subject"
FEATURES = ["time", "frequency", "tensor"]
PUBLISHED_SHIFT = 0.07  # Keeps the published value off the subjects' dots.


def in_air(table: pd.DataFrame) -> pd.DataFrame:
    return require(table[require(table)["environment"] == "normal"])


def in_water(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of real or simulated water."""
    return require(table[require(table)["environment"] != "normal"])


def feature_bars(axes: Axes, scores: pd.DataFrame, published: pd.DataFrame) -> None:
    """A group of bars for each classifier, one for each of the paper's features, with the ``published`` means."""
    selected = pd.concat([require(scores, method=features) for features in FEATURES])
    plot.bars(axes, selected, "classifier", "accuracy", number_format=".0f")
    paper = where(published, subject="mean", features=FEATURES)
    classifiers = selected["classifier"].unique().tolist()
    groups = paper["method"].map(classifiers.index)
    slots = paper["features"].map(FEATURES.index)
    positions = plot.bar_positions(groups, slots, len(FEATURES)) + PUBLISHED_SHIFT
    label = "Published, on the paper's own data"
    axes.plot(positions, paper["value"], "D", color="white", mec=style.BLACK, label=label)


def pipeline_label(method: str, classifier: str) -> str:
    """Such as ``Time features, KNN``. Our method is its own classifier."""
    label = method_style(method).label
    return label if classifier == "ours" else f"{label}, {classifier}"


def with_pipelines(scores: pd.DataFrame) -> pd.DataFrame:
    """The scores with a column ``pipeline``, which names the features and the classifier."""
    return scores.assign(pipeline=list(map(pipeline_label, scores["method"], scores["classifier"])))
