"""The claims of Xue et al. (2022). Each function's docstring is its criterion.

Triples are tensor / time / frequency.
"""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from emgtensor.study.gestures.comparisons import (
    AVERAGED_MAPS,
    CLASSIFIERS,
    FEATURES,
    MARGIN_IN_AIR,
    MARGIN_IN_WATER,
    RIVALS,
    accuracies,
    accuracy_rows,
    averaged_maps,
    better_than_rivals,
    dissimilar,
    lead,
    mean_accuracies,
    similar_to_rivals,
)
from emgtensor.study.gestures.rankings import Contrast, tied, tucker_ahead
from emgtensor.study.gestures.remarks import against_all_pixels, against_best_conventional
from emgtensor.study.gestures.summary import main_experiment
from emgtensor.study.tables import MissingResults, Tables, require, where
from emgtensor.study.verdicts.checks import Check, above, finite_values
from emgtensor.study.verdicts.claims import Finding, claim
from emgtensor.study.verdicts.scale import CENTRAL
from emgtensor.study.verdicts.scores import Scores, best_rival, by_person, permuted

BETTER_IN_AIR = ["KNN", "SVM"]
SIMILAR_IN_AIR = ["RF", "DT", "LDA"]
BETTER_IN_WATER = ["KNN", "SVM", "RF", "DT"]
ABLATIONS = ["no_tucker", "no_fisher"]
OPEN_HAND = "open hand"
TENFOLD = 1  # As a common logarithm.
LEAD = "Accuracy of tensor features less the better rival's"
POINTS = (-100, 100)
AHEAD_IN_WATER = tucker_ahead(["KNN"])
AHEAD_IN_AIR = tucker_ahead(BETTER_IN_AIR)
TREE_BEHIND = Contrast("DT", list(product(RIVALS, ["KNN", "SVM", "RF", "LDA"])), list(product(RIVALS, ["DT"])))
CLASSIFIER_RANKS = [
    TREE_BEHIND,
    *(
        Contrast(name, [("frequency", name)], list(product(["frequency"], ["KNN", "RF", "DT"])))
        for name in ("SVM", "LDA")
    ),
]
WEAKER_THAN_RANKING = "The paper says {}, of bare means. We test a gap to the others' average, which is easier to pass."
LENIENT_MARGIN = (
    "The margin of {} was fitted so that the paper's own subjects pass, so their passing is no evidence. It exceeds "
    "{}. The 2-point limit is passed on the mean alone, with no interval."
)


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
    "prints_numbers": True,
}


@claim(
    0,
    "In air and with KNN, Tucker features classify gestures better than time and frequency features.",
    role=CENTRAL,
    published="KNN 96.71 / 95.09 / 93.14 (tensor / time / frequency)",
    shown_in="fig3 two_channels paired",
    scores=lambda tables: accuracies(tables, "normal", ["KNN"]),
    effect=f"{LEAD}, with KNN",
    false_draw=permuted(FEATURES),
    control=AVERAGED_MAPS,
    remark=against_best_conventional,
    note="The abstract claims this under water, where we cannot test it, and where the paper's own subjects pass this "
    "test; Section 4.1 claims it in air too. KNN depends on the features' scales: see the readings standardised and "
    "standardised_rivals.",
    contradiction="The paper calls both gains in air significant. Over its own seven subjects that on frequency "
    "features is, but that on time features is 1.62 points, with an interval of -0.35 to 3.59.",
    **OF_FEATURE_SETS,
)
def better_with_knn(scores: Scores) -> Finding:
    """With KNN, which the paper chooses to evaluate its features and alone names in its abstract and conclusion, the
    intervals of the tensor features' gain on time and on frequency features both lie above zero."""
    return Finding(better_than_rivals(scores, ["KNN"]), lead(scores, ["KNN"]), mean_accuracies(scores, ["KNN"]))


