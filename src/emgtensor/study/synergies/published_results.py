"""The medians and means that Ebied et al. (2019) print, as the tables of a run with one subject."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from emgtensor.study.published import published
from emgtensor.study.tables import Tables, as_table, where

METHODS = {"nonnegative_Tucker": "tucker", "nonnegative_PARAFAC": "parafac", "consTD": "constrained"}
SCORES = {
    "median_explained_variance_pct": "explained_variance",
    "median_core_consistency_pct": "core_consistency",
    "median_time_s": "seconds",
    "factor_elements": "factor_entries",
    "core_elements": "core_entries",
}
COMPARED = ("model_scores", "agreement_scores", "shuffling_scores")
# The methods and the score of the paper's Tables 2, 3 and 4.
MODEL_TABLES = [
    (["tucker"], "explained_variance"),
    (["parafac"], "core_consistency"),
    (["constrained", "unshared"], "explained_variance"),
]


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
    """In the columns of a run's tables, as far as the paper prints them."""
    paper = published("synergies").replace({"method": METHODS, "metric": SCORES})
    models = _models(paper)
    pair = where(paper, method="NMF", metric="correlation")["value"]
    shuffled = where(paper, method="consTD_shuffled_vs_ordered")["value"]
    return {
        "model_scores": models,
        "agreement_scores": _agreement(paper),
        "nmf": pd.DataFrame({"dof": 1, "correlation": pair}),
        "shuffling_scores": pd.DataFrame({"method": "constrained", "shared": shuffled, "task": np.nan}),
        "sizes": models.dropna(subset="core_entries").assign(tensor="500x10x20"),
    }


def _model_distance(run: pd.DataFrame, paper: pd.DataFrame, methods: list[str], score: str) -> float:
    """Between the medians over subjects of the models that both have."""
    models = ["method", "components", "dofs"]
    rows = where(run, method=methods)
    if rows.empty:
        return np.nan
    differences = rows.groupby(models)[score].median() - paper.set_index(models)[score]
    return float(differences.abs().mean())


def _table5_means(agreement: pd.DataFrame) -> pd.DataFrame:
    """By degree of freedom and the movement's place in it, so that other pairs of movements can stand in."""
    means = agreement.groupby(["dof", "movement"], sort=False)[["own", "other", "shared"]].mean().reset_index()
    places = means.groupby("dof").cumcount()
    return means.set_index([means["dof"].astype(int), places]).drop(columns=["dof", "movement"])


def _table_distances(run: Tables, paper: Tables) -> Iterator[float]:
    """One data set's mean absolute difference from each of the paper's results, in points or hundredths of r."""
    for methods, score in MODEL_TABLES:
        yield _model_distance(run["model_scores"], paper["model_scores"], methods, score)
    agreement = where(run["agreement_scores"], method="constrained")
    if len(agreement):
        differences = _table5_means(agreement) - _table5_means(paper["agreement_scores"])
        yield 100 * differences.abs().mean().mean()
    shuffling = where(run["shuffling_scores"], method="constrained")
    if len(shuffling):
        yield 100 * abs(shuffling["shared"].mean() - paper["shuffling_scores"]["shared"].mean())


def distance(run_tables: Tables) -> float:
    """How far a run is from the paper: the mean absolute difference, in points or hundredths of a correlation.

    Tables 2, 3, 4 (with the model without the shared component) and 5 and the shuffle's correlation weigh equally, and
    so do the data sets. Times are left out. NaN if the run has none of these results.
    """
    paper = tables()
    compared = {name: run_tables.get(name, as_table([])) for name in COMPARED}
    datasets = {data for table in compared.values() for data in table["data"]}
    distances: list[float] = []
    for data in sorted(datasets):
        distances += _table_distances({name: where(table, data=data) for name, table in compared.items()}, paper)
    return float(pd.Series(distances, dtype=float).mean())
