"""The numbers that Farago and Chan (2023) print, as the tables of a run, and how far a run is from them."""

import pandas as pd

from emgtensor.study.channels.draws import CONDITION, counts_by_detector, prd_by_rebuilder
from emgtensor.study.published import published
from emgtensor.study.tables import Tables, where

METHODS = {
    "RMS": "rms",
    "NMI": "nmi",
    "biharmonic_spline": "spline",
    "triangular_cubic": "cubic",
    "linear": "planar",
    "nearest_neighbour": "nearest",
}
ARRANGEMENTS = {"single": "scattered", "random": "scattered"}


def _counts(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """For each hundred faults, the counts that give the printed precision and recall."""
    wide = rows.set_index([*by, "metric"])["value"].unstack()
    recall = wide["recall_pct"]
    precision = wide["precision_pct"].fillna(100)
    return pd.DataFrame({"tp": recall, "fp": recall * (100 / precision - 1), "fn": 100 - recall}).reset_index()


def _published_numbers() -> pd.DataFrame:
    """Every printed number, with a run's names for methods and conditions."""
    paper = published("channels").replace({"method": METHODS, "layout": ARRANGEMENTS})
    return paper.rename(columns={"layout": "arrangement", "n_noisy": "count", "snr_db": "snr"})


def _simulation(paper: pd.DataFrame) -> pd.DataFrame:
    return where(paper, source=[f"Table {number}" for number in range(2, 9)]).astype({"count": int, "snr": int})


def _table1(paper: pd.DataFrame) -> pd.DataFrame:
    return where(paper, source="Table 1").astype({"neighbours": int}).rename(columns={"value": "prd"})


def printed_prd(method: str) -> float:
    """Table 1's error of one method of rebuilding, from 24 neighbours."""
    return float(where(_table1(_published_numbers()), method=method, neighbours=24)["prd"].item())


def printed_mean(metric: str, detector: str, snr: int) -> float:
    """The mean of Tables 2 to 8 at one SNR. ``metric`` is such as ``f1_pct``, and is 0 where it is undefined."""
    rows = where(_simulation(_published_numbers()), metric=metric, method=detector, snr=snr)
    return float(rows["value"].fillna(0).mean())


def tables() -> Tables:
    """The tables that the claims read, as if the paper's means were one person's results."""
    paper = _published_numbers()
    retuned = where(paper, phi="3", metric="recall_pct").head(1).assign(method="interpolation_phi3")
    rated = _counts(pd.concat([where(paper, source="Table 9"), retuned]), ["method"])
    return {
        "detection_draws": counts_by_detector(_counts(_simulation(paper), [*CONDITION, "method"]), CONDITION),
        "rated_scores": rated,
        "screened_scores": rated,
        "rebuilding_draws": prd_by_rebuilder(_table1(paper), ["neighbours"]),
    }


def _differences(measured: pd.DataFrame, paper: pd.DataFrame, keys: list[str], score: str) -> pd.Series:
    """For each data set and printed number that the run has. An F1 that is undefined, for want of flags, is 0."""
    if measured.empty:
        return pd.Series(dtype=float)
    pairs = measured.merge(paper[[*keys, score]], on=keys, suffixes=("", "_printed")).fillna(0)
    return pairs[score] - pairs[f"{score}_printed"]


def distance(tables: Tables) -> float:
    """The mean absolute difference, in points, from the F1 scores of Tables 2 to 8 and the PRDs of Table 1.

    Each of the 184 printed numbers that the run has counts once for each data set.
    """
    paper = _published_numbers()
    printed_f1 = where(_simulation(paper), metric="f1_pct").rename(columns={"value": "f1"})
    f1_differences = _differences(tables["detection"], printed_f1, [*CONDITION, "method"], "f1")
    prd_differences = _differences(tables["table1"], _table1(paper), ["method", "neighbours"], "prd")
    return float(pd.concat([f1_differences, prd_differences]).abs().mean())
