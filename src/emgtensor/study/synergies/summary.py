"""Tables of the synergies study."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from emgtensor.study.storage import Row
from emgtensor.study.tables import Tables, as_table, summarise, where
from emgtensor.synergies.similarity import column_correlations

PER_RUN = ["explained_variance", "core_consistency", "seconds", "restarted"]
MODEL = ["data", "method", "dofs", "components"]


def _own(row: Row, *names: str) -> Row:
    return {name: row[name] for name in ("data", "subject", *names)}


def _runs(scores: list[Row]) -> Iterator[Row]:
    """Experiment 1: every fit to the first degree of freedom, and to the first two."""
    for row in scores:
        if "explained_variance" in row and row["dof"] in (1, "1-2"):
            common = _own(row, "method", "components", "variation") | {"dofs": 1 if row["dof"] == 1 else 2}
            for run, converged in enumerate(row["converged"]):
                values = {name: float(row[name][run]) if name in row else np.nan for name in PER_RUN}
                yield common | values | {"converged": float(converged)}


def _models(runs: pd.DataFrame, pooled: bool) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each subject's medians over runs, or every run if they are ``pooled``; and the medians of those."""
    if runs.empty:
        return runs, runs
    how = dict.fromkeys([*PER_RUN, "variation"], "median") | {"converged": "mean", "restarted": "mean"}
    by_subject = runs.groupby([*MODEL, "subject"], sort=False).agg(how).reset_index()
    units = runs[by_subject.columns] if pooled else by_subject
    return units, units.groupby(MODEL, sort=False).agg(how).reset_index()


def _agreement(scores: list[Row], match: str) -> Iterator[Row]:
    """Each synergy against the ``"larger"`` match of a movement's two NMF synergies, or the one in the same
    ``"role"``."""
    benchmarks = {(row["data"], row["subject"], row["dof"]): row for row in scores if row["method"] == "nmf"}
    for row in scores:
        if "spatial" in row and (nmf := benchmarks.get((row["data"], row["subject"], row["dof"]))):
            for own, (movement, means) in enumerate(zip(nmf["movements"], np.array(nmf["means"]), strict=True)):
                alike = np.array([column_correlations(np.array(spatial), means) for spatial in row["spatial"]])
                values = (alike.max(axis=2) if match == "larger" else alike[:, [0, 1, 2], [0, 0, 1]]).mean(axis=0)
                found = {"own": values[own], "other": values[1 - own], "shared": values[2]}
                yield _own(row, "method", "dof") | {"movement": movement} | found


def _means(table: pd.DataFrame, by: list[str], scores: list[str]) -> pd.DataFrame:
    summary = summarise(table, by, scores)
    return summary.drop(columns=[column for column in summary if column.endswith("_median")])


def _steadiness(scores: pd.DataFrame) -> pd.DataFrame:
    if "shared" not in scores:
        return as_table([])
    groups = scores.dropna(subset="shared").drop(columns=["subject", "dof"]).groupby(["data", "method"], sort=False)
    return groups.size().rename("pairs").to_frame().join(groups.mean()).reset_index()


def tables(scores: list[Row], planted: list[Row], steadiness: list[Row], match: str, pooled: bool) -> Tables:
    by_subject, models = _models(as_table(_runs(scores)), pooled)
    agreement = as_table(_agreement(scores, match))
    shuffles = as_table(
        _own(row, "method", "dof") | {"task": row["shuffled_task"], "shared": row["shuffled_shared"]}
        for row in scores
        if "shuffled_shared" in row
    )
    singular = as_table(
        _own(row, "method", "dof")
        | {name: np.median(row[name]) for name in ("explained_variance", "with_sum", "with_closer")}
        | {"second_value": row["singular_values"][1], "third_value": row["singular_values"][2]}
        for row in scores
        if "singular_values" in row
    )
    nmf = as_table(
        _own(row, "dof", "correlation")
        | {"repetitions": len(row["vaf"]), "above_90": float(np.sum(np.array(row["vaf"]) > 90))}
        | {"lowest_vaf": min(row["vaf"]), "median_vaf": np.median(row["vaf"])}
        for row in scores
        if row["method"] == "nmf"
    )
    sizes = {
        (row["data"], row["subject"], row["method"], row["components"], "x".join(map(str, row["shape"]))): row
        for row in scores
        if "core_entries" in row and row["dof"] == 1
    }
    outcomes = ["reported", "recovered", "with_planted", "with_mean_activity"]
    draws = _means(as_table(planted), ["data", "truth", "noise", "overlap", "method"], outcomes)
    return {
        "table2": where(models, method="tucker").drop(columns=["core_consistency", "restarted"], errors="ignore"),
        "table3": where(models, method="parafac").drop(columns="restarted", errors="ignore"),
        "table4": where(models, method=["constrained", "constrained_hals", "unshared"]).drop(
            columns="core_consistency", errors="ignore"
        ),
        "table5": _means(agreement, ["data", "method", "dof", "movement"], ["own", "other", "shared"]),
        "shuffling": _means(shuffles, ["data", "method"], ["task", "shared"]),
        "singular": singular,
        "nmf": nmf,
        "sharing": as_table(row for row in scores if row["method"] == "find_shared"),
        "steadiness": _steadiness(as_table(steadiness)),
        "steadiness_scores": as_table(steadiness),
        "planted": draws.drop(columns=[column for column in draws if column.endswith("_sd")]),
        "sizes": as_table(
            dict(zip(["data", "subject", "method", "components", "tensor"], key, strict=True))
            | {name: row[name] for name in ("factor_entries", "core_entries")}
            for key, row in sizes.items()
        ),
        "model_scores": by_subject,
        "agreement_scores": agreement,
        "shuffling_scores": shuffles,
    }
