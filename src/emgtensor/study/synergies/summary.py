"""Tables of the synergies study. Those named ``table2`` to ``table5`` have the form of the paper's."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from emgtensor.core.arrays import Array
from emgtensor.study.storage import Row
from emgtensor.study.tables import Tables, as_table, summarise, where
from emgtensor.synergies.similarity import column_correlations

PER_RUN_SCORES = ["explained_variance", "core_consistency", "seconds", "restarted"]
MODEL_COLUMNS = ["data", "method", "dofs", "components"]
VAF_CRITERION = 90  # Percent of variance accounted for. The column ``above_90`` counts the repetitions above it.


def synergy_tables(scores: list[Row], planted: list[Row], steadiness: list[Row], match: str, pooled: bool) -> Tables:
    """The tables of the rule ``synergies_tables``.

    Args:
        scores: The rows of the rule ``decompose``.
        planted: Those of ``planted_synergies``.
        steadiness: Those of ``steady_sharing``.
        match: A synergy is compared with the NMF synergy of the ``"larger"`` correlation, or of the same ``"role"``.
        pooled: Whether medians are over all runs at once, and not over each subject's runs first.
    """
    model_scores, models = _summarise_runs(as_table(_rows_by_run(scores)), pooled)
    tucker = where(models, method="tucker")
    parafac = where(models, method="parafac")
    constrained = where(models, method=["constrained", "constrained_hals", "unshared"])
    agreement = as_table(_agreement_with_nmf(scores, match))
    shuffling = as_table(_shuffling_row(row) for row in scores if "shuffled_shared" in row)
    return {
        "table2": tucker.drop(columns=["core_consistency", "restarted"], errors="ignore"),
        "table3": parafac.drop(columns="restarted", errors="ignore"),
        "table4": constrained.drop(columns="core_consistency", errors="ignore"),
        "table5": _mean_and_sd(agreement, ["data", "method", "dof", "movement"], ["own", "other", "shared"]),
        "shuffling": _mean_and_sd(shuffling, ["data", "method"], ["task", "shared"]),
        "singular": as_table(_singular_value_row(row) for row in scores if "singular_values" in row),
        "nmf": as_table(_nmf_row(row) for row in scores if row["method"] == "nmf"),
        "sharing": as_table(row for row in scores if row["method"] == "find_shared"),
        "steadiness": _summarise_stability(as_table(steadiness)),
        "steadiness_scores": as_table(steadiness),
        "planted": _summarise_planted(as_table(planted)),
        "sizes": _model_sizes(scores),
        "model_scores": model_scores,
        "agreement_scores": agreement,
        "shuffling_scores": shuffling,
    }


def _subject_and(row: Row, *columns: str) -> Row:
    """A row's data set and subject, and these further columns."""
    return {name: row[name] for name in ("data", "subject", *columns)}


def _mean_and_sd(table: pd.DataFrame, by: list[str], scores: list[str]) -> pd.DataFrame:
    """For each group, its size and the mean and SD of each score."""
    summary = summarise(table, by, scores)
    return summary.drop(columns=[column for column in summary if column.endswith("_median")])


def _rows_by_run(scores: list[Row]) -> Iterator[Row]:
    """Experiment 1: a row for every run of a tensor model on the first degree of freedom, and on the first two."""
    for row in scores:
        if "explained_variance" not in row or row["dof"] not in (1, "1-2"):
            continue
        n_dofs = 1 if row["dof"] == 1 else 2
        common = _subject_and(row, "method", "components", "variation") | {"dofs": n_dofs}
        for run, converged in enumerate(row["converged"]):
            values = {name: float(row[name][run]) if name in row else np.nan for name in PER_RUN_SCORES}
            yield common | values | {"converged": float(converged)}


