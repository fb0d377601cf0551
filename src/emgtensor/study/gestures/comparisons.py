"""What the gestures study's criteria share: each person's accuracies, and the checks of "better", "best" and "similar".

Accuracies are in percent, with a column for each feature set (``method``) and classifier.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from emgtensor.study.gestures.summary import main_experiment
from emgtensor.study.tables import Tables, require, where
from emgtensor.study.verdicts.checks import Check, above, within
from emgtensor.study.verdicts.scores import FalseDraw, Scores, best_rival, by_person, moved_to

CLASSIFIERS = ["KNN", "SVM", "RF", "DT", "LDA"]
RIVALS = ["time", "frequency"]
FEATURES = ["tensor", *RIVALS]
AVERAGED = "averaged"  # The control: the wavelet maps averaged over time.

# Points of accuracy. The largest difference of means that the paper calls similar is 1.9 (DT, Tables 2 and 4).
SIMILAR_MEANS = 2
# The narrowest margins, in half points, that hold the 95 % intervals of the paper's own subjects wherever it says
# "similar". They reach 5.4 in air (DT, Tables 2 and 4) and 3.3 in water (LDA, Tables 6 and 8).
MARGIN_IN_AIR = 5.5
MARGIN_IN_WATER = 3.5


def accuracy_rows(tables: Tables, environment: str, classifiers: list[str], methods: list[str]) -> pd.DataFrame:
    """The main experiment's rows of these methods, which must all be there, and of the control, which need not."""
    rows = require(main_experiment(tables["scores"]), environment=environment)
    for name in classifiers:
        require(rows, classifier=name, method=methods)
    return where(rows, classifier=classifiers, method=[*methods, AVERAGED])


def accuracies(tables: Tables, environment: str, classifiers: list[str], methods: list[str] = FEATURES) -> Scores:
    """People x (method, classifier)."""
    return by_person(accuracy_rows(tables, environment, classifiers, methods), "accuracy", ["method", "classifier"])


def gain(scores: Scores, rival: str, classifier: str) -> np.ndarray:
    """Each person's accuracy with Tucker features, less that with the rival's."""
    return scores["tensor", classifier].to_numpy() - scores[rival, classifier].to_numpy()


def lead(scores: Scores, classifiers: list[str]) -> pd.Series:
    """The gain over the rival that is better with these classifiers, averaged over them."""
    gains = {rival: np.mean([gain(scores, rival, name) for name in classifiers], axis=0) for rival in RIVALS}
    smallest = best_rival(pd.DataFrame(gains), RIVALS, lower_is_better=True)
    return pd.Series(gains[smallest], scores.index)


def better_than_rivals(scores: Scores, classifiers: list[str]) -> list[Check]:
    """A check for each classifier and rival."""
    return [above(f"{name} against {rival}", gain(scores, rival, name)) for name, rival in product(classifiers, RIVALS)]


def best_of_all(scores: Scores, classifiers: list[str]) -> Check:
    """That Tucker features, with the best of these classifiers, beat the best of all other combinations.

    Both are chosen once, by their means.
    """
    means = dict(zip(scores.columns, np.nanmean(scores.to_numpy(), axis=0), strict=True))
    claimed = [("tensor", name) for name in classifiers]
    others = [combination for combination in product(FEATURES, CLASSIFIERS) if combination not in claimed]
    champion = max(claimed, key=means.__getitem__)
    challenger = max(others, key=means.__getitem__)
    name = f"{champion[1]} against {challenger[0]} with {challenger[1]}"
    return above(name, scores[champion].to_numpy() - scores[challenger].to_numpy())


def in_order(name: str, gaps: Sequence[np.ndarray]) -> Check:
    """That several means rank as claimed. ``gaps`` has each person's difference for each pair, the higher one first.

    If every pair's mean is in order, their average is tested. Otherwise the pair most out of order is, which cannot
    hold, and fails only if it is clearly so.
    """
    pair_means = np.nanmean(gaps, axis=1)
    if pair_means.min() > 0:
        return above(name, np.mean(gaps, axis=0))
    return above(name, gaps[int(pair_means.argmin())])


def similar_to_rivals(scores: Scores, classifiers: list[str], margin: float) -> list[Check]:
    """For each classifier and rival, a test of equivalence within ``margin``, with a limit on the mean as well.

    A mean beyond ``SIMILAR_MEANS`` is tested against that limit: it cannot hold, and fails only if it is clearly so.
    """
    checks = []
    for name, rival in product(classifiers, RIVALS):
        differences = gain(scores, rival, name)
        is_near = abs(np.nanmean(differences)) <= SIMILAR_MEANS
        checks.append(within(f"{name} against {rival}", differences, margin if is_near else SIMILAR_MEANS))
    return checks


def dissimilar() -> FalseDraw:
    """False draws in which, with each classifier, Tucker features trail the better rival by twice the limit."""

    def target(scores: Scores) -> np.ndarray:
        better_rival = np.max([np.nanmean(scores[rival].to_numpy(), axis=0) for rival in RIVALS], axis=0)
        return better_rival - 2 * SIMILAR_MEANS

    return moved_to("tensor", target)


def mean_accuracies(scores: Scores, classifiers: list[str]) -> str:
    """Such as ``KNN 96.7 / 95.1 / 93.1``, for tensor / time / frequency features."""
    phrases = []
    for name in classifiers:
        means = [np.nanmean(scores[method, name].to_numpy()) for method in FEATURES]
        phrases.append(f"{name} {' / '.join(f'{mean:.1f}' for mean in means)}")
    return "; ".join(phrases)
