"""The few numbers that Akmal et al. (2019) print, and a run's distance from them. They print no RME."""

import math

import numpy as np
import pandas as pd

from emgtensor.study.published import published
from emgtensor.study.tables import MissingResults, Tables, require, where


def tables() -> Tables:
    """The largest improvement on NMF for each pattern of gaps, and the level of the fill, as the tables of a run."""
    paper = published("completion")
    gains = where(paper, metric="rme_improvement_pct").set_index("missing")["value"]
    (fill,) = where(paper, metric="recovered_amplitude")["value"]
    labels = {"data": "paper", "method": "cp_wopt"}
    kinds = {"scattered": "unstructured", "first": "structured", "last": "structured"}
    improvements = [labels | {"pattern": pattern, "improvement": gains[kind]} for pattern, kind in kinds.items()]
    fills = [labels | {"pattern": "scattered", "fill_median": fill}]
    return {"emg": pd.DataFrame(improvements), "emg_scores": pd.DataFrame(fills)}


def _printed_numbers(results: Tables) -> pd.DataFrame:
    """For each data set, in percent: CP-WOPT's largest improvement for each kind of gap, and its fill's level."""
    scattered = require(results["emg"], method="cp_wopt", pattern="scattered")
    stretches = require(results["emg"], method="cp_wopt", pattern=["first", "last"])
    fills = require(results["emg_scores"], method="cp_wopt", pattern="scattered")
    if "improvement" not in scattered:
        raise MissingResults("this run has no improvements on NMF")
    return pd.DataFrame(
        {
            "scattered": scattered.groupby("data")["improvement"].max(),
            "stretch": stretches.groupby("data")["improvement"].max(),
            "fill": 100 * fills.groupby("data")["fill_median"].mean(),
        }
    )


def distance(results: Tables) -> float:
    """The mean absolute difference from the paper's three numbers, in percentage points, over the run's data sets.

    Three numbers from the text are a thin basis: two of them depend on the recordings as much as on the reading.
    """
    try:
        ours = _printed_numbers(results)
    except MissingResults:
        return math.nan
    return float(np.abs(ours.to_numpy() - _printed_numbers(tables()).to_numpy()).mean())
