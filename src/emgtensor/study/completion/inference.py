"""Statistics of the completion study: the paper's analysis, and one with the subject as a block."""

from itertools import combinations

import pandas as pd

from emgtensor.study.statistics import anova, paired_difference, tukey
from emgtensor.study.storage import Row
from emgtensor.study.tables import Tables, as_table, where

PAPER_METHODS = ["nmf", "parafac", "cp_wopt"]
FACTORS = ["method", "movement", "percent"]


def statistics(emg_scores: pd.DataFrame) -> Tables:
    """For each data set with two subjects or more, each pattern and each score.

    ``anova`` and ``tukey`` treat subjects as replicates of the paper's three methods. ``anova_blocked`` removes the
    differences between subjects first, and ``paired`` compares every two methods on the subjects' means.
    """
    found: dict[str, list[Row]] = {"anova": [], "tukey": [], "anova_blocked": [], "paired": []}
    for (data, pattern), scores in emg_scores.groupby(["data", "pattern"], sort=False) if len(emg_scores) else []:
        if scores["subject"].nunique() < 2:
            continue
        paper = where(scores, method=PAPER_METHODS)
        for score in "rme", "rme_restored", "gap_error":
            labels = {"data": data, "pattern": pattern, "score": score}
            means = scores.pivot_table(score, "subject", "method", sort=False)
            for first, second in combinations(means, 2):
                found["paired"].append(
                    labels | {"first": first, "second": second} | paired_difference(means[first], means[second])
                )
            if paper["method"].nunique() < 2 or score == "rme_restored":
                continue
            fitted = anova(paper, score, FACTORS)
            results = [("anova", fitted), ("anova_blocked", anova(paper, score, FACTORS, block="subject"))]
            results += [("tukey", tukey(paper, score, f, fitted)) for f in FACTORS if paper[f].nunique() > 1]
            for name, table in results:
                found[name] += [labels | row for row in table.to_dict("records")]
    return {name: as_table(rows) for name, rows in found.items()}
