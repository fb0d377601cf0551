"""The principal angles between two movements' subspaces, and the test of each for a shared synergy.

For orthonormal bases A and B, the singular values of A.T @ B are the cosines of the principal angles, and its singular
vectors give the principal vectors (Bjorck and Golub 1973, doi:10.1090/S0025-5718-1973-0348991-3). An angle of zero
means that the subspaces intersect.
"""

import math
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.synergies.similarity import unit_columns
from emgtensor.synergies.subspace import MovementSubspace

PERMUTATIONS_PER_PAIR = 999
MAX_PERMUTATIONS = 20_000
ALPHA = 0.05  # The significance level, before Bonferroni's correction for the number of pairs.
MIN_EXCEEDANCES = 5  # The corrected level stays high enough for this many permutations to reach it.
MAX_NEGATIVE = 0.3  # The length of a synergy's negative part, where the whole has length 1.
MAX_ANGLE = 25  # Degrees. Directions further apart are not one synergy, however variable the data.
REJECTION_MARGIN = 1.25  # The factor by which a limit must be exceeded, to count as evidence against sharing.

Subspaces = dict[Hashable, MovementSubspace]
Pair = tuple[Hashable, Hashable]


class PrincipalAngle(NamedTuple):
    """One principal angle between two movements' subspaces, and its test. ``Sharing.evidence`` lists them.

    Attributes:
        first: The label of one movement.
        second: The label of the other.
        angle: The principal angle, in degrees.
        limit: The angle in degrees that halves of one movement reach, or the tolerance if that is larger.
        p: The p-value: how often permuting one movement's channels gives an angle as small.
        negative: The length of the negative part of the candidate synergy, which has length 1.
        shared: Whether the candidate passes as a shared synergy.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> labels = np.repeat([0, 1], 4)
        >>> weights = np.repeat(np.eye(2), 3, axis=0)[:, labels]  # The movements use different muscles.
        >>> tensor = weights * np.hanning(50)[:, None, None] + 0.01 * np.random.default_rng(0).random((50, 6, 8))
        >>> (evidence,) = et.synergies.find_shared(tensor, labels, bootstraps=0).evidence
        >>> round(evidence.angle), evidence.limit, evidence.shared, evidence.apart
        (89, 5.0, False, True)
    """

    first: Hashable
    second: Hashable
    angle: float
    limit: float
    p: float
    negative: float
    shared: bool

    @property
    def apart(self) -> bool:
        """Whether this is evidence against a shared synergy, and not just a lack of evidence for one.

        It is if the angle clearly exceeds its limit; or if the direction is clearly too negative for a synergy, and the
        repetitions agree well enough (the limit is small) to trust that.
        """
        clearly_wide = self.angle > REJECTION_MARGIN * self.limit
        clearly_negative = self.negative > REJECTION_MARGIN * MAX_NEGATIVE and self.limit < MAX_ANGLE
        return clearly_wide or clearly_negative


class Candidate(NamedTuple):
    """A direction that two movements may share, as a unit vector over the channels, and the evidence on it."""

    evidence: PrincipalAngle
    direction: Array


def channel_permutations(channels: int, movements: int, generator: np.random.Generator) -> Array:
    """Permutations x channels: enough random orders to resolve a p-value corrected for the pairs of ``movements``."""
    count = min(PERMUTATIONS_PER_PAIR * math.comb(movements, 2), MAX_PERMUTATIONS)
    return generator.permuted(np.tile(np.arange(channels), (count, 1)), axis=1)


def _with_positive_sums(directions: Array) -> Array:
    """Flip the columns that have a negative sum. The sign of a principal vector is arbitrary."""
    return directions * np.copysign(1, directions.sum(axis=0))


def _synergies_within(intersection: Array, movement: MovementSubspace) -> Array:
    """The movement's synergies that lie nearest to the intersection (channels x n), projected on it: channels x n.

    ``intersection`` is an orthonormal basis of the directions that the movement shares with another. The resulting
    columns have length 1.
    """
    channels, dimensions = intersection.shape
    synergies = movement.remaining_synergies(known=np.empty((channels, 0)))
    coordinates = intersection.T @ synergies
    nearest = np.argsort(-np.linalg.norm(coordinates, axis=0))[:dimensions]
    return unit_columns(intersection @ coordinates[:, nearest])


def principal_angles(subspaces: Subspaces, pair: Pair, tolerance: float, permutations: Array) -> list[Candidate]:
    """Test each principal angle between a pair of movements' subspaces for a shared synergy, the smallest first.

    A candidate is the bisector of two principal vectors. It is shared if its angle is within the split-half limit (the
    angle between halves of one movement's repetitions, and at least ``tolerance`` degrees) and significant against the
    ``permutations`` of the channels, if all smaller angles are too, and if it is nearly non-negative.
    """
    first, second = (subspaces[name] for name in pair)
    left, cosines, right = np.linalg.svd(first.basis.T @ second.basis, full_matrices=False)
    angles = np.degrees(np.arccos(np.minimum(cosines, 1)))
    directions = _with_positive_sums(unit_columns(first.basis @ left + second.basis @ right.T))

    null_cosines = np.linalg.svd(first.basis.T @ second.basis[permutations], compute_uv=False)
    exceedances = np.sum(null_cosines >= cosines - 1e-12, axis=0)
    p_values = (1 + exceedances) / (1 + len(permutations))
    corrected_alpha = max(ALPHA / math.comb(len(subspaces), 2), MIN_EXCEEDANCES / len(permutations))

    limits = np.array(
        [max(tolerance, first.split_half_angle(vector), second.split_half_angle(vector)) for vector in directions.T]
    )
    is_small = angles <= np.minimum(limits, MAX_ANGLE)
    in_intersection = np.logical_and.accumulate(is_small & (p_values <= corrected_alpha))
    if in_intersection.sum() > 1:  # Within a common plane the principal vectors are arbitrary.
        directions[:, in_intersection] = _synergies_within(directions[:, in_intersection], first)

    negative_parts = np.linalg.norm(np.minimum(directions, 0), axis=0)
    is_shared = in_intersection & (negative_parts <= MAX_NEGATIVE)
    candidates = []
    for k, direction in enumerate(directions.T):
        evidence = PrincipalAngle(
            *pair,
            angle=angles[k].item(),
            limit=limits[k].item(),
            p=p_values[k].item(),
            negative=negative_parts[k].item(),
            shared=is_shared[k].item(),
        )
        candidates.append(Candidate(evidence, direction))
    return candidates
