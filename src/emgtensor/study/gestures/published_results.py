"""The accuracies that Xue et al. (2022) print for each subject, and a run's distance from them."""

import math

import numpy as np
import pandas as pd

from emgtensor.study.gestures.comparisons import FEATURES
from emgtensor.study.gestures.summary import main_experiment
from emgtensor.study.published import published
from emgtensor.study.tables import Tables, where


def tables() -> Tables:
    """Tables 1, 2, 4, 5, 6 and 8, as the scores of a run."""
    rows = where(published("gestures"), metric="accuracy_pct")
    rows = rows[rows["subject"] != "mean"].rename(
        columns={"method": "classifier", "features": "method", "value": "accuracy"}
    )
    return {"scores": rows.assign(task="paper", split="ordered", strength=np.nan)}


def _in_air(scores: pd.DataFrame) -> pd.DataFrame:
    return where(main_experiment(scores), environment="normal", method=FEATURES)


def _pattern(rows: pd.DataFrame) -> pd.Series:
    """The mean accuracy of each feature set with each classifier, less the mean of them all."""
    means = rows.groupby(["method", "classifier"])["accuracy"].mean()
    return means - means.mean()


def distance(run: Tables) -> float:
    """How far the pattern of the 15 mean accuracies in air is from that of Tables 1, 2 and 4, in points.

    Other recordings are easier or harder as a whole, so each set of 15 is taken about its own mean. The root mean
    square of the differences is averaged over the data sets that have all 15. NaN if none has.
    """
    rows = _in_air(run["scores"])
    if rows.empty:
        return math.nan
    printed = _pattern(_in_air(tables()["scores"]))
    distances = []
    for _, of_dataset in rows.groupby("data"):
        differences = _pattern(of_dataset) - printed
        if differences.notna().all():
            distances.append(math.sqrt((differences**2).mean()))
    return float(np.mean(distances)) if distances else math.nan
