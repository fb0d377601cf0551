"""Analysis of variance, Tukey's HSD and paired comparisons, as tidy tables."""

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.sandbox.stats.multicomp import tukeyhsd
from statsmodels.stats.anova import anova_lm

from emgtensor.arrays import Array
from emgtensor.study.storage import Row


def anova(table: pd.DataFrame, score: str, factors: list[str], block: str | None = None) -> pd.DataFrame:
    """All main effects and interactions of a balanced design, after an additive ``block``; with partial eta squared.

    Factors with one level are left out. In a balanced design all types of sums of squares agree.
    """
    crossed = " * ".join(f"C({factor})" for factor in factors if table[factor].nunique() > 1)
    fitted = anova_lm(ols(f"{score} ~ {f'C({block}) + ' if block else ''}{crossed}", table).fit())
    fitted = fitted.rename(columns={"F": "f", "PR(>F)": "p"}).astype({"df": int})
    residual = fitted.loc["Residual", "sum_sq"]
    fitted["partial_eta_squared"] = (fitted["sum_sq"] / (fitted["sum_sq"] + residual)).where(fitted["f"].notna())
    fitted.insert(0, "term", [term.replace("C(", "").replace(")", "").replace(":", " x ") for term in fitted.index])
    return fitted.reset_index(drop=True)


def tukey(table: pd.DataFrame, score: str, factor: str, fitted: pd.DataFrame) -> pd.DataFrame:
    """Tukey's HSD between the levels of ``factor``, with the error term of the ``fitted`` ANOVA. Second minus first."""
    groups, residual = table.groupby(factor, sort=False)[score], fitted.iloc[-1]
    means = groups.mean()
    # statsmodels takes the degrees of freedom of each group, and adds them up.
    pairs, _, differences, _, intervals, *_, p = tukeyhsd(
        means.to_numpy(), groups.size().to_numpy(), residual["mean_sq"], df=residual["df"] / len(means)
    )
    first, second = (means.index[side].astype(str) for side in pairs)
    columns = {
        "first": first,
        "second": second,
        "difference": differences,
        "low": intervals[:, 0],
        "high": intervals[:, 1],
    }
    return pd.DataFrame({"factor": factor, **columns, "p": p})


def paired(first: Array, second: Array) -> Row:
    """Mean of ``first - second`` over subjects, its 95 % interval, Cohen's dz, and two-sided t and Wilcoxon tests."""
    difference = np.round(np.asarray(first) - np.asarray(second), 9)  # Equal differences must tie in the ranks.
    row = {"n": len(difference), "difference": difference.mean()}
    if np.ptp(difference) == 0:
        return row | dict.fromkeys(["low", "high", "dz", "p", "p_wilcoxon"], np.nan)
    test = stats.ttest_1samp(difference, 0)
    low, high = test.confidence_interval()
    dz = difference.mean() / difference.std(ddof=1)
    return row | {"low": low, "high": high, "dz": dz, "p": test.pvalue, "p_wilcoxon": stats.wilcoxon(difference).pvalue}
