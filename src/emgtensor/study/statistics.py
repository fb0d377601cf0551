"""Analysis of variance, Tukey's HSD and paired comparisons, as tidy tables."""

from functools import cache, reduce
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import linalg, stats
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


def repeated_measures_anova(table: pd.DataFrame, score: str, factors: list[str], subject: str) -> pd.DataFrame:
    """All main effects and interactions of within-subject ``factors``, each against its interaction with the subject.

    Factors with one level are left out, and so are subjects who lack a condition; with fewer than two there are no
    rows. ``p`` assumes sphericity. ``p_corrected`` does not: both its degrees of freedom are multiplied by ``epsilon``
    (Greenhouse and Geisser 1959, doi:10.1007/BF02289823).
    """
    levels = {factor: table[factor].unique() for factor in factors if table[factor].nunique() > 1}
    cells = table.groupby([subject, *levels])[score].mean()
    subjects = table[subject].unique()
    every_cell = pd.MultiIndex.from_product([subjects, *levels.values()])
    values = cells.reindex(every_cell).to_numpy().reshape(len(subjects), -1)
    values = values[np.isfinite(values).all(axis=1)]
    if len(values) < 2:
        return pd.DataFrame()
    bases = {factor: linalg.helmert(len(names), full=True) for factor, names in levels.items()}  # The mean is row 0.
    rows = []
    for order in range(1, len(levels) + 1):
        for term in combinations(levels, order):
            contrasts = reduce(np.kron, [basis[1:] if factor in term else basis[:1] for factor, basis in bases.items()])
            rows.append({"term": " x ".join(term), **_test_contrasts(values @ contrasts.T)})
    return pd.DataFrame(rows)


def _test_contrasts(contrasts: Array) -> Row:
    """The F-test that subjects x orthonormal ``contrasts`` have means of zero."""
    subject_count, freedom = contrasts.shape
    error_freedom = freedom * (subject_count - 1)
    means = contrasts.mean(axis=0)
    scatter = (contrasts - means).T @ (contrasts - means)
    sum_sq = subject_count * np.sum(means**2)
    error_sum_sq = np.trace(scatter) or np.nan  # Identical subjects allow no test.
    f = (sum_sq / freedom) / (error_sum_sq / error_freedom)
    epsilon = error_sum_sq**2 / (freedom * np.sum(scatter**2))
    return {
        "df": freedom,
        "sum_sq": sum_sq,
        "mean_sq": sum_sq / freedom,
        "f": f,
        "p": stats.f.sf(f, freedom, error_freedom),
        "partial_eta_squared": sum_sq / (sum_sq + error_sum_sq),
        "error_df": error_freedom,
        "error_sum_sq": error_sum_sq,
        "epsilon": epsilon,
        "p_corrected": stats.f.sf(f, epsilon * freedom, epsilon * error_freedom),
    }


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
