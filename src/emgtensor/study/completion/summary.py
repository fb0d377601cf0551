"""Tables of the completion study: first the paper's experiments, then the realistic gaps."""

from collections.abc import Sequence
from typing import TypeVar

import pandas as pd

from emgtensor.study.storage import Row
from emgtensor.study.tables import Tables, as_table, summarise

COMPLETION_SCORES = ["rme", "rme_restored", "gap_error"]
SYNTHETIC_CONDITION = ["data", "size", "pattern", "percent", "method"]
EMG_CONDITION = ["data", "pattern", "percent", "method"]
POOLED_SCORES = ["gap_error_tensor", "correlation"]
SIGNAL_CONDITION = ["data", "signal", "percent", "method", "rank"]

GAP_SCORES = ["gap_error", "expected_error", "rms_ratio"]
GAP_CONDITION = ["data", "filtering", "pattern", "percent", "method"]
ACCURACY_SCORES = ["accuracy", "accuracy_without_gaps", "rme", "gap_error"]
ACCURACY_CONDITION = ["data", "classifier", "percent", "method"]
PREDICTION_TOLERANCE = 0.2  # An expected error is right if it is within this share of the true one.

Errors = TypeVar("Errors", pd.Series, pd.DataFrame)


def completion_tables(
    synthetic: list[Row],
    emg: list[Row],
    sweep: list[Row],
    score: str,
    *,
    improvement: str = "relative",
    envelopes: Sequence[Row] = (),
    plain: Sequence[Row] = (),
    copied: Sequence[Row] = (),
) -> Tables:
    """Every score, and summaries in which the draw or the subject (averaged over movements) is the unit.

    ``score`` chooses the RME of EMG: that of the ``"model"`` on one movement, of the model with the observed entries
    ``"restored"``, or of the whole ``"tensor"``. ``envelopes`` and ``plain`` are the rows of ``complete_signals``
    for CP-WOPT and for the plain methods. ``copied`` scores another movement's samples as the fill of a stretch.
    ``improvement`` is the reading of ``improvement_on_nmf``.
    """
    if score != "model":
        emg = [row | {"rme": row[f"rme_{score}"]} for row in emg]
        sweep = [row | {"rme": row[f"rme_{score}"]} for row in sweep]
    synthetic_scores = as_table(synthetic)
    emg_scores = as_table(emg)
    rank_scores = as_table(sweep)
    signal_scores = _signal_scores([*emg, *envelopes, *plain])
    return {
        "synthetic_scores": synthetic_scores,
        "emg_scores": emg_scores,
        "rank_scores": rank_scores,
        "synthetic": summarise(synthetic_scores, SYNTHETIC_CONDITION, COMPLETION_SCORES),
        "emg": _with_improvement(_summarise_emg(emg_scores, EMG_CONDITION), improvement),
        "rank": _summarise_emg(rank_scores, [*EMG_CONDITION, "rank"], POOLED_SCORES),
        "signal_scores": signal_scores,
        "signals": summarise(signal_scores, SIGNAL_CONDITION, POOLED_SCORES),
        "copied_scores": as_table(row | {"method": "other_movement"} for row in copied),
    }


def improvement_on_nmf(rme: Errors, nmf_rme: Errors, reading: str) -> Errors:
    """How much lower an RME is than NMF's, in percent: ``"relative"`` to NMF's, or as their plain ``"difference"``."""
    difference = 100 * (nmf_rme - rme)
    return difference / nmf_rme if reading == "relative" else difference


def _with_improvement(summary: pd.DataFrame, reading: str) -> pd.DataFrame:
    """The summary with each row's improvement on NMF in the same condition, which is empty in a run without NMF."""
    if summary.empty:
        return summary
    nmf_rme = summary["rme"].where(summary["method"] == "nmf")
    same_condition = nmf_rme.groupby([summary["data"], summary["pattern"], summary["percent"]]).transform("max")
    return summary.assign(improvement=improvement_on_nmf(summary["rme"], same_condition, reading))


