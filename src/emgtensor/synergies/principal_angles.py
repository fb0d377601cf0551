"""Where two movements' subspaces come closest, and whether that counts as meeting."""

import math
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.synergies.similarity import unit_columns
from emgtensor.synergies.subspace import Movement

PERMUTATIONS, MOST_PERMUTATIONS = 999, 20_000
ALPHA, MOST_NEGATIVE = 0.05, 0.3
WIDEST = 25  # Degrees. Directions further apart are not one synergy, however unsteady the data.
CLEAR = 1.25  # Times the limit: how far apart two subspaces must be, for that to count as evidence.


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

    @property
    def apart(self) -> bool:
        """Whether this is evidence against a shared synergy, and not just a lack of evidence for one."""
        return self.angle > CLEAR * self.limit or (self.negative > CLEAR * MOST_NEGATIVE and self.limit < WIDEST)


def positive(direction: Array) -> Array:
    return direction * np.copysign(1, direction.sum(axis=0))


def shuffles(channels: int, movements: int, random: np.random.Generator) -> Array:
    """Orders of the channels: enough to show a p that allows for the number of pairs."""
    count = min(PERMUTATIONS * math.comb(movements, 2), MOST_PERMUTATIONS)
    return random.permuted(np.tile(np.arange(channels), (count, 1)), axis=1)


def meetings(
    movements: dict[Hashable, Movement], pair: tuple[Hashable, Hashable], tolerance: float, orders: Array
) -> list[tuple[Meeting, Array]]:
    """The evidence and direction for each principal angle of a pair, the smallest first."""
    first, second = (movements[name] for name in pair)
    pairs = math.comb(len(movements), 2)
    left, cosines, right = np.linalg.svd(first.basis.T @ second.basis, full_matrices=False)
    chance = np.linalg.svd(first.basis.T @ second.basis[orders], compute_uv=False)
    p = (1 + np.sum(chance >= cosines - 1e-12, axis=0)) / (1 + len(chance))
    angles = np.degrees(np.arccos(np.minimum(cosines, 1)))
    directions = positive(unit_columns(first.basis @ left + second.basis @ right.T))
    limits = np.array([max(tolerance, first.unsteadiness(each), second.unsteadiness(each)) for each in directions.T])
    close = np.logical_and.accumulate(
        (angles <= np.minimum(limits, WIDEST)) & (p <= max(ALPHA / pairs, 5 / len(chance)))
    )
    if close.sum() > 1:  # Within a common plane the principal directions are arbitrary, so take the synergies in it.
        plane, edges = directions[:, close], first.edges(directions[:, :0])
        inside = plane.T @ edges
        directions[:, close] = unit_columns(
            plane @ inside[:, np.argsort(-np.linalg.norm(inside, axis=0))[: close.sum()]]
        )
    negative = np.linalg.norm(np.minimum(directions, 0), axis=0)
    columns = angles, limits, p, negative, close & (negative <= MOST_NEGATIVE)
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [(Meeting(*pair, *row), direction) for row, direction in zip(rows, directions.T, strict=True)]
