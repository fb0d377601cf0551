"""Shared and task-specific synergies, with a test of whether any is shared."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from emgtensor.core.arrays import Array, Seed
from emgtensor.core.errors import InputError
from emgtensor.synergies.envelopes import labelled_envelopes
from emgtensor.synergies.principal_angles import Candidate, PrincipalAngle, Subspaces, channel_permutations
from emgtensor.synergies.sharing_decision import decide_pair
from emgtensor.synergies.similarity import unit_columns
from emgtensor.synergies.subspace import MovementSubspace, angle_to_subspace

POWER_ITERATIONS = 64
MERGE_MARGIN = 2  # Times the split-half limit: directions within this angle are one synergy.
INTERVAL_PERCENTILES = (2.5, 97.5)

Answer = Literal["shared", "none", "inconclusive"]


class Synergy(NamedTuple):
    """One synergy, with 95 % bootstrap intervals from resampling the repetitions. ``Sharing.synergies`` lists them.

    Attributes:
        movements: The labels of the movements that use it: one for a task-specific synergy, more for a shared one.
        weights: One non-negative weight a channel, as a vector of length 1.
        low: The lower end of each weight's interval; NaN without bootstraps.
        high: The upper end, likewise.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> labels = np.repeat([0, 1], 4)
        >>> weights = np.repeat(np.eye(2), 3, axis=0)[:, labels]
        >>> tensor = weights * np.hanning(50)[:, None, None] + 0.01 * np.random.default_rng(0).random((50, 6, 8))
        >>> synergy = et.synergies.find_shared(tensor, labels, bootstraps=20).synergies[0]
        >>> synergy.movements, synergy.weights.round(1).tolist()
        ((0,), [0.6, 0.6, 0.6, 0.0, 0.0, 0.0])
    """

    movements: tuple[Hashable, ...]
    weights: Array
    low: Array
    high: Array


@dataclass(frozen=True)
class Sharing:
    """What ``find_shared`` found. ``print`` it for a summary.

    Attributes:
        synergies: The shared ones, best supported first, and then the task-specific ones.
        counts: How many synergies held-out repetitions support, for each movement.
        evidence: Every principal angle that was tested, for each pair of movements.
        channels: The number of channels.
        answer: ``"shared"``; ``"none"``, if every pair of movements lies clearly apart; else ``"inconclusive"``.
        advice: For an inconclusive answer: why, and what would help.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> labels = np.repeat([0, 1], 4)
        >>> weights = np.repeat(np.eye(2), 3, axis=0)[:, labels]  # The movements use different muscles.
        >>> tensor = weights * np.hanning(50)[:, None, None] + 0.01 * np.random.default_rng(0).random((50, 6, 8))
        >>> sharing = et.synergies.find_shared(tensor, labels, bootstraps=0)
        >>> sharing.answer, sharing.counts, sharing.shared
        ('none', {0: 1, 1: 1}, None)
    """

    synergies: list[Synergy]
    counts: dict[Hashable, int]
    evidence: list[PrincipalAngle]
    channels: int
    answer: Answer = "inconclusive"
    advice: str = ""

    @property
    def all_shared(self) -> list[Synergy]:
        """The synergies that two or more movements use, best supported first."""
        return [synergy for synergy in self.synergies if len(synergy.movements) > 1]

    @property
    def shared(self) -> Array | None:
        """The weights of the best-supported shared synergy, or None unless the answer is ``"shared"``."""
        return self.all_shared[0].weights if self.all_shared else None

    @property
    def specific(self) -> dict[Hashable, Array]:
        """Each movement's task-specific synergies, as channels x synergies."""
        by_movement = {}
        for name in self.counts:
            weights = [synergy.weights for synergy in self.synergies if synergy.movements == (name,)]
            by_movement[name] = np.reshape(weights, (-1, self.channels)).T
        return by_movement

    def __str__(self) -> str:
        counts = ", ".join(f"{name} {count}" for name, count in self.counts.items())
        lines = [f"Synergies in each movement: {counts}."]
        if self.all_shared:
            lines += [f"A synergy is shared by {', '.join(map(str, shared.movements))}." for shared in self.all_shared]
        elif self.answer == "none":
            lines.append("The data show no shared synergy.")
        else:
            lines.append(f"Inconclusive. {self.advice}")
        best = min(self.evidence, key=lambda evidence: (not evidence.shared, evidence.angle / evidence.limit))
        lines.append(
            f"{'Best supported' if best.shared else 'Closest'}: {best.first} and {best.second}, "
            f"{best.angle:.1f} degrees apart (limit {best.limit:.1f}), "
            f"p = {best.p:.2g} against shuffled channels, negative part {best.negative:.2f}."
        )
        return "\n".join(lines)


