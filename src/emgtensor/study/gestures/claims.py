"""The claims of Xue et al. (2022). Each function's docstring is its criterion.

Triples are tensor / time / frequency.
"""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from emgtensor.study.gestures.comparisons import (
    AVERAGED,
    CLASSIFIERS,
    FEATURES,
    MARGIN_IN_AIR,
    MARGIN_IN_WATER,
    RIVALS,
    accuracies,
    accuracy_rows,
    best_of_all,
    better_than_rivals,
    dissimilar,
    in_order,
    lead,
    mean_accuracies,
    similar_to_rivals,
)
from emgtensor.study.gestures.summary import main_experiment
from emgtensor.study.tables import MissingResults, Tables, require, where
from emgtensor.study.verdicts.checks import Check, above, finite_values
from emgtensor.study.verdicts.claims import Control, Finding, claim
from emgtensor.study.verdicts.scale import CENTRAL
from emgtensor.study.verdicts.scores import Scores, best_rival, by_person, permuted, replaced

BETTER_IN_AIR = ["KNN", "SVM"]
SIMILAR_IN_AIR = ["RF", "DT", "LDA"]
BETTER_IN_WATER = ["KNN", "SVM", "RF", "DT"]
ABLATIONS = ["no_tucker", "no_fisher"]
OPEN_HAND = "open hand"
TENFOLD = 1  # As a common logarithm.
LEAD = "Accuracy of tensor features less the better rival's"
POINTS = (-100, 100)
AVERAGED_MAPS = Control("The wavelet maps averaged over time", replaced("tensor", by=AVERAGED))


def _is_simulated(tables: Tables) -> bool:
    return where(tables["scores"], environment="water").empty


def _water(tables: Tables) -> str:
    """The name of the environment that stands for the paper's water."""
    return "simulated water" if _is_simulated(tables) else "water"


def _lack_of_water(tables: Tables) -> str | None:
    if _is_simulated(tables):
        return "It needs recordings under water, of which none is public, so these figures are from simulated water"
    return None


IN_WATER: dict[str, Any] = {"untestable": _lack_of_water, "simulated": _is_simulated}
# What the claims that compare the three feature sets' accuracy have in common.
OF_FEATURE_SETS: dict[str, Any] = {
    "reads": "scores",
    "effect_range": POINTS,
    "control": AVERAGED_MAPS,
    "prints_numbers": True,
}


@claim(
    0,
    "In air, Tucker features classify gestures better than time and frequency features.",
    role=CENTRAL,
    published="KNN 96.71 / 95.09 / 93.14 (tensor / time / frequency)",
    shown_in="fig3 two_channels paired",
    scores=lambda tables: accuracies(tables, "normal", ["KNN"]),
    effect=f"{LEAD}, with KNN",
    false_draw=permuted(FEATURES),
    note="The abstract claims this under water, where it cannot be tested; Section 4.1 claims it in air too.",
    contradiction="The paper calls this gain significant, but over its own seven subjects the gain on time features is "
    "1.62 points, with an interval of -0.35 to 3.59.",
    **OF_FEATURE_SETS,
)
def better_with_knn(scores: Scores) -> Finding:
    """With KNN, which the paper chooses to evaluate its features and alone names in its abstract and conclusion, the
    intervals of the tensor features' gain on time and on frequency features both lie above zero."""
    return Finding(better_than_rivals(scores, ["KNN"]), lead(scores, ["KNN"]), mean_accuracies(scores, ["KNN"]))


@claim(
    1,
    "In water, tensor features with KNN are the best combination.",
    published="KNN 96.43 / 91.86 / 91.43 (tensor / time / frequency)",
    shown_in="fig4 by_subject",
    scores=lambda tables: accuracies(tables, _water(tables), CLASSIFIERS),
    effect=f"{LEAD}, with KNN",
    false_draw=permuted(FEATURES),
    **OF_FEATURE_SETS,
    **IN_WATER,
)
def best_in_water(scores: Scores) -> Finding:
    """With KNN, the intervals of the tensor features' gain lie above zero: on each rival with KNN, and on whichever of
    the other 14 combinations of features and classifier has the highest mean."""
    checks = [*better_than_rivals(scores, ["KNN"]), best_of_all(scores, ["KNN"])]
    return Finding(checks, lead(scores, ["KNN"]), mean_accuracies(scores, ["KNN"]))


