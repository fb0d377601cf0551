"""Tables of the completion study."""

import pandas as pd

from emgtensor.study.storage import Row
from emgtensor.study.tables import Tables, as_table, summarise

SCORES = ["rme", "rme_restored", "gap_error"]


CONDITION = ["data", "filtering", "pattern", "percent", "method"]
GAP_SCORES = ["gap_error", "expected_error", "rms_ratio"]


def _over_subjects(scores: pd.DataFrame, by: list[str], main: str, others: list[str]) -> pd.DataFrame:
    summary = summarise(scores, by, [main, *others])
    return summary[[*by, "n", main, f"{main}_sd", *others]] if len(summary) else summary


def _prediction(scores: pd.DataFrame) -> pd.DataFrame:
    told = scores.dropna(subset="expected_error")
    near = (told["expected_error"] / told["gap_error"] - 1).abs() <= 0.2
    counts = near.groupby([told["data"], told["pattern"]], sort=False).agg(conditions="size", within="sum")
    return counts.astype({"within": float}).reset_index()


def _relation(accuracy: pd.DataFrame) -> pd.DataFrame:
    """Within one percentage, so that the plain harm of losing more samples does not pass for a relation."""
    rows = []
    for (data, name), own in accuracy.groupby(["data", "classifier"], sort=False):
        alike = own.groupby("percent")[["accuracy", "rme", "gap_error"]].corr("spearman")["accuracy"].unstack().mean()
        rows.append({"data": data, "classifier": name, "with_rme": alike["rme"], "with_gap_error": alike["gap_error"]})
    return as_table(rows)


def gap_tables(gaps: list[Row], accuracy: list[Row]) -> Tables:
    scores, classified = as_table(gaps), as_table(accuracy)
    if gaps:
        scores = scores.groupby([*CONDITION, "subject"], sort=False)[GAP_SCORES].mean().reset_index()
    by = ["data", "classifier", "percent", "method"]
    summary = _over_subjects(classified, by, "accuracy", ["accuracy_without_gaps", "rme", "gap_error"])
    return {
        "gaps": _over_subjects(scores, CONDITION, GAP_SCORES[0], GAP_SCORES[1:]),
        "prediction": _prediction(scores) if gaps else scores,
        "accuracy": summary,
        "relation": _relation(summary) if accuracy else summary,
        "gap_scores": scores,
        "accuracy_scores": classified,
    }


def tables(synthetic: list[Row], emg: list[Row], sweep: list[Row], score: str) -> Tables:
    """Every score, and summaries in which the draw or the subject (averaged over movements) is the unit.

    The RME of EMG is that of the ``"model"`` on one movement, of it ``"restored"``, or of the whole ``"tensor"``.
    """
    if score != "model":
        emg, sweep = ([row | {"rme": row[f"rme_{score}"]} for row in rows] for rows in (emg, sweep))
    made = {"synthetic_scores": as_table(synthetic), "emg_scores": as_table(emg), "rank_scores": as_table(sweep)}
    made["synthetic"] = summarise(made["synthetic_scores"], ["data", "size", "pattern", "percent", "method"], SCORES)
    for name, last in ("emg", ["method"]), ("rank", ["method", "rank"]):
        scores, by = made[f"{name}_scores"], ["data", "pattern", "percent", *last]
        if len(scores):
            scores = scores.groupby([*by, "subject"], sort=False)[[*SCORES, "converged"]].mean().reset_index()
        made[name] = summarise(scores, by, [*SCORES, "converged"]).drop(
            columns=["converged_sd", "converged_median"], errors="ignore"
        )
    return made