class _SharedDirection(NamedTuple):
    """A unit vector over the channels, and the movements whose subspaces hold it."""

    movements: list[Hashable]
    direction: Array


def _nearest_common_direction(direction: Array, bases: list[Array]) -> Array:
    """The unit vector near ``direction`` that lies closest to all the subspaces, by power iteration.

    Each of ``bases`` is channels x components, and orthonormal.
    """
    mean_projector = sum(basis @ basis.T for basis in bases) / len(bases)
    return unit_columns(np.linalg.matrix_power(mean_projector, POWER_ITERATIONS) @ direction)


def _merge_pairs(candidates: list[Candidate], subspaces: Subspaces) -> list[_SharedDirection]:
    """Join the pairs of movements whose shared directions nearly coincide, into one synergy with all their movements.

    Those with more movements come first, and then those with a smaller angle relative to its limit.
    """
    clusters: list[_SharedDirection] = []
    for evidence, direction in sorted(candidates, key=lambda pair: pair.evidence.angle / pair.evidence.limit):
        names = [evidence.first, evidence.second]
        for cluster in clusters:
            if angle_to_subspace(cluster.direction[:, None], direction) <= MERGE_MARGIN * evidence.limit:
                cluster.movements.extend([name for name in names if name not in cluster.movements])
                break
        else:
            clusters.append(_SharedDirection(names, direction))

    merged = []
    for cluster in sorted(clusters, key=lambda cluster: -len(cluster.movements)):
        in_input_order = [name for name in subspaces if name in cluster.movements]
        bases = [subspaces[name].basis for name in cluster.movements]
        merged.append(_SharedDirection(in_input_order, _nearest_common_direction(cluster.direction, bases)))
    return merged


def _estimate_weights(
    shared: list[_SharedDirection], subspaces: Subspaces, repetitions: dict[Hashable, Array]
) -> list[Array]:
    """The synergies' weights from these ``repetitions`` (indexes) of each movement, as channels x synergies arrays.

    First comes one column for each shared synergy; then, for each movement, an array of its task-specific ones.
    """
    bases = {name: subspace.resampled_basis(repetitions[name]) for name, subspace in subspaces.items()}
    refitted = [
        _SharedDirection(movements, _nearest_common_direction(direction, [bases[name] for name in movements]))
        for movements, direction in shared
    ]
    blocks = [unit_columns(np.maximum(direction, 0))[:, None] for _, direction in refitted]
    for name, subspace in subspaces.items():
        directions = [direction for movements, direction in refitted if name in movements]
        known = np.reshape(directions, (-1, len(bases[name]))).T
        blocks.append(subspace.remaining_synergies(known, repetitions[name]))
    return blocks


def _bootstrap_interval(weights: Array, replicates: list[Array]) -> tuple[Array, Array]:
    """The low and high ends of the 95 % interval of each of one synergy's ``weights``; NaN without replicates.

    A bootstrap replicate is channels x synergies in any order, so its column most similar to ``weights`` is taken.
    """
    if not replicates:
        return weights * np.nan, weights * np.nan
    matched = [replicate[:, (weights @ replicate).argmax()] for replicate in replicates]
    low, high = np.percentile(matched, INTERVAL_PERCENTILES, axis=0)
    return low, high


def _synergies_with_intervals(
    shared: list[_SharedDirection], subspaces: Subspaces, bootstraps: int, generator: np.random.Generator
) -> list[Synergy]:
    """The shared synergies and then the task-specific ones, with intervals from resampling within each movement."""
    sizes = {name: len(subspace.moments) for name, subspace in subspaces.items()}
    blocks = _estimate_weights(shared, subspaces, {name: np.arange(size) for name, size in sizes.items()})
    replicates = []
    for _ in range(bootstraps):
        resample = {name: generator.integers(size, size=size) for name, size in sizes.items()}
        replicates.append(_estimate_weights(shared, subspaces, resample))

    block_movements = [tuple(movements) for movements, _ in shared] + [(name,) for name in subspaces]
    synergies = []
    for index, (movements, block) in enumerate(zip(block_movements, blocks, strict=True)):
        for weights in block.T:
            low, high = _bootstrap_interval(weights, [replicate[index] for replicate in replicates])
            synergies.append(Synergy(movements, weights, low, high))
    return synergies


