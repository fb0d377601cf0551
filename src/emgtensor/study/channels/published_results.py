"""The numbers that Farago and Chan (2023) print, as the tables of a run."""

import pandas as pd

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
    recall, precision = wide["recall_pct"], wide["precision_pct"].fillna(100)
    return pd.DataFrame({"tp": recall, "fp": recall * (100 / precision - 1), "fn": 100 - recall}).reset_index()


def tables() -> Tables:
    paper = published("channels").replace({"method": METHODS, "layout": ARRANGEMENTS})
    paper = paper.rename(columns={"layout": "arrangement", "n_noisy": "count", "snr_db": "snr"})
    simulated = where(paper, source=[f"Table {number}" for number in range(2, 9)]).astype({"count": int, "snr": int})
    retuned = where(paper, phi="3", metric="recall_pct").head(1).assign(method="interpolation_phi3")
    rated = _counts(pd.concat([where(paper, source="Table 9"), retuned]), ["method"])
    rebuilt = where(paper, source="Table 1").astype({"neighbours": int}).rename(columns={"value": "prd"})
    return {
        "detection_scores": _counts(simulated, ["arrangement", "count", "snr", "method"]),
        "rated_scores": rated,
        "screened_scores": rated,
        "table1_scores": rebuilt[["method", "neighbours", "prd"]].assign(channels=1),
    }
