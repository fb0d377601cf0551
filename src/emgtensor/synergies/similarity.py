"""How similar synergies are, and matching those of several subjects into groups."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from emgtensor.core.arrays import Array

MIN_SIMILARITY = 0.7  # The mean of two cosines, of weights and of activations. Below it, a synergy starts a new group.
PASSES = 3  # Over all subjects.


def unit_columns(vectors: Array) -> Array:
    """Columns scaled to length 1; a zero column stays zero."""
    return vectors / np.maximum(np.linalg.norm(vectors, axis=0), 1e-300)


def column_correlations(first: Array, second: Array) -> Array:
    """The correlation of each column of ``first`` with each of ``second``; 0 for a constant column.

    >>> float(column_correlations(np.array([1.0, 2, 3]), np.array([6.0, 4, 2])).round(9))
    -1.0
    """
    return unit_columns(first - first.mean(axis=0)).T @ unit_columns(second - second.mean(axis=0))


def _group_sums(profiles: list[Array], assignments: dict[int, Array]) -> Array:
    """The sum of the profiles in each group of matching synergies, as one column a group.

    ``profiles[subject]`` has a column for each synergy: its weights above its activation. ``assignments[subject]`` has
    each one's group, from 0. No group occurs twice for a subject, which the indexed sum relies on.
    """
    group_count = max((groups.max() + 1 for groups in assignments.values()), default=0)
    sums = np.zeros((len(profiles[0]), group_count))
    for subject, groups in assignments.items():
        sums[:, groups] += profiles[subject]
    return sums


def _assign_to_groups(profile: Array, group_sums: Array) -> Array:
    """A different group for each of one subject's synergies, so that the total similarity is largest.

    ``profile`` has a unit column for each synergy, its weights above its activation, and ``group_sums`` the sum of such
    columns for each group of other subjects' synergies. An index beyond those groups starts a new one.
    """
    similarity = profile.T @ unit_columns(group_sums)
    count = profile.shape[1]
    new_groups = np.full((count, count), MIN_SIMILARITY)  # Each synergy may also start a group, at just the threshold.
    synergies, groups = linear_sum_assignment(np.hstack([similarity, new_groups]), maximize=True)
    return groups[np.argsort(synergies)]


def match_into_groups(weights: list[Array], activations: list[Array]) -> list[Array]:
    """For each subject, the group of each synergy, from 0. A group has at most one synergy of a subject.

    Each subject has weights, channels x synergies, and activations, the points of a mean cycle x synergies. Subjects
    are assigned in turn against the others' groups. Groups are numbered in the order in which their activations peak.
    """
    # A profile is a unit vector, so the product of two is the mean of the cosines of weights and of activations.
    profiles = [
        np.vstack([unit_columns(spatial), unit_columns(temporal)]) / np.sqrt(2)
        for spatial, temporal in zip(weights, activations, strict=True)
    ]
    most_synergies_first = np.argsort([-profile.shape[1] for profile in profiles], kind="stable").tolist()
    assignments: dict[int, Array] = {}
    for _ in range(PASSES):
        for subject in most_synergies_first:
            assignments.pop(subject, None)
            assignments[subject] = _assign_to_groups(profiles[subject], _group_sums(profiles, assignments))

    sums = _group_sums(profiles, assignments)
    occupied = np.flatnonzero(sums.any(axis=0))
    channels = len(weights[0])
    # The rows after the channels' weights hold the activations.
    peak_times = sums[channels:, occupied].argmax(axis=0)
    group_numbers = np.zeros(sums.shape[1], int)
    group_numbers[occupied[np.argsort(peak_times, kind="stable")]] = np.arange(len(occupied))
    return [group_numbers[assignments[subject]] for subject in range(len(profiles))]
