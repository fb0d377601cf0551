"""The medians and means that Ebied et al. (2019) print, as the tables of a run with one subject."""

import pandas as pd

from emgtensor.study.published import published
from emgtensor.study.tables import Tables, where

METHODS = {"nonnegative_Tucker": "tucker", "nonnegative_PARAFAC": "parafac", "consTD": "constrained"}
SCORES = {
    "median_explained_variance_pct": "explained_variance",
    "median_core_consistency_pct": "core_consistency",
    "median_time_s": "seconds",
    "factor_elements": "factor_entries",
    "core_elements": "core_entries",
}


def _models(paper: pd.DataFrame) -> pd.DataFrame:
    rows = where(paper, method=list(METHODS.values()), metric=list(SCORES.values())).dropna(subset="n_dof")
    rows = rows.assign(
        method=rows["method"].mask(rows["components"] == "1x2x2", "unshared"),
        components=rows["components"].str[-1].astype(int),
        dofs=rows["n_dof"].astype(int),
    )
    return rows.pivot_table("value", ["method", "components", "dofs"], "metric").reset_index()


def _agreement(paper: pd.DataFrame) -> pd.DataFrame:
    """Synergy 1 belongs to a degree of freedom's first movement, and synergy 2 to its second."""
    wide = where(paper, source="Table 5").pivot_table("value", ["dof", "movement"], "synergy", sort=False).reset_index()
    first = ~wide["dof"].duplicated()
    return wide.assign(
        own=wide["1"].where(first, wide["2"]),
        other=wide["2"].where(first, wide["1"]),
        shared=wide["3"],
        method="constrained",
    )


def tables() -> Tables:
    paper = published("synergies").replace({"method": METHODS, "metric": SCORES})
    models, pair = _models(paper), where(paper, method="NMF", metric="correlation")["value"]
    return {
        "model_scores": models,
        "agreement_scores": _agreement(paper),
        "nmf": pd.DataFrame({"dof": 1, "correlation": pair}),
        "sizes": models.dropna(subset="core_entries").assign(tensor="500x10x20"),
    }
