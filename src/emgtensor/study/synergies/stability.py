"""Our addition: tests of sharing on real recordings. Is the answer steady, and is it right where the truth is known?"""

from typing import Any, NamedTuple

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.seeds import generator_for
from emgtensor.study.storage import Row
from emgtensor.study.synergies.planted import RECOVERED, THRESHOLD, WIDTH
from emgtensor.study.synergies.tensors import select
from emgtensor.synergies.nmf_benchmark import nmf_benchmark
from emgtensor.synergies.sharing import find_shared
from emgtensor.synergies.similarity import column_correlations, unit_columns

FEWEST = 4  # Repetitions, so that each half has two.
SIZES = {"strong": 1.0, "weak": 0.5}  # Of an added synergy at its peak, over the movement's usual activity.
OPPOSITE = {"shared", "none"}


class Outcome(NamedTuple):
    answer: str
    shared: Array | None
    counts: tuple[int, ...] | None = None


def _ours(tensor: Array, second: Array, seed: int) -> Outcome:
    found = find_shared(tensor, second, seed, bootstraps=0)
    return Outcome(found.answer, found.shared, tuple(found.counts.values()))


def _thresholded_nmf(tensor: Array, second: Array, seed: int) -> Outcome:
    found = nmf_benchmark(tensor[..., ~second], tensor[..., second], seed)
    return Outcome("shared", found.spatial[:, 2]) if found.correlation >= THRESHOLD else Outcome("none", None)


METHODS = {"find_shared": _ours, "nmf_threshold": _thresholded_nmf}


def _burst(tensor: Array, second: Array, generator: np.random.Generator) -> Array:
    """Time x repetition: one burst in each, of varying height and time, at the size of its movement's activity."""
    sizes = np.linalg.norm(tensor, axis=1)
    usual = np.where(second, np.median(sizes[:, second]), np.median(sizes[:, ~second]))
    time, centres = np.linspace(0, 1, len(tensor))[:, None], generator.uniform(0.3, 0.7, len(second))
    return usual * generator.lognormal(0, 0.2, len(second)) * np.exp(-0.5 * ((time - centres) / WIDTH) ** 2)


def evaluate(tensors: Arrays, seed: int, labels: Row) -> list[Row]:
    """Percentages, or none from too few repetitions. Both methods meet the same added synergy and permutation."""
    tensor, movements = select(tensors, labels["dof"])
    second, method = movements != movements[0], METHODS[labels["method"]]
    number = np.where(second, np.cumsum(second), np.cumsum(~second))
    if (repetitions := min(second.sum(), (~second).sum())) < FEWEST:
        return [labels]
    generator = generator_for(seed, "steadiness", labels["data"], labels["subject"], labels["dof"])

    def on(kept: Array) -> Outcome:
        return method(tensor[..., kept], second[kept], seed)

    whole = method(tensor, second, seed)
    refits = [on(number != dropped) for dropped in range(1, repetitions + 1)]
    odd, even = (on(number % 2 == rest).answer for rest in (1, 0))
    permuted = np.where(second, tensor[:, generator.permutation(tensor.shape[1])], tensor)
    scores: dict[str, Any] = {
        "shared": whole.answer == "shared",
        "conclusive": whole.answer in OPPOSITE,
        "turned_round": any({each.answer, whole.answer} == OPPOSITE for each in refits),
        "count_changed": np.mean([each.counts != whole.counts for each in refits]) if whole.counts else np.nan,
        "halves_agree": odd == even,
        "halves_contradict": {odd, even} == OPPOSITE,
        "shared_when_permuted": method(permuted, second, seed).answer == "shared",
    }
    weights, burst = unit_columns(np.square(generator.random(tensor.shape[1]))), _burst(tensor, second, generator)
    for name, size in SIZES.items():
        found = method(tensor + size * burst[:, None] * weights[:, None], second, seed)
        scores[f"{name}_recovered"] = (
            found.shared is not None and column_correlations(found.shared, weights) >= RECOVERED
        )
        scores[f"{name}_denied"] = found.answer == "none"
    return [labels | {name: 100 * float(value) for name, value in scores.items()}]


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