@claim(
    2,
    "In air, tensor features are significantly better with KNN and SVM, and one of the two is best of all.",
    published="KNN 96.71 / 95.09 / 93.14; SVM 96.76 / 95.14 / 94.62",
    shown_in="fig3 paired",
    scores=lambda tables: accuracies(tables, "normal", CLASSIFIERS),
    effect=f"{LEAD}, with KNN and SVM",
    false_draw=permuted(FEATURES),
    contradiction="The paper says significantly, but describes no test. Over its own seven subjects, one of the four "
    "gains is significant: that on frequency features with KNN.",
    **OF_FEATURE_SETS,
)
def better_in_air(scores: Scores) -> Finding:
    """The intervals of the tensor features' gain lie above zero: on each rival with KNN and with SVM; and, with the
    better of these two, on whichever of the other 13 combinations has the highest mean."""
    checks = [*better_than_rivals(scores, BETTER_IN_AIR), best_of_all(scores, BETTER_IN_AIR)]
    return Finding(checks, lead(scores, BETTER_IN_AIR), mean_accuracies(scores, BETTER_IN_AIR))


@claim(
    3,
    "In air, the feature sets perform similarly with RF, DT and LDA.",
    published="RF 94.86 / 95.19 / 94.14; DT 93.90 / 93.48 / 92.00; LDA 94.52 / 95.47 / 94.62",
    shown_in="fig3 by_subject",
    scores=lambda tables: accuracies(tables, "normal", SIMILAR_IN_AIR),
    effect=f"{LEAD}, with RF, DT and LDA",
    false_draw=dissimilar(),
    **OF_FEATURE_SETS,
)
def similar_in_air(scores: Scores) -> Finding:
    """With each of the three, tensor features differ from each rival by at most 2 points on average, and are equivalent
    within 5.5 by two one-sided tests. Where the paper says similar, its means differ by up to 1.9 and its subjects'
    intervals reach 5.4. An interval wholly beyond 2 points fails."""
    checks = similar_to_rivals(scores, SIMILAR_IN_AIR, MARGIN_IN_AIR)
    return Finding(checks, lead(scores, SIMILAR_IN_AIR), mean_accuracies(scores, SIMILAR_IN_AIR))


@claim(
    4,
    "In water, tensor features are significantly better with KNN, SVM, RF and DT.",
    published="SVM 95.24 / 92.05 / 93.91; RF 93.05 / 90.72 / 91.52; DT 91.81 / 89.81 / 89.14",
    shown_in="fig4 paired",
    scores=lambda tables: accuracies(tables, _water(tables), BETTER_IN_WATER),
    effect=f"{LEAD}, with those four",
    false_draw=permuted(FEATURES),
    contradiction="The paper says significantly, but describes no test. Over its own seven subjects, three of the "
    "eight gains are significant: both with KNN, and that on time features with SVM.",
    **OF_FEATURE_SETS,
    **IN_WATER,
)
def better_in_water(scores: Scores) -> Finding:
    """With each of the four, the intervals of the tensor features' gain on each rival lie above zero."""
    checks = better_than_rivals(scores, BETTER_IN_WATER)
    return Finding(checks, lead(scores, BETTER_IN_WATER), mean_accuracies(scores, BETTER_IN_WATER))


@claim(
    5,
    "In water, the feature sets perform similarly with LDA.",
    published="LDA 94.76 / 94.81 / 93.95",
    shown_in="fig4 by_subject",
    scores=lambda tables: accuracies(tables, _water(tables), ["LDA"]),
    effect=f"{LEAD}, with LDA",
    false_draw=dissimilar(),
    **OF_FEATURE_SETS,
    **IN_WATER,
)
def similar_in_water(scores: Scores) -> Finding:
    """With LDA, tensor features differ from each rival by at most 2 points on average, and are equivalent within 3.5 by
    two one-sided tests. The paper calls means similar that differ by up to 1.9, and here its subjects' intervals reach
    3.3. An interval wholly beyond 2 points fails."""
    checks = similar_to_rivals(scores, ["LDA"], MARGIN_IN_WATER)
    return Finding(checks, lead(scores, ["LDA"]), mean_accuracies(scores, ["LDA"]))