def find_shared(
    tensor: ArrayLike,
    movements: Iterable[Hashable],
    random_state: Seed = 0,
    *,
    rate: float | None = None,
    tolerance: float = 5.0,
    bootstraps: int = 200,
) -> Sharing:
    """Find the synergies that movements share; or that they share none; or that the data cannot tell.

    A shared synergy is a non-negative direction in which the movements' principal subspaces intersect. For orthonormal
    bases A and B, the principal angles are ``arccos(svd(A.T @ B))`` (Bjorck and Golub 1973,
    doi:10.1090/S0025-5718-1973-0348991-3). An angle counts as zero if it is no larger than that between halves of one
    movement, and smaller than permuted channels give by chance. "None" needs every pair to lie clearly further apart
    than that, and to show no sign of intersecting with more components.

    Args:
        tensor: Envelopes as time x channel x repetition.
        movements: One label a repetition, in any order; each movement needs at least two repetitions.
        random_state: Seed of the splits, permutations and bootstrap.
        rate: Give the sampling rate in Hz to have raw EMG turned into envelopes.
        tolerance: Directions within this many degrees count as one, however little the repetitions vary.
        bootstraps: Resamples for the intervals; 0 skips them, leaving NaN.

    Returns:
        A ``Sharing``: the answer, the shared and task-specific synergies, and the evidence.

    Raises:
        InputError: If the tensor has gaps, is raw EMG without a ``rate``, or has too few movements or repetitions.

    Examples:
        Each of two movements has a synergy to itself, and both use a third:

        >>> import numpy as np
        >>> import emgtensor as et
        >>> random = np.random.default_rng(0)
        >>> weights = random.random((3, 10)) ** 3
        >>> bursts = np.kron(np.eye(2), np.hanning(30)).T
        >>> tensor = np.stack([bursts @ weights[[k, 2]] for k in [0] * 5 + [1] * 5], axis=2)
        >>> tensor += random.normal(0, 0.01, tensor.shape)
        >>> sharing = et.synergies.find_shared(tensor, ["open"] * 5 + ["close"] * 5, bootstraps=0)
        >>> sharing.answer, sharing.counts
        ('shared', {'open': 2, 'close': 2})
        >>> print(np.corrcoef(sharing.shared, weights[2])[0, 1].round(2))
        1.0
    """
    data, groups = labelled_envelopes(tensor, movements, rate)
    for name, repetitions in groups.items():
        if len(repetitions) < 2:
            raise InputError(f"Movement {name!r} has one repetition. The test compares halves, so give two or more.")
    channels = data.shape[1]
    generator = np.random.default_rng(random_state)
    subspaces = {name: MovementSubspace(data[..., repetitions], generator) for name, repetitions in groups.items()}
    permutations = channel_permutations(channels, len(subspaces), generator)
    decisions = {pair: decide_pair(subspaces, pair, tolerance, permutations) for pair in combinations(subspaces, 2)}

    for name, subspace in subspaces.items():
        extra = max(decision.extra_components for pair, decision in decisions.items() if name in pair)
        subspaces[name] = subspace.with_extra_components(extra)
    candidates = [candidate for decision in decisions.values() for candidate in decision.candidates]
    shared = _merge_pairs([candidate for candidate in candidates if candidate.evidence.shared], subspaces)

    synergies = _synergies_with_intervals(shared, subspaces, bootstraps, generator)
    counts = {name: subspace.count for name, subspace in subspaces.items()}
    evidence = [candidate.evidence for candidate in candidates]
    if shared:
        return Sharing(synergies, counts, evidence, channels, "shared")
    for decision in decisions.values():
        if decision.advice:
            return Sharing(synergies, counts, evidence, channels, "inconclusive", decision.advice)
    return Sharing(synergies, counts, evidence, channels, "none")
