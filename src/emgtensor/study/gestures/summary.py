"""Tables of the gestures study."""

import numpy as np
import pandas as pd

from emgtensor.study.statistics import paired_difference
from emgtensor.study.storage import Row
from emgtensor.study.tables import Tables, as_table, summarise, where

CONDITION = ["data", "task", "environment", "strength", "split", "method", "classifier"]


# The subjects on whom adapting was designed. Every other is reported apart.
DESIGNED_ON = {"myo-days": ["1"], "myo-wrist": ["10101", "12345", "12378", "12548", "21547"]}
COLUMNS = ["data", "subject", "when", "session", "method", "accuracy", "turn", "reversed"]


def _summary(scores: pd.DataFrame) -> pd.DataFrame:
    """Each subject counts once. Errors are also given as a share of those of time features that are not adapted."""
    designed = [
        subject in DESIGNED_ON.get(data, []) for data, subject in zip(scores["data"], scores["subject"], strict=True)
    ]
    scores = scores.assign(subjects=np.where(designed, "design", "other"))
    by = ["data", "when", "subjects", "method"]
    groups = pd.concat([scores.assign(subjects="all"), scores])
    table = summarise(groups.groupby([*by, "subject"], sort=False)["accuracy"].mean().reset_index(), by, ["accuracy"])
    rival = table[table["method"] == "time"].set_index(by[:-1])["accuracy"].rename("rival")
    errors = (100 - table["accuracy"]) / (100 - table.join(rival, on=by[:-1])["rival"]).replace(0, np.nan)
    return table.assign(share_of_errors=errors).drop(columns="accuracy_median")


def session_tables(scores: list[Row]) -> Tables:
    if not scores:
        return dict.fromkeys(["sessions", "session_scores"], as_table([]))
    every = as_table(scores).reindex(columns=COLUMNS).astype({"turn": float, "reversed": float})
    return {"sessions": _summary(every), "session_scores": every}


def main_experiment(table: pd.DataFrame) -> pd.DataFrame:
    """The paper's experiment: its task, in time order, in air and in water (real, or simulated at strength 1)."""
    rows = where(table, task="paper", split="ordered")
    return rows[rows["strength"].isin([0, 1]) | rows["strength"].isna()] if len(rows) else rows


def _by_subject(scores: pd.DataFrame) -> pd.DataFrame:
    rows = where(main_experiment(scores), method=["time", "frequency", "tensor", "tensor_published", "averaged"])
    if rows.empty:
        return as_table([])
    rows = pd.concat([rows, rows.assign(subject="mean")])
    return rows.pivot_table(
        "accuracy", ["data", "environment", "method", "subject"], "classifier", sort=False
    ).reset_index()


def _paired(scores: pd.DataFrame) -> pd.DataFrame:
    """The tensor features against the others with the same classifier, and ours against every pipeline."""
    rows = []
    tested = pd.concat([main_experiment(scores), where(scores, task="full", split="ordered")])
    for (data, task, environment), own in tested.groupby(["data", "task", "environment"], sort=False):
        wide = own.pivot_table("accuracy", "subject", ["method", "classifier"], sort=False)
        for method, name in wide:
            for first in ("tensor", name), ("ours", "ours"):
                if first in wide and method not in (first[0], "ours"):
                    labels = {"data": data, "task": task, "environment": environment, "classifier": name}
                    rows.append(
                        labels
                        | {"first": first[0], "second": method}
                        | paired_difference(wide[first], wide[method, name])
                    )
    return as_table(rows)


def tables(scores: list[Row], choices: list[Row]) -> Tables:
    every = as_table(scores)
    pairs = where(main_experiment(every), method="tensor", classifier="KNN")
    confusion = as_table(
        {
            "data": row["data"],
            "subject": row["subject"],
            "environment": row["environment"],
            "movement": true,
            "predicted": predicted,
            "windows": float(count),
        }
        for row in pairs.to_dict("records")
        for true, predicted, count in row["confusion"]
    )
    by_subject = confusion
    if len(confusion):
        confusion = confusion.groupby(["data", "environment", "movement", "predicted"])["windows"].sum().reset_index()
    every = every.reindex(columns=["data", "subject", *CONDITION[1:], "accuracy", "n_features", "seconds"]).astype(
        {"n_features": float}
    )
    accuracy = summarise(every.fillna({"strength": -1}), CONDITION, ["accuracy", "n_features"]).replace(
        {"strength": {-1: None}}
    )
    splits = (
        where(every, environment="normal")
        .pivot_table("accuracy", ["data", "task", "method", "classifier"], "split", sort=False)
        .dropna()
    )
    return {
        "accuracy": accuracy.drop(columns=["n_features", "n_features_sd"]),
        "by_subject": _by_subject(every),
        "settings": as_table(choices),
        "confusion": confusion,
        "confusion_scores": by_subject,
        "paired": _paired(every),
        "shuffling": splits.assign(inflation=splits["shuffled"] - splits["ordered"]).reset_index(),
        "scores": every,
    }
