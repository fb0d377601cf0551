"""What the gestures study's criteria share: each person's accuracies, and the checks of "better" and "similar".

Accuracies are in percent, with a column for each feature set (``method``) and classifier.
"""

from itertools import product

import numpy as np
import pandas as pd

from emgtensor.study.gestures.summary import main_experiment
from emgtensor.study.tables import Tables, require, where
from emgtensor.study.verdicts.checks import Check, above, within
from emgtensor.study.verdicts.claims import Control
from emgtensor.study.verdicts.scores import FalseDraw, Scores, best_rival, by_person, moved_to, replaced

CLASSIFIERS = ["KNN", "SVM", "RF", "DT", "LDA"]
RIVALS = ["time", "frequency"]
FEATURES = ["tensor", *RIVALS]
AVERAGED = "averaged"  # The control: the wavelet maps averaged over time.
AVERAGED_MAPS = Control("The wavelet maps averaged over time", replaced("tensor", by=AVERAGED))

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


def averaged_maps(classifiers: list[str]) -> Control:
    """The control, in the place of Tucker features with these classifiers alone."""
    substitute_all = replaced("tensor", by=AVERAGED)
    columns = [("tensor", name) for name in classifiers]

    def substitute(scores: Scores) -> Scores:
        substituted = scores.copy()
        substituted[columns] = substitute_all(scores)[columns]
        return substituted

    return Control(AVERAGED_MAPS.name, substitute)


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
