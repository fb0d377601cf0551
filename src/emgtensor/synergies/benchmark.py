"""The paper's benchmark: two NMF synergies for each repetition, matched, averaged and compared between movements."""

from typing import NamedTuple

import numpy as np
from numba import njit

from emgtensor.arrays import Array, Seed
from emgtensor.synergies.similarity import pearson, unit

STARTS, TOL, MAX_SWEEPS = 10, 1e-6, 1000


@njit(cache=True, fastmath=True)
def _scale(factor: Array, projected: Array, gram: Array) -> None:
    for i in range(factor.shape[1]):
        a, b = factor[0, i], factor[1, i]
        factor[0, i] = a * projected[0, i] / (gram[0, 0] * a + gram[0, 1] * b + 1e-100) + 1e-100
        factor[1, i] = b * projected[1, i] / (gram[0, 1] * a + gram[1, 1] * b + 1e-100) + 1e-100


@njit(cache=True)
def multiplicative(matrix: Array, left: Array, right: Array) -> float:
    """Lee and Seung's updates of ``left.T @ right`` at rank 2, in place. Returns the squared error.

    A study makes thousands of these small fits, in which scikit-learn's overhead would be most of the time.
    """
    norm, error, transposed = (matrix**2).sum(), np.inf, matrix.T.copy()
    for _ in range(MAX_SWEEPS):
        _scale(left, right @ transposed, right @ right.T)
        projected, gram = left @ matrix, left @ left.T
        _scale(right, projected, gram)
        previous, error = error, norm - 2 * (projected * right).sum() + (gram * (right @ right.T)).sum()
        if abs(previous - error) < TOL * previous:
            break
    return error


def _factorise(matrix: Array, generator: np.random.Generator) -> tuple[Array, float]:
    """Channels x 2 synergies from the best start, and their VAF in percent."""
    matrix = np.ascontiguousarray(np.maximum(matrix, 0))
    starts = [[generator.random((2, size)) for size in matrix.shape] for _ in range(STARTS)]
    errors = np.array([multiplicative(matrix, *start) for start in starts])
    return starts[errors.argmin()][1].T, float(100 * (1 - errors.min() / np.vdot(matrix, matrix)))


def _matched_mean(synergies: list[Array]) -> Array:
    """The mean over repetitions, each ordered like the one that agrees best with the others."""
    pairs = np.array([[pearson(first, second) for second in synergies] for first in synergies])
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
    means = [_matched_mean([unit(found) if unit_length else found for found, _ in own]) for own in fits]
    alike = pearson(*means)
    ordered = [mean[:, [1 - k, k]] for mean, k in zip(means, divmod(int(alike.argmax()), 2), strict=True)]
    return Benchmark(np.array(ordered), float(alike.max()), [vaf for own in fits for _, vaf in own])