def _losses_in_water(tables: Tables) -> Scores:
    """People x methods: accuracy in air less that in water, averaged over the classifiers."""
    in_air, in_water = (
        by_person(accuracy_rows(tables, environment, CLASSIFIERS, FEATURES), "accuracy", ["method"])
        for environment in ("normal", _water(tables))
    )
    return in_air - in_water


@claim(
    6,
    "Accuracy is lower in water than in air, and tensor features resist the noise.",
    published="points lost: 1.1 / 3.0 / 1.7",
    shown_in="water_strength accuracy",
    scores=_losses_in_water,
    effect="Points that the steadier rival loses, less those that tensor features lose",
    false_draw=permuted(FEATURES),
    contradiction="The paper's means fall in water, but with each feature set three or four of its seven subjects do "
    "better there, and none of these five differences is significant.",
    **OF_FEATURE_SETS,
    **IN_WATER,
)
def resists_water(losses: Scores) -> Finding:
    """Averaged over classifiers, the interval of each feature set's loss in water lies above zero, and so does that of
    each rival's loss less the tensor features'."""
    checks = [above(f"{method} loses", losses[method]) for method in FEATURES]
    checks += [above(f"{rival} loses more", losses[rival] - losses["tensor"]) for rival in RIVALS]
    steadier = best_rival(losses, RIVALS, lower_is_better=True)
    measured = f"points lost: {' / '.join(f'{losses[method].mean():.1f}' for method in FEATURES)}"
    return Finding(checks, losses[steadier] - losses["tensor"], measured)


def _gaps(scores: Scores, methods: list[str], higher: list[str]) -> list[np.ndarray]:
    """For each method, each classifier of ``higher`` and each other one: every person's difference in accuracy."""
    lower = [name for name in CLASSIFIERS if name not in higher]
    return [
        scores[method, first].to_numpy() - scores[method, second].to_numpy()
        for method, first, second in product(methods, higher, lower)
    ]


@claim(
    7,
    "In air, DT is the worst classifier for time and frequency features, and SVM and LDA are the best "
    "for frequency features.",
    published="DT 93.48 and 92.00; SVM and LDA 94.62",
    shown_in="fig3 by_subject",
    reads="scores",
    scores=lambda tables: accuracies(tables, "normal", CLASSIFIERS, RIVALS)[RIVALS],
    effect="Mean accuracy of the other classifiers less DT's",
    effect_range=POINTS,
    false_draw=permuted(CLASSIFIERS, level="classifier"),
    prints_numbers=True,
)
def classifiers_rank(scores: Scores) -> Finding:
    """DT has the lowest mean with each feature set, and the interval of its gap to the others' average lies above zero.
    With frequency features, SVM and LDA have the two highest means, and the interval of their lead on the others'
    average lies above zero. Either part fails if a pair is clearly out of order."""
    over_tree = _gaps(scores, RIVALS, ["KNN", "SVM", "RF", "LDA"])
    of_best_two = _gaps(scores, ["frequency"], ["SVM", "LDA"])
    checks = [in_order("DT last", over_tree), in_order("SVM and LDA first", of_best_two)]
    effect = pd.Series(np.mean(over_tree, axis=0), scores.index)
    measured = (
        f"DT {effect.mean():.1f} points behind the others; "
        f"with frequency features, SVM and LDA {np.nanmean(of_best_two):.1f} ahead"
    )
    return Finding(checks, effect, measured)


def _error_rates(tables: Tables) -> Scores:
    """People x gestures, in percent of the gesture's test windows in water."""
    counts = require(tables["confusion_scores"], environment=_water(tables))
    require(counts, movement=OPEN_HAND)
    counts = counts.assign(mistaken=counts["windows"].where(counts["movement"] != counts["predicted"], 0))
    rates = 100 * by_person(counts, "mistaken", ["movement"], "sum") / by_person(counts, "windows", ["movement"], "sum")
    if len(rates.columns) < 2:
        raise MissingResults("this run has no gesture but the open hand")
    return rates


