"""Tables of the synergies study. Those named ``table2`` to ``table5`` have the form of the paper's."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from emgtensor.core.arrays import Array
from emgtensor.core.seeds import generator_for
from emgtensor.study.storage import Row
from emgtensor.study.synergies.roles import ROLE_SCORES, role_correlations
from emgtensor.study.tables import Tables, as_table, summarise, where
from emgtensor.synergies.similarity import column_correlations

PER_RUN_SCORES = ["explained_variance", "core_consistency", "seconds", "restarted", "degenerate"]
VARIATIONS = ["variation", "synergy_variation"]  # Between runs: of all factors, and of the spatial one.
MODEL_COLUMNS = ["data", "method", "dofs", "components"]
DECIMALS = 3  # Of a correlation in the tables that have a row for each person or draw.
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
    constrained = where(models, method=["constrained", "constrained_hals", "unshared", "unstructured"])
    agreement = as_table(_agreement_with_nmf(scores, match))
    shuffling = as_table(_shuffling_rows(scores))
    planted_roles = [row | {"reference": row["truth"]} for row in planted if ROLE_SCORES[0] in row]
    return {
        "table2": tucker.drop(columns=["core_consistency", "restarted", "degenerate"], errors="ignore"),
        "table3": parafac.drop(columns=["restarted", "degenerate"], errors="ignore"),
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
        "role_scores": _mean_role_scores(_role_rows(scores), "subject", "dof"),
        "planted_scores": _mean_role_scores(planted_roles, "draw", "overlap"),
    }


def _subject_and(row: Row, *columns: str) -> Row:
    """A row's data set and subject, and these further columns."""
    return {name: row[name] for name in ("data", "subject", *columns)}


def _tensor_of(row: Row) -> tuple[str, str, int | str]:
    return row["data"], row["subject"], row["dof"]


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
        common = _subject_and(row, "method", "components") | {"dofs": n_dofs}
        common |= {name: row.get(name, np.nan) for name in VARIATIONS}
        for run, converged in enumerate(row["converged"]):
            values = {name: float(row[name][run]) if name in row else np.nan for name in PER_RUN_SCORES}
            yield common | values | {"converged": float(converged)}


def _summarise_runs(runs: pd.DataFrame, pooled: bool) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each subject's medians over runs, or every run if they are ``pooled``; and each model's medians of those.

    ``converged``, ``restarted`` and ``degenerate`` are shares of runs, and so take the mean.
    """
    if runs.empty:
        return runs, runs
    statistics = dict.fromkeys([*PER_RUN_SCORES, *VARIATIONS], "median")
    statistics |= dict.fromkeys(["converged", "restarted", "degenerate"], "mean")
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


def _with_benchmarks(scores: list[Row]) -> Iterator[tuple[Row, Row]]:
    """Each row that has synergies, with NMF's row for the same tensor."""
    benchmarks = {_tensor_of(row): row for row in scores if row["method"] == "nmf"}
    for row in scores:
        if "spatial" in row and _tensor_of(row) in benchmarks:
            yield row, benchmarks[_tensor_of(row)]


def _role_rows(scores: list[Row]) -> Iterator[Row]:
    """For each run: each synergy's correlation with NMF's of its own role, and with that of the other role."""
    for row, benchmark in _with_benchmarks(scores):
        specific, shared = np.array(benchmark["means"]).transpose(2, 1, 0)
        labels = _subject_and(row, "method", "dof") | {"reference": "nmf"}
        for spatial in row["spatial"]:
            yield labels | role_correlations(np.array(spatial), specific, shared)


def _mean_role_scores(rows: Iterable[Row], unit: str, condition: str) -> pd.DataFrame:
    """A row for each ``unit``, reference, ``condition`` and method: the mean over runs, movements and noise levels."""
    table = as_table(rows)
    if table.empty:
        return table
    groups = table.groupby(["data", unit, "reference", condition, "method"], sort=False)
    return groups[ROLE_SCORES].mean().round(DECIMALS).reset_index()


def _agreement_with_nmf(scores: list[Row], match: str) -> Iterator[Row]:
    """For each model and movement: how its NMF synergies correlate with the model's synergy for that movement
    (``own``), for the opposite movement (``other``), and for both (``shared``)."""
    for row, benchmark in _with_benchmarks(scores):
        nmf_means = np.array(benchmark["means"])
        for index, movement in enumerate(benchmark["movements"]):
            correlations = _correlations_with_nmf(row["spatial"], nmf_means[index], match)
            agreement = {"own": correlations[index], "other": correlations[1 - index], "shared": correlations[2]}
            yield _subject_and(row, "method", "dof") | {"movement": movement} | agreement


def _shuffling_rows(scores: list[Row]) -> Iterator[Row]:
    """The correlations of the task-specific and the shared synergies with those of shuffled repetitions.

    The method ``unrelated`` has those of the real fit with the fit to permuted channels: what is left by chance.
    """
    real_fits = {_tensor_of(row): row for row in scores if row["method"] == "constrained"}
    for row in scores:
        if "shuffled_shared" not in row:
            continue
        labels = _subject_and(row, "method", "dof")
        yield labels | {"task": row["shuffled_task"], "shared": row["shuffled_shared"]}
        if row["method"] == "permuted" and _tensor_of(row) in real_fits:
            real = np.array(real_fits[_tensor_of(row)]["spatial"][0])
            correlations = column_correlations(real, np.array(row["spatial"][0]))
            task = max(np.trace(correlations[:2, :2]), np.trace(correlations[:2, 1::-1])) / 2
            yield labels | {"method": "unrelated", "task": task, "shared": correlations[2, 2]}


def _singular_value_row(row: Row) -> Row:
    """How nearly constrained Tucker's three synergies lie in a plane: medians over runs, and singular values."""
    medians = {name: np.median(row[name]) for name in ("explained_variance", "with_sum", "with_closer")}
    _, second, third = row["singular_values"]
    values = {"second_value": second, "third_value": third, "degenerate": np.mean(row.get("degenerate", np.nan))}
    return _subject_and(row, "method", "dof") | medians | values


def _nmf_row(row: Row) -> Row:
    """The NMF benchmark's correlation of the shared pair, and its variance accounted for (VAF) over repetitions.

    ``permuted_correlation`` is that of the best pair once one movement's channels are permuted.
    """
    vaf = row["vaf"]
    first, second = np.array(row["means"])
    permuted = generator_for(0, "permuted channels", *_tensor_of(row)).permutation(second)
    return _subject_and(row, "dof", "correlation") | {
        "repetitions": len(vaf),
        "above_90": float(np.sum(np.array(vaf) > VAF_CRITERION)),
        "lowest_vaf": min(vaf),
        "median_vaf": np.median(vaf),
        "permuted_correlation": column_correlations(first, permuted).max(),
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
    if "degenerate" in draws:
        scores.append("degenerate")
    summary = _mean_and_sd(draws, ["data", "truth", "noise", "overlap", "method"], scores)
    return summary.drop(columns=[column for column in summary if column.endswith("_sd")])