@claim(
    1,
    "In water, tensor features with KNN beat both rivals with KNN, and the average of the other 14 combinations.",
    published="KNN 96.43 / 91.86 / 91.43 (tensor / time / frequency)",
    shown_in="fig4 by_subject",
    scores=lambda tables: accuracies(tables, _water(tables), CLASSIFIERS),
    effect=f"{LEAD}, with KNN",
    false_draw=tied(AHEAD_IN_WATER),
    control=averaged_maps(["KNN"]),
    note=WEAKER_THAN_RANKING.format("highest"),
    **OF_FEATURE_SETS,
    **IN_WATER,
)
def best_in_water(scores: Scores) -> Finding:
    """With KNN, the intervals of the tensor features' gain lie above zero: on each rival with KNN, and on the average
    of the other 14 combinations of features and classifier."""
    checks = [contrast.check(scores) for contrast in AHEAD_IN_WATER]
    return Finding(checks, lead(scores, ["KNN"]), mean_accuracies(scores, ["KNN"]))


@claim(
    2,
    "In air, tensor features are significantly better with KNN and SVM, and the average of these two beats that of "
    "the other 13 combinations.",
    published="KNN 96.71 / 95.09 / 93.14; SVM 96.76 / 95.14 / 94.62",
    shown_in="fig3 paired",
    scores=lambda tables: accuracies(tables, "normal", CLASSIFIERS),
    effect=f"{LEAD}, with KNN and SVM",
    false_draw=tied(AHEAD_IN_AIR),
    control=averaged_maps(BETTER_IN_AIR),
    note=WEAKER_THAN_RANKING.format("highest"),
    contradiction="The paper says significantly, but describes no test. Over its own seven subjects, one of the four "
    "gains is significant: that on frequency features with KNN.",
    **OF_FEATURE_SETS,
)
def better_in_air(scores: Scores) -> Finding:
    """The intervals of the tensor features' gain lie above zero: on each rival with KNN and with SVM; and, averaged
    over these two, on the average of the other 13 combinations of features and classifier."""
    checks = [contrast.check(scores) for contrast in AHEAD_IN_AIR]
    return Finding(checks, lead(scores, BETTER_IN_AIR), mean_accuracies(scores, BETTER_IN_AIR))


@claim(
    3,
    "In air, the feature sets perform similarly with RF, DT and LDA.",
    published="RF 94.86 / 95.19 / 94.14; DT 93.90 / 93.48 / 92.00; LDA 94.52 / 95.47 / 94.62",
    shown_in="fig3 by_subject",
    scores=lambda tables: accuracies(tables, "normal", SIMILAR_IN_AIR),
    effect=f"{LEAD}, with RF, DT and LDA",
    false_draw=dissimilar(),
    note=LENIENT_MARGIN.format(MARGIN_IN_AIR, "gains that can win gestures-0, such as the paper's 1.6 and 3.6"),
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
    control=AVERAGED_MAPS,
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
    note=LENIENT_MARGIN.format(MARGIN_IN_WATER, "six of the eight gains that the paper calls significant in water"),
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
    "Time and frequency features lose accuracy in water, and tensor features lose less.",
    published="points lost: 1.1 / 3.0 / 1.7",
    shown_in="water_strength accuracy",
    scores=_losses_in_water,
    effect="Points that the steadier rival loses, less those that tensor features lose",
    false_draw=permuted(FEATURES),
    control=AVERAGED_MAPS,
    note="One of the five classifiers handicaps the control: unshrunk LDA, on its 150 features.",
    contradiction="The paper's means fall in water, but with each feature set three or four of its seven subjects do "
    "better there, and none of these three differences is significant.",
    **OF_FEATURE_SETS,
    **IN_WATER,
)
def resists_water(losses: Scores) -> Finding:
    """Averaged over classifiers, the interval of the two rivals' mean loss in water lies above zero, and so does that
    of each rival's loss less the tensor features'. Tensor features need not lose anything."""
    checks = [above("the rivals lose", losses[RIVALS].to_numpy().mean(axis=1))]
    checks += [above(f"{rival} loses more", losses[rival] - losses["tensor"]) for rival in RIVALS]
    steadier = best_rival(losses, RIVALS, lower_is_better=True)
    measured = f"points lost: {' / '.join(f'{losses[method].mean():.1f}' for method in FEATURES)}"
    return Finding(checks, losses[steadier] - losses["tensor"], measured)


