"""Tables of the experiments on realistic gaps and on accuracy."""

import pandas as pd

from emgtensor.study.storage import Row
from emgtensor.study.tables import Tables, frame, summarise

CONDITION = ["data", "filtering", "pattern", "percent", "method"]
SCORES = ["gap_error", "expected_error", "rms_ratio"]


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
    return frame(rows)


def tables(gaps: list[Row], accuracy: list[Row]) -> Tables:
    scores, classified = frame(gaps), frame(accuracy)
    if gaps:
        scores = scores.groupby([*CONDITION, "subject"], sort=False)[SCORES].mean().reset_index()
    by = ["data", "classifier", "percent", "method"]
    summary = _over_subjects(classified, by, "accuracy", ["accuracy_without_gaps", "rme", "gap_error"])
    return {
        "gaps": _over_subjects(scores, CONDITION, SCORES[0], SCORES[1:]),
        "prediction": _prediction(scores) if gaps else scores,
        "accuracy": summary,
        "relation": _relation(summary) if accuracy else summary,
        "gap_scores": scores,
        "accuracy_scores": classified,
    }
