"""The accuracies that Xue et al. (2022) print for each subject, as the tables of a run."""

import numpy as np

from emgtensor.study.published import published
from emgtensor.study.tables import Tables, where


def tables() -> Tables:
    rows = where(published("gestures"), metric="accuracy_pct")
    rows = rows[rows["subject"] != "mean"].rename(
        columns={"method": "classifier", "features": "method", "value": "accuracy"}
    )
    return {"scores": rows.assign(task="paper", split="ordered", strength=np.nan)}
