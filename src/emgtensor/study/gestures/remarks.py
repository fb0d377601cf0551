"""Comparisons that the paper does not make, and that a reader of its claims should see. Each is of one data set."""

from typing import NamedTuple

import pandas as pd

from emgtensor.study.gestures.comparisons import RIVALS
from emgtensor.study.gestures.summary import main_experiment
from emgtensor.study.tables import Tables, require, where


class BestRival(NamedTuple):
    """The conventional pipeline with the highest mean accuracy in air, and the mean of Tucker features with KNN."""

    name: str
    accuracy: float
    tucker_accuracy: float


def best_conventional(scores: pd.DataFrame) -> BestRival:
    """Of time and frequency features with every classifier. It is picked on the test trials, which favours it."""
    in_air = require(main_experiment(scores), environment="normal")
    means = require(in_air, method=RIVALS).groupby(["method", "classifier"], as_index=False)["accuracy"].mean()
    best = means.loc[means["accuracy"].idxmax()]
    tucker_accuracy = require(in_air, method="tensor", classifier="KNN")["accuracy"].mean()
    return BestRival(f"{best['method']} features with {best['classifier']}", best["accuracy"], tucker_accuracy)


def against_best_conventional(tables: Tables) -> str:
    best = best_conventional(tables["scores"])
    return (
        f"The best conventional pipeline, {best.name}, has a mean of {best.accuracy:.1f}, "
        f"and Tucker features with KNN {best.tucker_accuracy:.1f}."
    )


def against_all_pixels(tables: Tables) -> str:
    rows = where(main_experiment(tables["scores"]), environment="normal", classifier="KNN")
    means = rows.groupby("method")["accuracy"].mean()
    if "all_pixels" not in means:
        return ""
    gains = means - means["all_pixels"]
    return (
        f"With neither step, all pixels give {means['all_pixels']:.1f}; against that, no Tucker is "
        f"{gains['no_tucker']:+.1f} points and the full method {gains['tensor']:+.1f}."
    )
