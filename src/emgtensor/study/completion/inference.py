"""Statistics of the completion study: the paper's analysis, and one for repeated measures."""

from collections.abc import Iterator
from itertools import combinations

import pandas as pd

from emgtensor.study.statistics import anova, paired_difference, repeated_measures_anova, tukey
from emgtensor.study.storage import Row
from emgtensor.study.tables import Tables, as_table, where

PAPER_METHODS = ["nmf", "parafac", "cp_wopt"]
FACTORS = ["method", "movement", "percent"]
PAIRED_SCORES = ("rme", "rme_restored", "gap_error")
ANOVA_SCORES = ("rme", "gap_error")
TABLE_NAMES = ("anova", "tukey", "anova_blocked", "paired")


def significance_tables(emg_scores: pd.DataFrame) -> Tables:
    """Tests of the differences between methods, for each data set with two subjects or more, pattern and score.

    ``anova`` and ``tukey`` treat subjects as replicates of the paper's three methods. ``anova_blocked`` treats them
    as measured repeatedly, and ``paired`` compares every two methods on the subjects' means.
    """
    if emg_scores.empty:
        return {name: as_table([]) for name in TABLE_NAMES}
    rows: dict[str, list[Row]] = {name: [] for name in TABLE_NAMES}
    for (data, pattern), scores in emg_scores.groupby(["data", "pattern"], sort=False):
        if scores["subject"].nunique() < 2:
            continue
        labels = {"data": data, "pattern": pattern}
        for score in PAIRED_SCORES:
            rows["paired"] += [{**labels, "score": score, **row} for row in _paired_tests(scores, score)]
        paper_scores = where(scores, method=PAPER_METHODS)
        if paper_scores["method"].nunique() < 2:
            continue
        for score in ANOVA_SCORES:
            for name, table in _analyses_of_variance(paper_scores, score):
                rows[name] += [{**labels, "score": score, **row} for row in table.to_dict("records")]
    return {name: as_table(rows[name]) for name in TABLE_NAMES}


def _paired_tests(scores: pd.DataFrame, score: str) -> Iterator[Row]:
    """A row for every two methods, which compares the subjects' means of the column ``score``."""
    subject_means = scores.pivot_table(values=score, index="subject", columns="method", sort=False)
    for first, second in combinations(subject_means, 2):
        yield {"first": first, "second": second} | paired_difference(subject_means[first], subject_means[second])


def _analyses_of_variance(scores: pd.DataFrame, score: str) -> Iterator[tuple[str, pd.DataFrame]]:
    """The three-way ANOVA, that of repeated measures, and Tukey's HSD for each factor; each with its table's name."""
    unblocked = anova(scores, score, FACTORS)
    yield "anova", unblocked
    yield "anova_blocked", repeated_measures_anova(scores, score, FACTORS, "subject")
    for factor in FACTORS:
        if scores[factor].nunique() > 1:
            yield "tukey", tukey(scores, score, factor, unblocked)
