"""Tables of the gestures study: those of classification within a session, then those across sessions."""

import numpy as np
import pandas as pd

from emgtensor.study.statistics import paired_difference
from emgtensor.study.storage import Row
from emgtensor.study.tables import Tables, as_table, summarise, where

CONDITION = ["task", "environment", "strength", "split", "method", "classifier"]
SCORE_COLUMNS = ["data", "subject", *CONDITION, "accuracy", "n_features", "seconds"]
SESSION_COLUMNS = ["data", "subject", "when", "session", "method", "accuracy", "turn", "reversed"]
RECORDED_WATER = -1  # Takes the place of its strength, which is NaN, while grouping would drop such rows.
# The subjects on whom adapting was designed. All others are reported separately.
DESIGN_SUBJECTS = {"myo-days": ["1"], "myo-wrist": ["10101", "12345", "12378", "12548", "21547"]}


def classification_tables(scores: list[Row], choices: list[Row]) -> Tables:
    """The tables of the rule ``gestures_tables``, from all classification scores and the chosen settings."""
    with_confusion = as_table(scores)
    confusion_counts = _confusion_by_subject(with_confusion)
    table = with_confusion.reindex(columns=SCORE_COLUMNS).astype({"n_features": float})
    return {
        "accuracy": _accuracy_over_subjects(table),
        "by_subject": _accuracy_by_subject(table),
        "settings": as_table(choices),
        "confusion": _confusion_over_subjects(confusion_counts),
        "confusion_scores": confusion_counts,
        "paired": _paired_differences(table),
        "shuffling": _inflation_by_shuffling(table),
        "scores": table,
    }


def main_experiment(table: pd.DataFrame) -> pd.DataFrame:
    """The paper's experiment: its task, in time order, in air and in water (real, or simulated at strength 1)."""
    rows = where(table, task="paper", split="ordered")
    if len(rows) == 0:
        return rows
    return rows[rows["strength"].isin([0, 1]) | rows["strength"].isna()]


def _accuracy_over_subjects(scores: pd.DataFrame) -> pd.DataFrame:
    """For each data set and condition: the mean, SD and median of accuracy, and the median number of features."""
    scores = scores.fillna({"strength": RECORDED_WATER})
    summary = summarise(scores, ["data", *CONDITION], ["accuracy", "n_features"])
    summary = summary.replace({"strength": {RECORDED_WATER: None}})
    return summary.drop(columns=["n_features", "n_features_sd"])


def _accuracy_by_subject(scores: pd.DataFrame) -> pd.DataFrame:
    """The main experiment with a column for each classifier, and a row for each subject and for their mean."""
    rows = where(main_experiment(scores), method=["time", "frequency", "tensor", "tensor_published", "averaged"])
    if rows.empty:
        return as_table([])
    with_mean = pd.concat([rows, rows.assign(subject="mean")])
    index = ["data", "environment", "method", "subject"]
    return with_mean.pivot_table("accuracy", index, "classifier", sort=False).reset_index()


def _confusion_by_subject(scores: pd.DataFrame) -> pd.DataFrame:
    """For Tucker features with KNN: each subject's number of test windows of each true and predicted movement."""
    rows = where(main_experiment(scores), method="tensor", classifier="KNN")
    return as_table(
        {
            "data": row["data"],
            "subject": row["subject"],
            "environment": row["environment"],
            "movement": movement,
            "predicted": predicted,
            "windows": float(count),
        }
        for row in rows.to_dict("records")
        for movement, predicted, count in row["confusion"]
    )


def _confusion_over_subjects(counts: pd.DataFrame) -> pd.DataFrame:
    """The confusion counts, summed over subjects."""
    if counts.empty:
        return counts
    return counts.groupby(["data", "environment", "movement", "predicted"])["windows"].sum().reset_index()


def _paired_differences(scores: pd.DataFrame) -> pd.DataFrame:
    """Paired tests over subjects: Tucker features against others with the same classifier, and ours against all."""
    tested = pd.concat([main_experiment(scores), where(scores, task="full", split="ordered")])
    rows = []
    for (data, task, environment), group in tested.groupby(["data", "task", "environment"], sort=False):
        accuracy = group.pivot_table("accuracy", "subject", ["method", "classifier"], sort=False)
        for second, classifier in accuracy:
            labels = {"data": data, "task": task, "environment": environment, "classifier": classifier}
            for first, first_classifier in [("tensor", classifier), ("ours", "ours")]:
                if (first, first_classifier) in accuracy and second not in (first, "ours"):
                    difference = paired_difference(accuracy[first, first_classifier], accuracy[second, classifier])
                    rows.append(labels | {"first": first, "second": second} | difference)
    return as_table(rows)


def _inflation_by_shuffling(scores: pd.DataFrame) -> pd.DataFrame:
    """Mean accuracy in air on the ordered and the shuffled split, and the points that the shuffled one adds."""
    in_air = where(scores, environment="normal")
    accuracy = in_air.pivot_table("accuracy", ["data", "task", "method", "classifier"], "split", sort=False).dropna()
    return accuracy.assign(inflation=accuracy["shuffled"] - accuracy["ordered"]).reset_index()


def session_tables(scores: list[Row]) -> Tables:
    """The tables of the rule ``session_tables``: accuracy across sessions, summarised and for each session."""
    if not scores:
        return dict.fromkeys(["sessions", "session_scores"], as_table([]))
    table = as_table(scores).reindex(columns=SESSION_COLUMNS).astype({"turn": float, "reversed": float})
    return {"sessions": _accuracy_across_sessions(table), "session_scores": table}


def _accuracy_across_sessions(scores: pd.DataFrame) -> pd.DataFrame:
    """Each method's accuracy for ``all`` subjects, those of the ``design``, and the ``other`` ones.

    Each subject counts once. Errors are also given as a share of those of time features that are not adapted.
    """
    in_design = [
        subject in DESIGN_SUBJECTS.get(data, [])
        for data, subject in zip(scores["data"], scores["subject"], strict=True)
    ]
    scores = scores.assign(subjects=np.where(in_design, "design", "other"))
    scores = pd.concat([scores.assign(subjects="all"), scores])
    group = ["data", "when", "subjects"]
    by_subject = scores.groupby([*group, "method", "subject"], sort=False)["accuracy"].mean().reset_index()
    table = summarise(by_subject, [*group, "method"], ["accuracy"])

    baseline = table[table["method"] == "time"].set_index(group)["accuracy"].rename("baseline")
    baseline_errors = 100 - table.join(baseline, on=group)["baseline"]
    share_of_errors = (100 - table["accuracy"]) / baseline_errors.replace(0, np.nan)
    return table.assign(share_of_errors=share_of_errors).drop(columns="accuracy_median")
