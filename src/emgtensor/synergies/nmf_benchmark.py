"""The paper's benchmark: two NMF synergies for each repetition, matched, averaged and compared between movements."""

from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array, Seed
from emgtensor.core.compiled import helper, kernel
from emgtensor.synergies.similarity import column_correlations, unit_columns

STARTS, TOL, MAX_SWEEPS = 10, 1e-6, 1000
TINY = 1e-100  # Keeps a weight from reaching zero, from which it could never return.


@helper(fastmath=True)
def _gram(factor: Array) -> tuple[float, float, float]:
    """The three distinct entries of ``factor @ factor.T``."""
    first = both = second = 0.0
    for i in range(factor.shape[1]):
        first += factor[0, i] * factor[0, i]
        both += factor[0, i] * factor[1, i]
        second += factor[1, i] * factor[1, i]
    return first, both, second


@helper(fastmath=True, error_model="numpy")
def _scale(factor: Array, projected: Array, gram: tuple[float, float, float]) -> None:
    first, both, second = gram
    for i in range(factor.shape[1]):
        a, b = factor[0, i], factor[1, i]
        factor[0, i] = a * projected[0, i] / (first * a + both * b + TINY) + TINY
        factor[1, i] = b * projected[1, i] / (both * a + second * b + TINY) + TINY


@kernel(fastmath=True)
def multiplicative(rows: Array, left: Array, right: Array) -> float:
    """Lee and Seung's updates of ``rows = right.T @ left`` at rank 2, in place. Returns the squared error.

    A study makes thousands of these small fits, in which scikit-learn's overhead would be most of the time.
    """
    (channels, samples), norm, error = rows.shape, 0.0, np.inf
    for value in rows.flat:
        norm += value * value
    to_left, to_right = np.zeros((2, samples)), np.zeros((2, channels))
    for _ in range(MAX_SWEEPS):
        to_left.fill(0.0)
        for j in range(channels):
            a, b = right[0, j], right[1, j]
            for i in range(samples):
                to_left[0, i] += a * rows[j, i]
                to_left[1, i] += b * rows[j, i]
        _scale(left, to_left, _gram(right))
        for j in range(channels):
            a = b = 0.0
            for i in range(samples):
                a += left[0, i] * rows[j, i]
                b += left[1, i] * rows[j, i]
            to_right[0, j], to_right[1, j] = a, b
        gram = _gram(left)
        _scale(right, to_right, gram)
        other = _gram(right)
        previous, error = error, norm + gram[0] * other[0] + 2 * gram[1] * other[1] + gram[2] * other[2]
        for j in range(channels):
            error -= 2 * (to_right[0, j] * right[0, j] + to_right[1, j] * right[1, j])
        if abs(previous - error) < TOL * previous:
            break
    return error


def _factorise(matrix: Array, generator: np.random.Generator) -> tuple[Array, float]:
    """Channels x 2 synergies from the best start, and their VAF in percent."""
    rows = np.ascontiguousarray(np.maximum(matrix, 0).T)
    starts = [[generator.random((2, size)) for size in matrix.shape] for _ in range(STARTS)]
    errors = np.array([multiplicative(rows, *start) for start in starts])
    return starts[errors.argmin()][1].T, float(100 * (1 - errors.min() / np.vdot(rows, rows)))


def _matched_mean(synergies: list[Array]) -> Array:
    """The mean over repetitions, each ordered like the one that agrees best with the others."""
    pairs = np.array([[column_correlations(first, second) for second in synergies] for first in synergies])
    straight, crossed = pairs[..., 0, 0] + pairs[..., 1, 1], pairs[..., 0, 1] + pairs[..., 1, 0]
    reference = np.maximum(straight, crossed).sum(axis=1).argmax()
    swap = crossed[reference] > straight[reference]
    return np.mean([each[:, ::-1] if swapped else each for each, swapped in zip(synergies, swap, strict=True)], axis=0)


class Benchmark(NamedTuple):
    means: Array
    """Movement x channel x 2: the task-specific synergy, then the one that is taken as shared."""
    correlation: float
    """Of the shared pair."""
    vaf: list[float]

    @property
    def spatial(self) -> Array:
        """Channels x 3, in the order of constrained Tucker."""
        return np.column_stack([*self.means[:, :, 0], self.means[:, :, 1].mean(axis=0)])


def nmf_benchmark(first: Array, second: Array, random_state: Seed = 0, unit_length: bool = True) -> Benchmark:
    """Each movement is time x channel x repetition. The most alike pair is called shared, however unlike it is."""
    generator = np.random.default_rng(random_state)
    fits = [[_factorise(matrix, generator) for matrix in np.moveaxis(tensor, 2, 0)] for tensor in (first, second)]
    means = [_matched_mean([unit_columns(found) if unit_length else found for found, _ in own]) for own in fits]
    alike = column_correlations(*means)
    ordered = [mean[:, [1 - k, k]] for mean, k in zip(means, divmod(int(alike.argmax()), 2), strict=True)]
    return Benchmark(np.array(ordered), float(alike.max()), [vaf for own in fits for _, vaf in own])