@claim(
    7,
    "In air, DT is less accurate than the average of the other classifiers, over time and frequency features together; "
    "and with frequency features, SVM and LDA each beat the average of KNN, RF and DT.",
    published="DT 93.48 and 92.00; SVM and LDA 94.62",
    shown_in="fig3 by_subject",
    reads="scores",
    scores=lambda tables: accuracies(tables, "normal", CLASSIFIERS, RIVALS)[RIVALS],
    effect="Mean accuracy of the other classifiers less DT's",
    effect_range=POINTS,
    false_draw=tied(CLASSIFIER_RANKS),
    note=WEAKER_THAN_RANKING.format("lowest and highest"),
    prints_numbers=True,
)
def classifiers_rank(scores: Scores) -> Finding:
    """Three intervals lie above zero: that of the other classifiers' average less DT, over both feature sets; and, with
    frequency features, those of SVM and of LDA less the average of KNN, RF and DT."""
    checks = [contrast.check(scores) for contrast in CLASSIFIER_RANKS]
    tree, svm, lda = (np.nanmean(contrast.gaps(scores)) for contrast in CLASSIFIER_RANKS)
    measured = f"points against the others' average: DT {-tree:+.1f}, SVM {svm:+.1f}, LDA {lda:+.1f}"
    return Finding(checks, pd.Series(TREE_BEHIND.gaps(scores), scores.index), measured)


def _error_rates(tables: Tables) -> Scores:
    """People x gestures, in percent of the gesture's test windows in water."""
    counts = require(tables["confusion_scores"], environment=_water(tables))
    require(counts, movement=OPEN_HAND)
    counts = counts.assign(mistaken=counts["windows"].where(counts["movement"] != counts["predicted"], 0))
    rates = 100 * by_person(counts, "mistaken", ["movement"], "sum") / by_person(counts, "windows", ["movement"], "sum")
    if len(rates.columns) < 2:
        raise MissingResults("this run has no gesture but the open hand")
    return rates


def _open_hand_above_others(errors: Scores) -> Contrast:
    return Contrast(OPEN_HAND, [OPEN_HAND], [gesture for gesture in errors if gesture != OPEN_HAND])


@claim(
    8,
    "In water with KNN, the open hand is easily mistaken: more often than the other gestures on average.",
    published="hand open",
    shown_in="fig5 confusion",
    reads="scores confusion_scores",
    scores=_error_rates,
    effect="Error rate of the open hand less the other gestures' mean",
    effect_range=POINTS,
    false_draw=lambda errors, generator: tied([_open_hand_above_others(errors)])(errors, generator),
    **IN_WATER,
)
def open_hand_is_easily_mistaken(errors: Scores) -> Finding:
    """The interval of the open hand's error rate less the mean of the other gestures' lies above zero."""
    contrast = _open_hand_above_others(errors)
    measured = "errors: " + ", ".join(f"{gesture} {rate:.1f} %" for gesture, rate in errors.mean().items())
    return Finding([contrast.check(errors)], pd.Series(contrast.gaps(errors), errors.index), measured)


def _ablation_accuracies(tables: Tables) -> Scores:
    """People x methods, with KNN in air."""
    return by_person(accuracy_rows(tables, "normal", ["KNN"], ["tensor", *ABLATIONS]), "accuracy", ["method"])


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
    remark=against_all_pixels,
    note="This is the paper's own ablation, but no Tucker is a weak rival: selection often keeps a few pixels of one "
    "channel, which can be far worse than keeping all. The gain on all pixels is the fairer measure of the two steps.",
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
    open_hand_is_easily_mistaken,
    both_steps_help,
    takes_longer,
]
