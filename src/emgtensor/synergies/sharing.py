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
from emgtensor.synergies.principal_angles import Meeting, shuffles
from emgtensor.synergies.sharing_decision import judge
from emgtensor.synergies.similarity import unit_columns
from emgtensor.synergies.subspace import Movement, angle_to, leading

Answer = Literal["shared", "none", "inconclusive"]


class Synergy(NamedTuple):
    """Weights of length 1, one a channel, with 95 % intervals from resampling the repetitions."""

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
        evidence: Every direction that was tested, for each pair of movements.
        channels: The number of channels.
        answer: ``"shared"``; ``"none"``, if every pair of movements lies clearly apart; else ``"inconclusive"``.
        advice: For an inconclusive answer: why, and what would help.
    """

    synergies: list[Synergy]
    counts: dict[Hashable, int]
    evidence: list[Meeting]
    channels: int
    answer: Answer = "inconclusive"
    advice: str = ""

    @property
    def all_shared(self) -> list[Synergy]:
        return [synergy for synergy in self.synergies if len(synergy.movements) > 1]

    @property
    def shared(self) -> Array | None:
        """The weights of the best-supported shared synergy, or None unless the answer is ``"shared"``."""
        return self.all_shared[0].weights if self.all_shared else None

    @property
    def specific(self) -> dict[Hashable, Array]:
        """Each movement's own synergies, as channels x synergies."""
        return {
            name: np.reshape([s.weights for s in self.synergies if s.movements == (name,)], (-1, self.channels)).T
            for name in self.counts
        }

    def __str__(self) -> str:
        counts = "Synergies in each movement: " + ", ".join(f"{name} {n}" for name, n in self.counts.items()) + "."
        lines = [f"A synergy is shared by {', '.join(map(str, each.movements))}." for each in self.all_shared]
        near = min(self.evidence, key=lambda meeting: (not meeting.shared, meeting.angle / meeting.limit))
        closest = (
            f"{'Best supported' if near.shared else 'Closest'}: {near.first} and {near.second}, "
            f"{near.angle:.1f} degrees apart (limit {near.limit:.1f}), "
            f"p = {near.p:.2g} against shuffled channels, negative part {near.negative:.2f}."
        )
        otherwise = "The data show no shared synergy." if self.answer == "none" else f"Inconclusive. {self.advice}"
        return "\n".join([counts, *(lines or [otherwise]), closest])


Candidate = tuple[list[Hashable], Array]


def _settle(direction: Array, bases: list[Array]) -> Array:
    """The unit vector near ``direction`` that lies closest to all the subspaces."""
    mean = sum(basis @ basis.T for basis in bases) / len(bases)
    return unit_columns(np.linalg.matrix_power(mean, 64) @ direction)


def _merge(found: list[tuple[Meeting, Array]], movements: dict[Hashable, Movement]) -> list[Candidate]:
    """Join the pairs that met in one direction. More movements, then a smaller angle, make for better support."""
    merged: list[Candidate] = []
    for meeting, direction in sorted(found, key=lambda each: each[0].angle / each[0].limit):
        pair = [meeting.first, meeting.second]
        same = (own for own, known in merged if angle_to(known[:, None], direction) <= 2 * meeting.limit)
        if (members := next(same, None)) is None:
            merged.append((pair, direction))
        else:
            members += [name for name in pair if name not in members]
    return [
        ([name for name in movements if name in members], _settle(known, [movements[name].basis for name in members]))
        for members, known in sorted(merged, key=lambda candidate: -len(candidate[0]))
    ]


def _estimate(
    shared: list[Candidate], movements: dict[Hashable, Movement], drawn: dict[Hashable, Array]
) -> list[Array]:
    """From the ``drawn`` repetitions: channels x synergies for each shared synergy, then for each movement."""
    bases = {name: leading(own.moments[drawn[name]].sum(axis=0), own.count) for name, own in movements.items()}
    settled = [_settle(direction, [bases[name] for name in members]) for members, direction in shared]
    found = [unit_columns(np.maximum(direction, 0))[:, None] for direction in settled]
    for name, own in movements.items():
        known = [direction for (members, _), direction in zip(shared, settled, strict=True) if name in members]
        found.append(own.edges(np.reshape(known, (-1, len(own.basis))).T, drawn[name]))
    return found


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

    A shared synergy is a non-negative direction in which the movements' subspaces meet. They meet when their principal
    angle is no larger than that between halves of one movement, and smaller than shuffled channels give by chance.
    "None" needs every pair to lie clearly further apart than that, and to show no sign of meeting at higher counts.

    Args:
        tensor: Envelopes as time x channel x repetition.
        movements: One label a repetition, in any order; each movement needs at least two repetitions.
        random_state: Seed of the splits, shuffles and bootstrap.
        rate: Give the sampling rate in Hz to have raw EMG turned into envelopes.
        tolerance: Directions within this many degrees count as one, however steady the data are.
        bootstraps: Resamples for the intervals; 0 skips them, leaving NaN.
    """
    data, groups = labelled_envelopes(tensor, movements, rate)
    for name, repetitions in groups.items():
        if len(repetitions) < 2:
            raise InputError(f"Movement {name!r} has one repetition. The test compares halves, so give two or more.")
    generator = np.random.default_rng(random_state)
    spans = {name: Movement(data[..., repetitions], generator) for name, repetitions in groups.items()}
    orders = shuffles(data.shape[1], len(spans), generator)
    verdicts = {pair: judge(spans, pair, tolerance, orders) for pair in combinations(spans, 2)}
    tested = [each for verdict in verdicts.values() for each in verdict.tested]
    for name, own in spans.items():
        spans[name] = own.with_more(max(verdict.further for pair, verdict in verdicts.items() if name in pair))
    shared = _merge([each for each in tested if each[0].shared], spans)
    best = _estimate(shared, spans, {name: np.arange(len(own)) for name, own in groups.items()})
    resampled = [
        _estimate(shared, spans, {name: generator.integers(len(own), size=len(own)) for name, own in groups.items()})
        for _ in range(bootstraps)
    ]
    synergies, owners = [], [*(tuple(members) for members, _ in shared), *((name,) for name in spans)]
    for place, (members, block) in enumerate(zip(owners, best, strict=True)):
        for weights in block.T:
            nearest = [again[place][:, (weights @ again[place]).argmax()] for again in resampled]
            low, high = np.percentile(nearest, [2.5, 97.5], axis=0) if nearest else (weights * np.nan,) * 2
            synergies.append(Synergy(members, weights, low, high))
    counts = {name: own.count for name, own in spans.items()}
    evidence = [meeting for meeting, _ in tested]
    advice = "" if shared else next((verdict.doubt for verdict in verdicts.values() if verdict.doubt), "")
    answer: Answer = "shared" if shared else "inconclusive" if advice else "none"
    return Sharing(synergies, counts, evidence, data.shape[1], answer, advice)
