"""Predicting each claim's effect in people who played no part in choosing its criterion."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from emgtensor.core.arrays import Array
from emgtensor.core.seeds import generator_for
from emgtensor.study.tables import where
from emgtensor.study.verdicts.checks import ALPHA, Interval, t_quantile
from emgtensor.study.verdicts.claims import claims_of

ROUNDING = 1e-6  # Tables hold seven digits.
SPLITS = 10  # Into halves, for each claim and data set.
FEWEST_TO_HALVE = 6


def prediction_interval(effects: Array, new_people: int) -> Interval:
    """The 95 % interval for the mean of ``new_people`` further effects: mean +- t s sqrt(1/n + 1/m).

    >>> [round(end, 2) for end in prediction_interval(np.array([1.0, 2.0, 3.0]), 1)]
    [-2.97, 6.97]
    """
    standard_error = effects.std(ddof=1) * math.sqrt(1 / len(effects) + 1 / new_people)
    margin = t_quantile(ALPHA, len(effects) - 1) * standard_error
    return Interval(float(effects.mean() - margin), float(effects.mean() + margin))


def _effect_range(claim_id: str) -> tuple[float, float]:
    study, _, number = claim_id.rpartition("-")
    return next(claim.effect_range for claim in claims_of(study) if claim.number == int(number))


def _samples(effects: pd.DataFrame, datasets: list[str]) -> Iterator[tuple[str, str, Array]]:
    """Each claim and data set with enough people for an interval, and their effects."""
    for (claim_id, data), rows in where(effects, data=datasets).groupby(["id", "data"], sort=False):
        if len(rows) > 1:
            yield str(claim_id), str(data), rows["effect"].to_numpy()


def predict(outcomes: pd.DataFrame, effects: pd.DataFrame, new_people: dict[str, int]) -> pd.DataFrame:
    """A row for each testable claim and each data set of ``new_people``, from verdicts.csv and effects.csv."""
    verdicts = where(outcomes, reading="default").set_index(["id", "data"])["verdict"]
    rows = []
    for claim_id, data, values in _samples(effects, list(new_people)):
        low, high = np.clip(prediction_interval(values, new_people[data]), *_effect_range(claim_id))
        rows.append((claim_id, data, verdicts[claim_id, data], low, high))
    return pd.DataFrame(rows, columns=["id", "data", "predicted", "predicted_low", "predicted_high"])


def _is_inside(value: float, low: float, high: float) -> bool:
    slack = ROUNDING * max(1, abs(value))
    return bool(low - slack <= value <= high + slack)


def _covers(values: Array, left_out: Array) -> bool:
    interval = prediction_interval(np.delete(values, left_out), len(left_out))
    return _is_inside(values[left_out].mean(), *interval)


def coverage(effects: pd.DataFrame, datasets: list[str]) -> pd.DataFrame:
    """Whether the mean effect of people who are left out falls inside the interval that the others predict.

    Each person is left out in turn, and then random halves.
    """
    rows = []
    for claim_id, data, values in _samples(effects, datasets):
        people = len(values)
        if people > 2:
            rows += [(claim_id, data, "one", _covers(values, np.array([person]))) for person in range(people)]
        if people >= FEWEST_TO_HALVE:
            generator = generator_for("halves", claim_id, data)
            halves = [generator.permutation(people)[: people // 2] for _ in range(SPLITS)]
            rows += [(claim_id, data, "half", _covers(values, half)) for half in halves]
    return pd.DataFrame(rows, columns=["id", "data", "left_out", "inside"])


def confirm(predictions: pd.DataFrame, outcomes: pd.DataFrame) -> pd.DataFrame:
    """The rows of ``predictions``, with the ``verdict`` and ``estimate`` of this run's people where it has any."""
    measured = where(outcomes, reading="default")[["id", "data", "verdict", "estimate", "people"]]
    table = predictions.merge(measured, how="left", on=["id", "data"])
    inside = []
    for row in table.to_dict("records"):
        if pd.isna(row["estimate"]):
            inside.append("")
        else:
            inside.append("yes" if _is_inside(row["estimate"], row["predicted_low"], row["predicted_high"]) else "no")
    return table.assign(inside=inside)
