"""Our addition: tests of sharing on real recordings. Is the answer stable, and is it right where the truth is known?

Throughout, ``tensor`` is time x channel x repetition, and ``is_second`` marks the repetitions of the second movement.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.seeds import generator_for
from emgtensor.study.storage import Row
from emgtensor.study.synergies.planted import BURST_LOG_HEIGHT_SD, NMF_THRESHOLD, RECOVERY_THRESHOLD, gaussian_bursts
from emgtensor.study.synergies.tensors import select_dof
from emgtensor.synergies.nmf_benchmark import nmf_benchmark
from emgtensor.synergies.sharing import find_shared
from emgtensor.synergies.similarity import column_correlations, unit_columns

MIN_REPETITIONS = 4  # Of each movement, so that each half has two.
ADDED_AMPLITUDES = {"strong": 1.0, "weak": 0.5}  # Of an added synergy at its peak, over the movement's usual activity.
BURST_TIME_RANGE = (0.3, 0.7)  # Of an added synergy's peak, as shares of a repetition's length.
CONCLUSIVE_ANSWERS = {"shared", "none"}
# The scores that figures and findings show, each with its label.
QUESTIONS = {
    "shared": 'Answers "shared"',
    "conclusive": "Gives an answer",
    "turned_round": "Reverses without one repetition",
    "halves_contradict": "Odd and even repetitions contradict",
    "shared_when_permuted": '"Shared" with permuted channels',
    "strong_recovered": "Recovers a strong added synergy",
    "weak_recovered": "Recovers a weak added synergy",
    "weak_denied": '"None" despite a weak added synergy',
}


class Outcome(NamedTuple):
    """What a test of sharing says of two movements.

    Attributes:
        answer: ``shared``, ``none`` or ``inconclusive``.
        shared: The shared synergy's weight on each channel, or None.
        counts: Each movement's number of synergies, if the method estimates it.
    """

    answer: str
    shared: Array | None
    counts: tuple[int, ...] | None = None


SharingTest: TypeAlias = Callable[[Array, Array, int], Outcome]  # Takes ``tensor``, ``is_second`` and a seed.


def _principal_angle_test(tensor: Array, is_second: Array, seed: int) -> Outcome:
    """Our test, ``find_shared``."""
    result = find_shared(tensor, is_second, seed, bootstraps=0)
    return Outcome(result.answer, result.shared, tuple(result.counts.values()))


def _thresholded_nmf(tensor: Array, is_second: Array, seed: int) -> Outcome:
    """The paper's NMF benchmark, whose most similar pair of synergies counts as shared only above a threshold."""
    benchmark = nmf_benchmark(tensor[..., ~is_second], tensor[..., is_second], seed)
    if benchmark.correlation >= NMF_THRESHOLD:
        return Outcome("shared", benchmark.spatial[:, 2])
    return Outcome("none", None)


METHODS: dict[str, SharingTest] = {"find_shared": _principal_angle_test, "nmf_threshold": _thresholded_nmf}


def _contradict(first: Outcome, second: Outcome) -> bool:
    """Whether one answer is ``shared`` and the other ``none``."""
    return {first.answer, second.answer} == CONCLUSIVE_ANSWERS


def _n_repetitions(is_second: Array) -> int:
    """The number of repetitions of the movement that has fewer."""
    return min(is_second.sum(), (~is_second).sum())


def _resampling_scores(method: SharingTest, tensor: Array, is_second: Array, seed: int) -> Row:
    """The answer on all repetitions, and whether it holds without each one in turn, and on the odd and even ones."""
    repetition = np.where(is_second, np.cumsum(is_second), np.cumsum(~is_second))  # From 1 within each movement.

    def outcome_on(subset: Array) -> Outcome:
        return method(tensor[..., subset], is_second[subset], seed)

    on_all = method(tensor, is_second, seed)
    refits = [outcome_on(repetition != left_out) for left_out in range(1, _n_repetitions(is_second) + 1)]
    on_odd = outcome_on(repetition % 2 == 1)
    on_even = outcome_on(repetition % 2 == 0)
    return {
        "shared": on_all.answer == "shared",
        "conclusive": on_all.answer in CONCLUSIVE_ANSWERS,
        "turned_round": any(_contradict(refit, on_all) for refit in refits),
        "count_changed": np.mean([refit.counts != on_all.counts for refit in refits]) if on_all.counts else np.nan,
        "halves_agree": on_odd.answer == on_even.answer,
        "halves_contradict": _contradict(on_odd, on_even),
    }


def _added_activation(tensor: Array, is_second: Array, generator: np.random.Generator) -> Array:
    """Time x repetition: one burst in each, of varying height and time, at the size of its movement's activity."""
    n_repetitions = len(is_second)
    activity = np.linalg.norm(tensor, axis=1)
    usual_activity = np.where(is_second, np.median(activity[:, is_second]), np.median(activity[:, ~is_second]))
    centres = generator.uniform(*BURST_TIME_RANGE, n_repetitions)
    heights = usual_activity * generator.lognormal(0, BURST_LOG_HEIGHT_SD, n_repetitions)
    return heights * gaussian_bursts(len(tensor), centres)


def _added_synergy_scores(
    method: SharingTest, tensor: Array, is_second: Array, seed: int, generator: np.random.Generator
) -> Row:
    """Whether a random synergy, added to both movements at each amplitude, is recovered, and whether it is denied."""
    weights = unit_columns(np.square(generator.random(tensor.shape[1])))
    activation = _added_activation(tensor, is_second, generator)
    scores: Row = {}
    for name, amplitude in ADDED_AMPLITUDES.items():
        added = amplitude * activation[:, None] * weights[:, None]
        outcome = method(tensor + added, is_second, seed)
        scores[f"{name}_recovered"] = (
            outcome.shared is not None and column_correlations(outcome.shared, weights) >= RECOVERY_THRESHOLD
        )
        scores[f"{name}_denied"] = outcome.answer == "none"
    return scores


def evaluate_stability(tensors: Arrays, seed: int, labels: Row) -> list[Row]:
    """One row of a method's scores in percent on one pair of movements. With too few repetitions it has labels only.

    Both methods get the same permutation of the second movement's channels, and the same added synergy.
    """
    tensor, movements = select_dof(tensors, labels["dof"])
    is_second = movements != movements[0]
    method = METHODS[labels["method"]]
    if _n_repetitions(is_second) < MIN_REPETITIONS:
        return [labels]
    generator = generator_for(seed, "steadiness", labels["data"], labels["subject"], labels["dof"])

    scores = _resampling_scores(method, tensor, is_second, seed)
    channel_order = generator.permutation(tensor.shape[1])
    permuted = np.where(is_second, tensor[:, channel_order], tensor)
    scores["shared_when_permuted"] = method(permuted, is_second, seed).answer == "shared"
    scores |= _added_synergy_scores(method, tensor, is_second, seed, generator)
    return [labels | {name: 100 * float(value) for name, value in scores.items()}]