def _signal_scores(rows: list[Row]) -> pd.DataFrame:
    """The pooled scores of each fit that has them, once. The paper's own experiment is on raw EMG."""
    defaults: Row = {"signal": "raw", "rank": ""}
    scores = as_table(defaults | row for row in rows if "gap_error_tensor" in row)
    if scores.empty:
        return scores
    return scores[["data", "subject", *SIGNAL_CONDITION[1:], *POOLED_SCORES]].drop_duplicates(ignore_index=True)


def _summarise_emg(scores: pd.DataFrame, condition: list[str], optional: Sequence[str] = ()) -> pd.DataFrame:
    """For each condition, the scores' mean, SD and median over subjects, and the share of fits that converged."""
    columns = [*COMPLETION_SCORES, "converged", *(name for name in optional if name in scores)]
    summary = summarise(_subject_means(scores, condition, columns), condition, columns)
    return summary.drop(columns=["converged_sd", "converged_median"], errors="ignore")


def _subject_means(scores: pd.DataFrame, condition: list[str], columns: list[str]) -> pd.DataFrame:
    """The mean of ``columns`` over each subject's movements or clips, in each condition."""
    if scores.empty:
        return scores
    return scores.groupby([*condition, "subject"], sort=False)[columns].mean().reset_index()


def gap_tables(gaps: list[Row], accuracy: list[Row]) -> Tables:
    """Each subject's errors in realistic gaps and accuracy on filled trials, and their summaries over subjects."""
    gap_scores = _subject_means(as_table(gaps), GAP_CONDITION, GAP_SCORES)
    accuracy_scores = as_table(accuracy)
    accuracy_summary = _summarise_briefly(accuracy_scores, ACCURACY_CONDITION, ACCURACY_SCORES)
    return {
        "gaps": _summarise_briefly(gap_scores, GAP_CONDITION, GAP_SCORES),
        "prediction": _count_right_predictions(gap_scores),
        "accuracy": accuracy_summary,
        "relation": _correlate_accuracy_with_errors(accuracy_summary),
        "gap_scores": gap_scores,
        "accuracy_scores": accuracy_scores,
    }


def _summarise_briefly(scores: pd.DataFrame, condition: list[str], columns: list[str]) -> pd.DataFrame:
    """For each condition, the number of rows, the mean of each of ``columns``, and the SD of the first alone."""
    summary = summarise(scores, condition, columns)
    if summary.empty:
        return summary
    main_score, *other_scores = columns
    return summary[[*condition, "n", main_score, f"{main_score}_sd", *other_scores]]


def _count_right_predictions(gap_scores: pd.DataFrame) -> pd.DataFrame:
    """For each data set and pattern: how many gap errors were predicted, and how many of them to within 20 %."""
    if gap_scores.empty:
        return gap_scores
    predicted = gap_scores.dropna(subset="expected_error")
    is_right = (predicted["expected_error"] / predicted["gap_error"] - 1).abs() <= PREDICTION_TOLERANCE
    groups = is_right.groupby([predicted["data"], predicted["pattern"]], sort=False)
    counts = groups.agg(conditions="size", within="sum")
    return counts.astype({"within": float}).reset_index()


def _correlate_accuracy_with_errors(accuracy_summary: pd.DataFrame) -> pd.DataFrame:
    """Spearman's correlation, over methods, of accuracy with RME and with gap error, for each data set and classifier.

    It is taken within each percentage and then averaged, so that the plain harm of losing more samples does not pass
    for a relation.
    """
    if accuracy_summary.empty:
        return accuracy_summary
    rows = []
    for (data, classifier), scores in accuracy_summary.groupby(["data", "classifier"], sort=False):
        matrices = scores.groupby("percent")[["accuracy", "rme", "gap_error"]].corr("spearman")
        with_accuracy = matrices["accuracy"].unstack().mean()
        correlations = {"with_rme": with_accuracy["rme"], "with_gap_error": with_accuracy["gap_error"]}
        rows.append({"data": data, "classifier": classifier, **correlations})
    return as_table(rows)
