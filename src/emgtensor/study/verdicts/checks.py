"""The statistical checks of which every criterion is made. Each has one value for each person.

A check holds if the 95 % interval of the mean lies where the claim says, and fails if the interval lies wholly
elsewhere. A claim needs all its checks to hold, so that side needs no correction for their number (an
intersection-union test). One failure is enough to deny it, so failures get Bonferroni's correction.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats
from statsmodels.stats.weightstats import DescrStatsW

from emgtensor.core.arrays import Array
from emgtensor.study.verdicts.scale import INCONCLUSIVE, NOT_REPRODUCED, PARTLY, REPRODUCED

ALPHA = 0.05  # Two-sided.
DECIMALS = 9  # Values are rounded, so that rounding error cannot break a tie.
MOST_NAMED = 4  # Of the checks that fail or are unclear, in a summary.
HOLDS = "holds"
FAILS = "fails"
UNCLEAR = "unclear"


class Interval(NamedTuple):
    low: float
    high: float


@dataclass(frozen=True)
class Check:
    """That the mean of ``values`` lies between two limits.

    Attributes:
        name: The condition or part of the claim, such as ``"60 % missing"``.
        values: One for each person, or for each draw where there is only one person.
        lowest: The lower limit.
        highest: The upper limit.
        strict: A mean exactly on a limit does not count.
        negligible: A check that does not hold also fails if it can pass its limit by no more than this.
        essential: If it fails, the claim is not reproduced, whatever else holds.
    """

    name: str
    values: Array
    lowest: float = -math.inf
    highest: float = math.inf
    strict: bool = False
    negligible: float = 0
    essential: bool = False


def finite_values(values: ArrayLike) -> Array:
    """Without the people who have no value."""
    numbers = np.asarray(values, dtype=float).ravel()
    return numbers[np.isfinite(numbers)].round(DECIMALS)


def above(name: str, values: ArrayLike, limit: float = 0, negligible: float = 0) -> Check:
    """For "better" or "more": a tie fails."""
    return Check(name, finite_values(values), lowest=limit, strict=True, negligible=negligible)


def below(name: str, values: ArrayLike, limit: float = 0, negligible: float = 0) -> Check:
    """For "lower" or "less": a tie fails."""
    return Check(name, finite_values(values), highest=limit, strict=True, negligible=negligible)


def at_least(name: str, values: ArrayLike, limit: float) -> Check:
    return Check(name, finite_values(values), lowest=limit)


def at_most(name: str, values: ArrayLike, limit: float) -> Check:
    return Check(name, finite_values(values), highest=limit)


def within(name: str, values: ArrayLike, margin: float, of: float = 0) -> Check:
    """For "similar": a test of equivalence, by two one-sided t-tests at 2.5 %."""
    return Check(name, finite_values(values), lowest=of - margin, highest=of + margin)


def essential(check: Check) -> Check:
    """The same check, as one without which the others mean nothing."""
    return replace(check, essential=True)


@cache
def t_quantile(alpha: float, freedom: int) -> float:
    """Student's t for a two-sided interval."""
    return float(stats.t.ppf(1 - alpha / 2, freedom))


def confidence_interval(values: Array, alpha: float = ALPHA) -> Interval:
    """Of the mean, by Student's t. One value tells nothing, so its interval is unbounded."""
    if len(values) < 2:
        return Interval(-math.inf, math.inf)
    if np.ptp(values) == 0:
        return Interval(float(values[0]), float(values[0]))
    margin = t_quantile(alpha, len(values) - 1) * values.std(ddof=1) / math.sqrt(len(values))
    return Interval(float(values.mean() - margin), float(values.mean() + margin))


def _holds(check: Check) -> bool:
    two_sided = math.isfinite(check.lowest) and math.isfinite(check.highest)
    if two_sided and len(check.values) > 1 and np.ptp(check.values) > 0:
        p_value, _, _ = DescrStatsW(check.values).ttost_mean(check.lowest, check.highest)
        return bool(p_value <= ALPHA / 2)
    low, high = confidence_interval(check.values)
    if check.strict:
        return check.lowest < low and high < check.highest
    return check.lowest <= low and high <= check.highest


def _fails(check: Check, alpha: float) -> bool:
    low, high = confidence_interval(check.values, alpha)
    if check.strict:
        return high <= check.lowest + check.negligible or low >= check.highest - check.negligible
    return high < check.lowest or low > check.highest


def _state(check: Check, number_of_checks: int) -> str:
    if _holds(check):
        return HOLDS
    return FAILS if _fails(check, ALPHA / number_of_checks) else UNCLEAR


def holds_wherever(checks: Sequence[Check], others: Sequence[Check]) -> bool:
    """Whether each of ``checks`` holds where the same check of ``others``, on other scores, does."""
    return all(_holds(check) for check, other in zip(checks, others, strict=True) if _holds(other))


def _as_exact(check: Check) -> Check:
    """With its mean known exactly: two equal values have an interval of no width."""
    if not len(check.values):
        return check
    return replace(check, values=np.full(2, check.values.mean().round(DECIMALS)))


def outcome(checks: Sequence[Check], by_means: bool = False) -> str:
    """The outcome on one data set.

    Args:
        checks: All those of the criterion.
        by_means: Take each mean as exact. That suits a paper that prints means alone, and shows which way a few
            people lean.
    """
    if by_means:
        checks = [_as_exact(check) for check in checks]
    states = [_state(check, len(checks)) for check in checks]
    if set(states) == {HOLDS}:
        return REPRODUCED
    if FAILS not in states:
        return INCONCLUSIVE
    essential_fails = any(check.essential and state == FAILS for check, state in zip(checks, states, strict=True))
    other_holds = any(not check.essential and state == HOLDS for check, state in zip(checks, states, strict=True))
    return PARTLY if other_holds and not essential_fails else NOT_REPRODUCED


def summary(checks: Sequence[Check]) -> str:
    """Which checks hold, in words; nothing for a single one.

    >>> summary([above("KNN", [2, 3, 2]), above("SVM", [-5, -6, -5]), above("LDA", [-1, 0, 2])])
    '1 of 3 checks hold; 1 fail (SVM); 1 unclear (LDA)'
    """
    if len(checks) < 2:
        return ""
    states = [_state(check, len(checks)) for check in checks]
    parts = [f"{states.count(HOLDS)} of {len(checks)} checks hold"]
    for wanted_state, word in (FAILS, "fail"), (UNCLEAR, "unclear"):
        names = [check.name for check, state in zip(checks, states, strict=True) if state == wanted_state]
        if len(names) > MOST_NAMED:
            parts.append(f"{len(names)} {word}")
        elif names:
            parts.append(f"{len(names)} {word} ({', '.join(names)})")
    return "; ".join(parts)
