"""The checks that criteria are made of, against SciPy and against their stated error rates."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from emgtensor.study.verdicts.checks import above, at_least, below, confidence_interval, essential, outcome, within

HOLDS = above("holds", [5, 6, 7])
FAILS = above("fails", [-5, -5.1, -5.2])
UNCLEAR = above("unclear", [-1, 0, 2])


def test_the_interval_is_students():
    values = np.array([1.0, 2, 4, 9])
    assert confidence_interval(values) == pytest.approx(tuple(stats.ttest_1samp(values, 0).confidence_interval()))


@pytest.mark.parametrize(
    ("checks", "expected"),
    [
        ([HOLDS, HOLDS], "reproduced"),
        ([HOLDS, FAILS], "partly"),
        ([HOLDS, UNCLEAR], "inconclusive"),
        ([FAILS, UNCLEAR], "not reproduced"),
        ([HOLDS, essential(FAILS)], "not reproduced"),
        ([essential(HOLDS), FAILS], "not reproduced"),
        ([above("a tie", [0, 0, 0])], "not reproduced"),
        ([at_least("a tie", [0, 0, 0], 0)], "reproduced"),
        ([above("one person", [9])], "inconclusive"),
        ([above("nobody", [np.nan])], "inconclusive"),
        ([above("next to nothing", [-0.1, 0, 0.1], negligible=1)], "not reproduced"),
        ([below("lower", [0.5, 0.6, 0.55], 1)], "reproduced"),
        ([within("far away", [9, 10, 11], margin=2)], "not reproduced"),
        ([within("too noisy to be called similar", [-5, 0, 5], margin=2)], "inconclusive"),
    ],
)
def test_outcomes(checks, expected):
    assert outcome(checks) == expected


def test_means_alone_give_a_clear_outcome():
    assert outcome([UNCLEAR], by_means=True) == "reproduced"
    assert outcome([below("one mean", [3])], by_means=True) == "not reproduced"


@given(st.integers(0, 10**6), st.integers(2, 12))
def test_similar_means_that_the_interval_is_inside_the_margin(seed, people):
    values = np.random.default_rng(seed).normal(0.3, 1, people)
    low, high = stats.ttest_1samp(values, 0).confidence_interval()
    assert (outcome([within("similar", values, margin=1)]) == "reproduced") == (low >= -1 and high <= 1)


def test_no_difference_is_called_better_once_in_forty_times():
    draws = np.random.default_rng(0).normal(size=(2000, 10))
    share = np.mean([outcome([above("better", values)]) == "reproduced" for values in draws])
    assert share == pytest.approx(0.025, abs=0.01)


def test_many_conditions_on_the_limit_seldom_give_a_clear_failure():
    draws = np.random.default_rng(0).normal(size=(300, 20, 10))
    outcomes = [outcome([above("better", values) for values in conditions]) for conditions in draws]
    assert outcomes.count("inconclusive") >= 0.95 * len(outcomes)
