"""Each person's precision, recall and F1 in the paper's simulation, as the criteria read them.

The columns have three levels: ``method``, ``score`` and ``condition``. A person's counts are pooled over their arrays
and days in each of the paper's configurations and signal-to-noise ratios (SNRs). A ``condition`` names a group of
those, over which the score is averaged.
"""

import numpy as np
import pandas as pd

from emgtensor.study.channels.draws import CONDITION, COUNTS
from emgtensor.study.channels.summary import pooled
from emgtensor.study.tables import MissingResults, Tables, require
from emgtensor.study.verdicts.claims import Control
from emgtensor.study.verdicts.scores import Scores, replaced

CONTROL = "robust_z"
AT_0_DB = "at 0 dB"
STRONGER = "below 0 dB"


def control_in_place_of(detector: str) -> Control:
    return Control("A robust z-score of each channel's RMS", replaced(detector, by=CONTROL))


def scores_by_condition(tables: Tables, detectors: list[str]) -> pd.DataFrame:
    """Precision, recall and F1 for finding the channels to which noise was added.

    There is a row for each ``unit`` (a person, or a batch of one person's noise placements), number and arrangement of
    noisy channels, signal-to-noise ratio and detector. The robust z-score, our control, is included if it was run.
    F1 is 0 where a detector flagged nothing, and precision is then missing.
    """
    draws = require(tables["detection_draws"]).dropna(axis=1, how="all")
    counts = []
    for detector in [*detectors, CONTROL]:
        columns = {f"{detector}_{count}": count for count in COUNTS}
        if set(columns) <= set(draws):
            counts.append(draws[["unit", *CONDITION, *columns]].rename(columns=columns).assign(method=detector))
        elif detector != CONTROL:
            raise MissingResults(f"this run has no results for the detector {detector}")
    return pooled(pd.concat(counts), ["unit", *CONDITION, "method"]).fillna({"f1": 0})


def up_to(rows: pd.DataFrame, highest_snr: int) -> pd.DataFrame:
    """The rows with an SNR up to this one, which the run must have: a claim is hardest at its limit."""
    require(rows, snr=highest_snr)
    return rows[rows["snr"] <= highest_snr]


def averaged(rows: pd.DataFrame, score: str, conditions: pd.Series | str) -> Scores:
    """Each unit's mean ``score`` for each method and condition. ``conditions`` names each row's, or that of all."""
    labelled = rows.assign(score=score, condition=conditions)
    levels = ["method", "score", "condition"]
    return labelled.groupby(["unit", *levels])[score].mean().unstack(levels).sort_index(axis=1)


def joined(*parts: Scores) -> Scores:
    return pd.concat(parts, axis=1).sort_index(axis=1)


def configurations(rows: pd.DataFrame) -> pd.Series:
    """Each row's configuration, such as ``4 contiguous``."""
    return rows["count"].astype(str) + " " + rows["arrangement"]


def noise_strengths(rows: pd.DataFrame) -> pd.Series:
    """For rows up to 0 dB, whether each is at that limit or has stronger noise."""
    return pd.Series(np.where(rows["snr"] == 0, AT_0_DB, STRONGER), rows.index)
