"""What we found of the completion paper, and what the controls add. Every number comes from the tables."""

import pandas as pd

from emgtensor.study.report.wording import (
    Finding,
    by_method,
    list_datasets,
    percent_change,
    value_range,
)
from emgtensor.study.tables import Tables, require


def least_missing(tables: Tables, methods: list[str]) -> pd.DataFrame:
    """These methods' completion scores on EMG, at the lowest percentage of scattered missing samples."""
    rows = require(tables["emg"], pattern="scattered", method=methods)
    return rows[rows["percent"] == rows["percent"].min()]


def _cp_wopt_against_nmf(tables: Tables) -> str:
    """The paper's own comparison, by its relative mean error."""
    rows = least_missing(tables, ["cp_wopt", "nmf"])
    rme = by_method(rows, "rme")
    return (
        f"With {rows['percent'].iloc[0]} % of raw EMG missing ({list_datasets(rme.index)}), the paper's tensor fit to "
        f"the observed samples, CP-WOPT, has a relative error of {value_range(rme['cp_wopt'], '.2f')}, against "
        f"{value_range(rme['nmf'], '.2f')} for NMF, which takes gaps for zeros."
    )


def _channel_mean_baseline(tables: Tables) -> str:
    """The error in the gaps of each channel's mean, against CP-WOPT's."""
    error = by_method(least_missing(tables, ["cp_wopt", "mean"]), "gap_error")
    return (
        "Filling the gaps with each channel's mean, which the paper did not try, gives "
        f"{percent_change(error['mean'] / error['cp_wopt'])} error there than CP-WOPT."
    )


def _best_rank(tables: Tables) -> str:
    """CP-WOPT at each data set's best rank, with the fewest samples missing."""
    rows = require(tables["rank"])
    rows = rows[rows["percent"] == rows["percent"].min()]
    lowest_error = rows.groupby("data", sort=False)["gap_error"].min()
    return (
        f"At the best rank that we tried, CP-WOPT has {percent_change(lowest_error)} error in the gaps than the mean."
    )


def _synthetic_tensors(tables: Tables) -> str:
    """CP-WOPT's median error where its model holds."""
    rows = require(tables["synthetic_scores"], pattern="scattered", method="cp_wopt")
    error = pd.Series([rows["gap_error"].median()])
    return f"On synthetic tensors, which are low-rank, it has {percent_change(error)} error in the gaps than the mean."


# In the order of the text. The first of each list is also in the headline.
FOUND: list[Finding] = [_cp_wopt_against_nmf]
CONTROLS: list[Finding] = [_channel_mean_baseline, _best_rank, _synthetic_tensors]
