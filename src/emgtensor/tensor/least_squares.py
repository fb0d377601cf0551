"""CP by weighted alternating least squares, with a spectral start, a fading ridge and restarts."""

from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.tensor.initialisation import has_structure, leading_vectors
from emgtensor.tensor.observed import Observed
from emgtensor.tensor.weighted_als import predict, sweep

RIDGE_START, RIDGE_FADE = 0.1, 0.5


class Problem(NamedTuple):
    observed: Observed
    """Scaled to a mean square of 1."""
    indexes: tuple[Array, ...]
    rank: int


class Limits(NamedTuple):
    tol: float
    iterations: int
    starts: int


class Descent(NamedTuple):
    factors: list[Array]
    error: float
    iterations: int
    converged: bool


def descend(
    factors: list[Array], problem: Problem, ridge: float, limits: Limits, first_ridge: float = RIDGE_START
) -> Descent:
    """Sweep until the error settles."""
    (observed, indexes, rank), (tol, max_iterations, _) = problem, limits
    shape, values = observed.shape, observed.values
    size = (np.prod(shape, dtype=float) / rank) ** (0.5 / len(shape))  # Column norms that give the data's scale.
    factors = [np.ascontiguousarray(factor * size / np.linalg.norm(factor, axis=0)) for factor in factors]
    # A ridge is a share of the Gram diagonal that a typical row has.
    unit = len(values) / rank / size**2
    # Few entries for each unknown leave many local minima; a stronger, longer ridge smooths them away.
    scarcity = min(1.0, 20 * sum(shape) * rank / len(values))
    fading, error = first_ridge * scarcity, np.inf
    for iteration in range(1, max_iterations + 1):
        previous, error = error, sweep(factors, indexes, values, unit * (ridge + fading))
        change = abs(previous - error)
        if fading < 1e-4 * tol**0.5 and (change <= tol * error or error < 1e-14 * len(values)):
            return Descent(factors, error, iteration, True)
        fading *= RIDGE_FADE * scarcity if change > 1e-2 * error else 0.1 * scarcity
    return Descent(factors, error, max_iterations, False)


def _swapped(factors: list[Array], component: list[Array]) -> list[Array]:
    """The factors with ``component`` in place of the one that the others could best make up for."""
    gram = np.prod([factor.T @ factor for factor in factors], axis=0)
    spare = np.linalg.inv(gram + 1e-12 * gram.trace() * np.eye(len(gram))).diagonal().argmax()
    return [np.column_stack([np.delete(old, spare, axis=1), new]) for old, new in zip(factors, component, strict=True)]


def search(problem: Problem, ridge: float, limits: Limits, generator: np.random.Generator) -> Descent:
    """The best of several descents. Another is made only while the residual looks structured and starts disagree."""
    observed, indexes, rank = problem
    shape, values = observed.shape, observed.values
    start = leading_vectors(observed, rank, generator)
    best = descend(start, problem, ridge, limits)
    iterations = best.iterations
    for attempt in range(limits.starts - 1):
        residual = values - predict(tuple(best.factors), indexes)
        if best.error < 1e-12 * len(values) or not has_structure(residual, indexes, shape):
            break
        if attempt % 2:
            start = [generator.standard_normal((size, rank)) for size in shape]
        else:
            start = _swapped(best.factors, leading_vectors(Observed(shape, observed.positions, residual), 1, generator))
            # A component that the ridge has shrunk to nothing starts again in a random direction.
            start = [factor + 1e-9 * generator.standard_normal(factor.shape) for factor in start]
        other = descend(start, problem, ridge, limits)
        iterations += other.iterations
        # Fits that each miss a different component can have equal errors, so the fits themselves must agree.
        apart = values - predict(tuple(other.factors), indexes) - residual
        agree = apart @ apart < 0.5 * min(best.error, other.error)
        best = min(best, other, key=lambda descent: descent.error)
        if agree and attempt % 2:
            break
    return best._replace(iterations=iterations)