@claim(
    8,
    "In water with KNN, the open hand is the gesture most often mistaken.",
    published="hand open",
    shown_in="fig5 confusion",
    reads="scores confusion_scores",
    scores=_error_rates,
    effect="Error rate of the open hand less the worst other gesture's",
    effect_range=POINTS,
    false_draw=permuted(),
    **IN_WATER,
)
def open_hand_is_hardest(errors: Scores) -> Finding:
    """The interval of the open hand's error rate less each other gesture's lies above zero."""
    others = [gesture for gesture in errors if gesture != OPEN_HAND]
    checks = [above(gesture, errors[OPEN_HAND] - errors[gesture]) for gesture in others]
    measured = "errors: " + ", ".join(f"{gesture} {rate:.1f} %" for gesture, rate in errors.mean().items())
    return Finding(checks, errors[OPEN_HAND] - errors[best_rival(errors, others)], measured)


def _ablation_accuracies(tables: Tables) -> Scores:
    """People x methods, with KNN in air."""
    return by_person(accuracy_rows(tables, "normal", ["KNN"], ["tensor", *ABLATIONS]), "accuracy", ["method"])


def _without_either_step(tables: Tables) -> str:
    rows = where(main_experiment(tables["scores"]), environment="normal", classifier="KNN", method="all_pixels")
    return "" if rows.empty else f"With neither step, all pixels give {rows['accuracy'].mean():.1f}."


@claim(
    9,
    "In air, leaving out the Tucker or the Fisher step lowers KNN's accuracy.",
    published="both lower",
    shown_in="fig6 accuracy",
    reads="scores",
    scores=_ablation_accuracies,
    effect="Accuracy of the full method less that of the better ablation",
    effect_range=POINTS,
    false_draw=permuted(["tensor", *ABLATIONS]),
    control=AVERAGED_MAPS,
    remark=_without_either_step,
)
def both_steps_help(scores: Scores) -> Finding:
    """The intervals of the full method's accuracy less that without the Tucker step, and less that without the Fisher
    step, both lie above zero."""
    checks = [
        above("no Tucker", scores["tensor"] - scores["no_tucker"]),
        above("no Fisher", scores["tensor"] - scores["no_fisher"]),
    ]
    means = scores.mean()
    measured = f"full {means['tensor']:.1f}, no Tucker {means['no_tucker']:.1f}, no Fisher {means['no_fisher']:.1f}"
    return Finding(checks, scores["tensor"] - scores[best_rival(scores, ABLATIONS)], measured)


def _log_seconds(tables: Tables) -> Scores:
    """People x methods: the common logarithm of the median time to make a subject's features."""
    rows = require(main_experiment(tables["scores"]), method=FEATURES)
    return by_person(rows, "seconds", ["method"], "median").apply(np.log10)


@claim(
    10,
    "Tensor features take longer to extract than time or frequency features.",
    published="time < frequency < tensor",
    shown_in="scores",
    reads="scores",
    scores=_log_seconds,
    effect="Common logarithm of the time of tensor features over the slower rival's",
    false_draw=permuted(FEATURES),
    note="The paper also puts time before frequency features; that gap is too small to lie in the work itself.",
    timing=True,
)
def takes_longer(log_seconds: Scores) -> Finding:
    """The interval of the tensor features' time over each rival's lies above ten, as a smaller gap could lie in the
    code and not in the work. It fails only if they are clearly no slower."""
    checks = []
    for rival in RIVALS:
        log_ratios = finite_values(log_seconds["tensor"] - log_seconds[rival])
        checks.append(Check(rival, log_ratios, lowest=TENFOLD, strict=True, negligible=-TENFOLD))
    milliseconds = 1000 * 10 ** log_seconds.mean()
    measured = f"{' / '.join(f'{milliseconds[method]:.0f}' for method in FEATURES)} ms for a subject"
    return Finding(checks, log_seconds["tensor"] - log_seconds[best_rival(log_seconds, RIVALS)], measured)


CLAIMS = [
    better_with_knn,
    best_in_water,
    better_in_air,
    similar_in_air,
    better_in_water,
    similar_in_water,
    resists_water,
    classifiers_rank,
    open_hand_is_hardest,
    both_steps_help,
    takes_longer,
]