def _summarise_runs(runs: pd.DataFrame, pooled: bool) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each subject's medians over runs, or every run if they are ``pooled``; and each model's medians of those.

    ``converged`` and ``restarted`` are shares of runs, and so take the mean.
    """
    if runs.empty:
        return runs, runs
    statistics = dict.fromkeys([*PER_RUN_SCORES, "variation"], "median") | {"converged": "mean", "restarted": "mean"}
    by_subject = runs.groupby([*MODEL_COLUMNS, "subject"], sort=False).agg(statistics).reset_index()
    observations = runs[by_subject.columns] if pooled else by_subject
    by_model = observations.groupby(MODEL_COLUMNS, sort=False).agg(statistics).reset_index()
    return observations, by_model


def _correlations_with_nmf(spatial_by_run: list[Array], nmf_synergies: Array, match: str) -> Array:
    """The correlation of each of a model's three synergies with one movement's NMF synergies, averaged over runs.

    ``nmf_synergies`` is channels x 2: the task-specific one, then the shared one. Of the two correlations, ``match``
    takes the ``"larger"``, or that with the synergy of the same ``"role"``.
    """
    correlations = np.array([column_correlations(np.array(spatial), nmf_synergies) for spatial in spatial_by_run])
    if match == "larger":
        return correlations.max(axis=2).mean(axis=0)
    model_columns = [0, 1, 2]
    nmf_columns_of_same_role = [0, 0, 1]
    return correlations[:, model_columns, nmf_columns_of_same_role].mean(axis=0)


def _agreement_with_nmf(scores: list[Row], match: str) -> Iterator[Row]:
    """For each model and movement: how its NMF synergies correlate with the model's synergy for that movement
    (``own``), for the opposite movement (``other``), and for both (``shared``)."""
    benchmarks = {(row["data"], row["subject"], row["dof"]): row for row in scores if row["method"] == "nmf"}
    for row in scores:
        if "spatial" not in row:
            continue
        benchmark = benchmarks.get((row["data"], row["subject"], row["dof"]))
        if benchmark is None:
            continue
        nmf_means = np.array(benchmark["means"])
        for index, movement in enumerate(benchmark["movements"]):
            correlations = _correlations_with_nmf(row["spatial"], nmf_means[index], match)
            agreement = {"own": correlations[index], "other": correlations[1 - index], "shared": correlations[2]}
            yield _subject_and(row, "method", "dof") | {"movement": movement} | agreement


def _shuffling_row(row: Row) -> Row:
    """The correlations of the task-specific and the shared synergies with those of shuffled repetitions."""
    return _subject_and(row, "method", "dof") | {"task": row["shuffled_task"], "shared": row["shuffled_shared"]}


def _singular_value_row(row: Row) -> Row:
    """How nearly constrained Tucker's three synergies lie in a plane: medians over runs, and singular values."""
    medians = {name: np.median(row[name]) for name in ("explained_variance", "with_sum", "with_closer")}
    _, second, third = row["singular_values"]
    return _subject_and(row, "method", "dof") | medians | {"second_value": second, "third_value": third}


def _nmf_row(row: Row) -> Row:
    """The NMF benchmark's correlation of the shared pair, and its variance accounted for (VAF) over repetitions."""
    vaf = row["vaf"]
    return _subject_and(row, "dof", "correlation") | {
        "repetitions": len(vaf),
        "above_90": float(np.sum(np.array(vaf) > VAF_CRITERION)),
        "lowest_vaf": min(vaf),
        "median_vaf": np.median(vaf),
    }


def _model_sizes(scores: list[Row]) -> pd.DataFrame:
    """How many entries the factors and the core have, for each distinct Tucker model of the first dof."""
    sizes = {}
    for row in scores:
        if "core_entries" in row and row["dof"] == 1:
            model = _subject_and(row, "method", "components") | {"tensor": "x".join(map(str, row["shape"]))}
            entries = {"factor_entries": row["factor_entries"], "core_entries": row["core_entries"]}
            sizes[tuple(model.values())] = model | entries
    return as_table(sizes.values())


def _summarise_stability(scores: pd.DataFrame) -> pd.DataFrame:
    """For each data set and test of sharing: the number of pairs of movements that it scored, and its mean scores."""
    if "shared" not in scores:
        return as_table([])
    scored = scores.dropna(subset="shared").drop(columns=["subject", "dof"])
    groups = scored.groupby(["data", "method"], sort=False)
    n_pairs = groups.size().rename("pairs").to_frame()
    return n_pairs.join(groups.mean()).reset_index()


def _summarise_planted(draws: pd.DataFrame) -> pd.DataFrame:
    """Each method's mean scores over the draws of each kind of planted data."""
    scores = ["reported", "recovered", "with_planted", "with_mean_activity"]
    summary = _mean_and_sd(draws, ["data", "truth", "noise", "overlap", "method"], scores)
    return summary.drop(columns=[column for column in summary if column.endswith("_sd")])
