"""What we found of the gestures paper, and what the controls add. Every number comes from the tables."""

import pandas as pd

from emgtensor.study.names import data_label
from emgtensor.study.report.wording import (
    Finding,
    by_method,
    join_with_and,
)
from emgtensor.study.tables import Tables, require


def _knn_accuracy_in_air(tables: Tables, methods: list[str]) -> pd.DataFrame:
    """Data sets x methods, on the paper's task."""
    rows = require(tables["accuracy"], task="paper", environment="normal", split="ordered", classifier="KNN")
    return by_method(require(rows, method=methods), "accuracy")


def _tucker_against_time_features(tables: Tables) -> str:
    """The lead of the Tucker features on each data set."""
    accuracy = _knn_accuracy_in_air(tables, ["tensor", "time"])
    phrases = []
    for data, lead in (accuracy["tensor"] - accuracy["time"]).items():
        direction = "ahead" if lead > 0 else "behind"
        phrases.append(f"{abs(lead):.1f} points {direction} ({data_label(data)})")
    return (
        "In air, which is all that public recordings offer, and with KNN, Tucker features' accuracy is "
        f"{join_with_and(phrases)}, compared with plain time features."
    )


def _averaged_maps(tables: Tables) -> str:
    """The largest difference, over data sets, between Tucker features and time-averaged maps."""
    accuracy = _knn_accuracy_in_air(tables, ["tensor", "averaged"])
    difference = (accuracy["tensor"] - accuracy["averaged"]).abs().max()
    return f"Their wavelet maps, averaged over time with no Tucker step, come within {difference:.1f} points of them."


# In the order of the text. The first of each list is also in the headline.
FOUND: list[Finding] = [_tucker_against_time_features]
CONTROLS: list[Finding] = [_averaged_maps]
