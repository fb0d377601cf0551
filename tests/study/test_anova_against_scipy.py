import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.anova import AnovaRM

from emgtensor.study.statistics import anova, paired_difference, repeated_measures_anova, tukey

GROUPS = np.random.default_rng(0).normal([[0], [0.5], [2]], 1, (3, 12))
TABLE = pd.DataFrame({"method": np.repeat(list("abc"), 12), "subject": np.tile(range(12), 3), "y": GROUPS.ravel()})


def test_one_way_anova_agrees_with_scipy():
    assert anova(TABLE, "y", ["method"])["f"][0] == pytest.approx(stats.f_oneway(*GROUPS).statistic)


def test_tukey_agrees_with_scipy():
    comparisons = tukey(TABLE, "y", "method", anova(TABLE, "y", ["method"]))
    expected = stats.tukey_hsd(*GROUPS)
    pairs = np.triu_indices(3, 1)
    np.testing.assert_allclose(comparisons["p"], expected.pvalue[pairs], rtol=1e-6)
    np.testing.assert_allclose(comparisons["low"], expected.confidence_interval().low.T[pairs], rtol=1e-6)


def test_blocked_anova_of_two_methods_is_the_paired_t_test():
    blocked = anova(TABLE[:24], "y", ["method"], block="subject").set_index("term")
    assert blocked["p"]["method"] == pytest.approx(paired_difference(GROUPS[0], GROUPS[1])["p"], rel=1e-6)


@pytest.fixture
def crossed():
    cells = pd.MultiIndex.from_product([range(5), [*"abc"], [*"xy"], [60, 70, 80]], names=["subject", "a", "b", "c"])
    table = cells.to_frame(index=False)
    table["y"] = np.random.default_rng(0).normal(size=len(table)) + table["subject"] * (table["a"] == "a")
    return table.sample(frac=1, random_state=0)


def test_repeated_measures_agree_with_statsmodels(crossed):
    ours = repeated_measures_anova(crossed, "y", list("abc"), "subject").set_index("term")
    expected = AnovaRM(crossed, "y", "subject", list("abc")).fit().anova_table
    ours = ours.loc[expected.index.str.replace(":", " x "), ["f", "df", "error_df", "p"]]
    np.testing.assert_allclose(ours, expected, rtol=1e-8)


def test_repeated_measures_keep_the_sums_of_squares(crossed):
    ours = repeated_measures_anova(crossed, "y", list("abc"), "subject")
    np.testing.assert_allclose(ours["sum_sq"], anova(crossed, "y", list("abc"))["sum_sq"][:-1])


def test_epsilon_is_that_of_the_double_centred_covariance():
    centring = np.eye(3) - 1 / 3
    eigenvalues = np.linalg.eigvalsh(centring @ np.cov(GROUPS) @ centring)
    (epsilon,) = repeated_measures_anova(TABLE, "y", ["method"], "subject")["epsilon"]
    assert epsilon == pytest.approx(eigenvalues.sum() ** 2 / (2 * np.sum(eigenvalues**2)))


def test_a_subject_who_lacks_a_condition_is_left_out():
    (error_freedom,) = repeated_measures_anova(TABLE[1:], "y", ["method"], "subject")["error_df"]
    assert error_freedom == 2 * 10
    assert repeated_measures_anova(TABLE[TABLE["subject"] < 2][1:], "y", ["method"], "subject").empty
