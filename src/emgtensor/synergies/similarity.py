"""How alike synergies are, and matching those of several subjects into groups."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from emgtensor.core.arrays import Array

ALIKE = 0.7  # The mean of two cosines, of weights and of mean activations, below which a synergy starts a group.
PASSES = 3


def match_into_groups(weights: list[Array], activations: list[Array]) -> list[Array]:
    """For each subject, the group of each synergy, from 0. A group has at most one synergy of a subject.

    Each subject has channels x synergies, and the points of a mean cycle x synergies.
    Groups are in the order of their peaks.
    """
    joined = [
        np.vstack([unit_columns(w), unit_columns(a)]) / np.sqrt(2) for w, a in zip(weights, activations, strict=True)
    ]
    groups: dict[int, Array] = {}
    for subject in [*np.argsort([-each.shape[1] for each in joined], kind="stable").tolist()] * PASSES:
        groups.pop(subject, None)
        sums = _sums(joined, groups)
        alike, own = joined[subject].T @ unit_columns(sums), joined[subject].shape[1]
        # Each synergy may also take a new group, which is worth just the limit.
        rows, columns = linear_sum_assignment(np.hstack([alike, np.full((own, own), ALIKE)]), maximize=True)
        groups[subject] = columns[np.argsort(rows)]
    sums = _sums(joined, groups)
    used = np.flatnonzero(sums.any(axis=0))
    place = np.zeros(sums.shape[1], int)
    place[used[np.argsort(sums[len(weights[0]) :, used].argmax(axis=0), kind="stable")]] = np.arange(len(used))
    return [place[groups[subject]] for subject in range(len(joined))]


def _sums(joined: list[Array], groups: dict[int, Array]) -> Array:
    sums = np.zeros((len(joined[0]), max((own.max() + 1 for own in groups.values()), default=0)))
    for subject, own in groups.items():
        sums[:, own] += joined[subject]
    return sums


def unit_columns(vectors: Array) -> Array:
    """Columns scaled to length 1; a zero column stays zero."""
    return vectors / np.maximum(np.linalg.norm(vectors, axis=0), 1e-300)


def column_correlations(first: Array, second: Array) -> Array:
    """The correlation of each column of ``first`` with each of ``second``; 0 for a constant column.

    >>> float(column_correlations(np.array([1.0, 2, 3]), np.array([6.0, 4, 2])).round(9))
    -1.0
    """
    return unit_columns(first - first.mean(axis=0)).T @ unit_columns(second - second.mean(axis=0))
