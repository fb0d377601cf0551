"""Analysis of variance, Tukey's HSD and paired comparisons, as tidy tables."""

from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

from emgtensor.core.arrays import Array
from emgtensor.study.storage import Row


def anova(table: pd.DataFrame, score: str, factors: list[str], block: str | None = None) -> pd.DataFrame:
    """All main effects and interactions of a balanced design, after an additive ``block``; with partial eta squared.

    Factors with one level are left out. In a balanced design all types of sums of squares agree.
    """
    crossed = " * ".join(f"C({factor})" for factor in factors if table[factor].nunique() > 1)
    terms = f"C({block}) + {crossed}" if block else crossed
    fitted = anova_lm(ols(f"{score} ~ {terms}", table).fit())
    fitted = fitted.rename(columns={"F": "f", "PR(>F)": "p"}).astype({"df": int})
    residual = fitted.loc["Residual", "sum_sq"]
    fitted["partial_eta_squared"] = (fitted["sum_sq"] / (fitted["sum_sq"] + residual)).where(fitted["f"].notna())
    fitted.insert(0, "term", [term.replace("C(", "").replace(")", "").replace(":", " x ") for term in fitted.index])
    return fitted.reset_index(drop=True)


@cache
def _critical_range(levels: int, degrees_of_freedom: int) -> float:
    """The 95th percentile of the studentised range. SciPy integrates and searches for it, which is slow."""
    return float(stats.studentized_range.ppf(0.95, levels, degrees_of_freedom))


def tukey(table: pd.DataFrame, score: str, factor: str, fitted: pd.DataFrame) -> pd.DataFrame:
    """Tukey's HSD between the levels of ``factor``, with the error term of the ``fitted`` ANOVA. Second minus first.

    The statistic is q = |difference| / sqrt(MS_residual / 2 * (1 / n_first + 1 / n_second)), which is the Tukey-Kramer
    form. It is referred to the studentised range, and the interval is a simultaneous one of 95 %.
    """
    groups = table.groupby(factor, sort=False)[score]
    means = groups.mean()
    sizes = groups.size()
    residual = fitted.iloc[-1]
    degrees_of_freedom = int(residual["df"])
    rows = []
    for first, second in combinations(means.index, 2):
        difference = means[second] - means[first]
        standard_error = np.sqrt(residual["mean_sq"] / 2 * (1 / sizes[first] + 1 / sizes[second]))
        margin = _critical_range(len(means), degrees_of_freedom) * standard_error
        p = stats.studentized_range.sf(abs(difference) / standard_error, len(means), degrees_of_freedom)
        interval = {"difference": difference, "low": difference - margin, "high": difference + margin}
        rows.append({"factor": factor, "first": str(first), "second": str(second), **interval, "p": p})
    return pd.DataFrame(rows)


def paired_difference(first: Array, second: Array) -> Row:
    """Mean of ``first - second`` over subjects, its 95 % interval, Cohen's dz, and two-sided t and Wilcoxon tests."""
    difference = np.round(np.asarray(first) - np.asarray(second), 9)  # Equal differences must tie in the ranks.
    row = {"n": len(difference), "difference": difference.mean()}
    if np.ptp(difference) == 0:
        return row | dict.fromkeys(["low", "high", "dz", "p", "p_wilcoxon"], np.nan)
    test = stats.ttest_1samp(difference, 0)
    low, high = test.confidence_interval()
    dz = difference.mean() / difference.std(ddof=1)
    return row | {"low": low, "high": high, "dz": dz, "p": test.pvalue, "p_wilcoxon": stats.wilcoxon(difference).pvalue}
