"""Where two movements' subspaces come closest, and whether that counts as meeting."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from emgtensor.arrays import Array
from emgtensor.synergies.similarity import unit
from emgtensor.synergies.subspace import Movement

PERMUTATIONS, ALPHA, MOST_NEGATIVE = 999, 0.05, 0.3


class Meeting(NamedTuple):
    """The evidence on one direction in which two movements come close. Angles are in degrees."""

    first: Hashable
    second: Hashable
    angle: float
    """The principal angle between their subspaces."""
    limit: float
    """The angle that halves of one movement reach, or the tolerance if that is larger."""
    p: float
    """How often shuffling one movement's channels brings the subspaces as close."""
    negative: float
    """The length of the negative part of the direction, which has length 1."""
    shared: bool


def positive(direction: Array) -> Array:
    return direction * np.copysign(1, direction.sum(axis=0))


def meetings(
    movements: dict[Hashable, Movement], pair: tuple[Hashable, Hashable], tolerance: float, random: np.random.Generator
) -> list[tuple[Meeting, Array]]:
    """The evidence and direction for each principal angle of a pair, the smallest first."""
    first, second = (movements[name] for name in pair)
    pairs = len(movements) * (len(movements) - 1) // 2
    left, cosines, right = np.linalg.svd(first.basis.T @ second.basis, full_matrices=False)
    orders = random.permuted(np.tile(np.arange(len(first.basis)), (min(PERMUTATIONS * pairs, 20_000), 1)), axis=1)
    chance = np.linalg.svd(first.basis.T @ second.basis[orders], compute_uv=False)
    p = (1 + np.sum(chance >= cosines - 1e-12, axis=0)) / (1 + len(chance))
    angles = np.degrees(np.arccos(np.minimum(cosines, 1)))
    directions = positive(unit(first.basis @ left + second.basis @ right.T))
    limits = np.array([max(tolerance, first.unsteadiness(each), second.unsteadiness(each)) for each in directions.T])
    close = np.logical_and.accumulate((angles <= limits) & (p <= max(ALPHA / pairs, 5 / len(chance))))
    if close.sum() > 1:  # Within a common plane the principal directions are arbitrary, so take the synergies in it.
        plane, edges = directions[:, close], first.edges(directions[:, :0])
        inside = plane.T @ edges
        directions[:, close] = unit(plane @ inside[:, np.argsort(-np.linalg.norm(inside, axis=0))[: close.sum()]])
    negative = np.linalg.norm(np.minimum(directions, 0), axis=0)
    columns = angles, limits, p, negative, close & (negative <= MOST_NEGATIVE)
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [(Meeting(*pair, *row), direction) for row, direction in zip(rows, directions.T, strict=True)]
