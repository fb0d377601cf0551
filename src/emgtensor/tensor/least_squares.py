"""CP by weighted alternating least squares (ALS), with a spectral start, a decaying ridge and restarts."""

from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.tensor.diagnostics import component_gram, has_structure
from emgtensor.tensor.initialisation import random_factors, spectral_factors
from emgtensor.tensor.observed import Observed, Problem
from emgtensor.tensor.weighted_als import predict, sweep

INITIAL_RIDGE = 0.1  # Every ridge here is a share of the Gram diagonal that a typical factor row has.
SLOW_DECAY = 0.5  # The initial ridge's factor after a sweep that made progress.
FAST_DECAY = 0.1  # Its factor after any other sweep.
PROGRESS = 1e-2  # The relative change in the squared error that counts as progress.
AMPLE_ENTRIES = 20  # For each unknown. With more, the initial ridge is weaker and decays sooner.
EXACT_FIT = 1e-14  # A mean squared error at which the sweeps stop.
NO_RESTART = 1e-12  # A mean squared error that no other start could usefully lower.


class Limits(NamedTuple):
    """When to stop: the tolerance on the squared error's relative change, and the most sweeps and starts."""

    tol: float
    iterations: int
    starts: int


class Solution(NamedTuple):
    """CP factors (size x rank), with their squared error on the observed entries."""

    factors: list[Array]
    squared_error: float
    iterations: int
    converged: bool


def cp_residual(factors: list[Array], problem: Problem) -> Array:
    """The observed values, less those of the CP model."""
    return problem.observed.values - predict(tuple(factors), problem.indexes)


def fit_from_start(
    factors: list[Array], problem: Problem, ridge: float, limits: Limits, initial_ridge: float = INITIAL_RIDGE
) -> Solution:
    """Fit a CP model by alternating least squares from ``factors``, until the error converges or the sweeps run out.

    A sweep updates every factor once. Of the two penalties on the factors' squared norms, ``ridge`` is constant and
    ``initial_ridge`` decays to zero. Both are shares of the diagonal of a typical factor row's normal equations.
    """
    observed, indexes, rank = problem
    shape = observed.shape
    entries = len(observed.values)
    column_norm = (np.prod(shape, dtype=float) / rank) ** (0.5 / len(shape))  # Gives the model the data's scale.
    factors = [np.ascontiguousarray(factor * column_norm / np.linalg.norm(factor, axis=0)) for factor in factors]
    gram_diagonal = entries / rank / column_norm**2
    # Few entries for each unknown leave many local minima; a stronger, longer ridge smooths them away.
    scarcity = min(1.0, AMPLE_ENTRIES * sum(shape) * rank / entries)
    decaying_ridge = initial_ridge * scarcity
    negligible_ridge = 1e-4 * limits.tol**0.5
    error = np.inf
    for iteration in range(1, limits.iterations + 1):
        previous_error = error
        error = sweep(factors, indexes, observed.values, gram_diagonal * (ridge + decaying_ridge))
        change = abs(previous_error - error)
        if decaying_ridge < negligible_ridge and (change <= limits.tol * error or error < EXACT_FIT * entries):
            return Solution(factors, error, iteration, True)
        decay = SLOW_DECAY if change > PROGRESS * error else FAST_DECAY
        decaying_ridge *= decay * scarcity
    return Solution(factors, error, limits.iterations, False)


def fit_with_restarts(problem: Problem, ridge: float, limits: Limits, generator: np.random.Generator) -> Solution:
    """The CP fit with the least squared error of several starts, with ``iterations`` summed over them all.

    The first start is spectral (from eigenvectors). The others alternate between the best fit with one component
    replaced, and random. They stop once the residual looks like noise, or a random start agrees with the best fit.
    """
    observed, indexes, rank = problem
    best = fit_from_start(spectral_factors(observed, rank, generator), problem, ridge, limits)
    iterations = best.iterations
    for restart in range(limits.starts - 1):
        residual = cp_residual(best.factors, problem)
        is_exact = best.squared_error < NO_RESTART * len(residual)
        if is_exact or not has_structure(residual, indexes, observed.shape):
            break
        is_random = restart % 2 == 1
        if is_random:
            start = random_factors(observed.shape, rank, "normal", generator)
        else:
            start = _start_from_residual(
                best.factors, Observed(observed.shape, observed.positions, residual), generator
            )
        candidate = fit_from_start(start, problem, ridge, limits)
        iterations += candidate.iterations
        # Fits that each miss a different component can have equal errors, so the fits themselves must agree.
        difference = cp_residual(candidate.factors, problem) - residual
        fits_agree = difference @ difference < 0.5 * min(best.squared_error, candidate.squared_error)
        best = min(best, candidate, key=lambda solution: solution.squared_error)
        if fits_agree and is_random:
            break
    return best._replace(iterations=iterations)


def _start_from_residual(factors: list[Array], residual: Observed, generator: np.random.Generator) -> list[Array]:
    """The factors, with the residual's leading component in place of the one that the others could best make up for."""
    replacement = spectral_factors(residual, 1, generator)
    gram = component_gram(factors)
    inverse = np.linalg.inv(gram + 1e-12 * gram.trace() * np.eye(len(gram)))
    # 1 / inverse[r, r] is the energy of component r that lies outside the span of the others.
    redundant = inverse.diagonal().argmax()
    start = [
        np.column_stack([np.delete(factor, redundant, axis=1), column])
        for factor, column in zip(factors, replacement, strict=True)
    ]
    # A component that the ridge has shrunk to nothing starts again in a random direction.
    return [factor + 1e-9 * generator.standard_normal(factor.shape) for factor in start]
