import numpy as np
import pandas as pd
import pytest
from scipy import stats

from emgtensor.study.statistics import anova, paired_difference, tukey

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
