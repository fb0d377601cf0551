"""CP for data on which least squares would invent the gaps: a learned prior, checked on held-out entries."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.tensor.diagnostics import MAX_GAP_ERROR, has_structure, remove_channel_means
from emgtensor.tensor.initialisation import random_factors, spectral_factors
from emgtensor.tensor.least_squares import Limits, Solution, cp_residual, fit_from_start
from emgtensor.tensor.observed import Observed, Problem
from emgtensor.tensor.variational_cp import Posterior, fit_posterior

MIN_ENTRIES_PER_UNKNOWN = 4  # In a slice. With fewer, least squares overfits its factor row.
HELD_OUT_SHARE = 0.1
MIN_HELD_OUT = 20  # Entries to validate on, or complete slices to copy the gaps' pattern to.
NEGLIGIBLE_GAP_ERROR = 1e-3  # Relative to the mean's error. Below it, no further start is needed.
NOISE_TOLERANCE = 100  # Times that of the squared error: the estimate converges long before the noise variance does.

# Variational Bayes drops any component that starts out weaker than the noise. So it starts from a few sweeps of nearly
# plain least squares, and from little noise. Both are shares of the variance, as an offset is no measure of the signal.
WARM_UP_SWEEPS = 10
WARM_UP_RIDGE = 1e-3
INITIAL_NOISE = 1e-2


class Candidate(NamedTuple):
    """A fit to the training entries, scored on the held-out ones."""

    posterior: Posterior
    gap_error: float
    """Relative to that of the channel means."""
    shrinkage_weight: float
    """The weight for ``_shrink_to_mean_row`` that gives this error."""


def has_sparse_slices(problem: Problem) -> bool:
    """Whether any slice, along any mode, has too few observed entries to fit its CP factor row by least squares."""
    return any(
        np.bincount(index, minlength=size).min() < MIN_ENTRIES_PER_UNKNOWN * problem.rank
        for index, size in zip(problem.indexes, problem.observed.shape, strict=True)
    )


def fit_regularised(problem: Problem, limits: Limits, generator: np.random.Generator) -> tuple[Solution, float | None]:
    """A CP fit by variational Bayes, and its error on held-out entries relative to that of the channel means.

    The held-out entries choose the start, and how far to shrink the longest mode's factor towards its mean row. The
    final fit uses all entries. With too few to hold out, there is no such shrinkage and the error is None.
    """
    is_held_out = _choose_held_out(problem.observed, generator)
    if is_held_out.sum() < MIN_HELD_OUT:
        posterior = _fit_after_warm_up(problem, limits, generator)
        residual = cp_residual(posterior.factors, problem)
        return Solution(posterior.factors, float(residual @ residual), posterior.iterations, posterior.converged), None

    best, validation_iterations = _best_candidate(problem, is_held_out, limits, generator)
    posterior = _fit_posterior(best.posterior.factors, problem, best.posterior.noise_variance, limits)
    weight = best.shrinkage_weight if best.gap_error > NEGLIGIBLE_GAP_ERROR else 1
    factors = _shrink_to_mean_row(posterior.factors, weight)
    residual = cp_residual(factors, problem)
    iterations = posterior.iterations + validation_iterations
    return Solution(factors, float(residual @ residual), iterations, posterior.converged), best.gap_error


def _choose_held_out(observed: Observed, generator: np.random.Generator) -> Array:
    """One flag for each observed entry, True to hold it out for validation.

    The gaps' own pattern is copied to complete slices if there are enough; otherwise entries are picked at random.
    Scattered entries would flatter a model that fills a block from entries that the block does not have.
    """
    mask = np.zeros(observed.shape, dtype=bool)
    mask.ravel()[observed.positions] = True
    slices = np.moveaxis(mask, int(np.argmax(observed.shape)), 0)  # A view of the mask, along its longest mode.
    observed_shares = slices.mean(axis=tuple(range(1, slices.ndim)))
    complete = np.flatnonzero(observed_shares == 1)
    gappy = np.flatnonzero((observed_shares > 0) & (observed_shares < 1))
    if len(complete) < max(MIN_HELD_OUT, HELD_OUT_SHARE * len(slices)) or not len(gappy):
        return generator.random(len(observed.values)) < HELD_OUT_SHARE
    count = min(len(complete) // 2, round(2 * HELD_OUT_SHARE * len(slices)))
    targets = generator.choice(complete, count, replace=False)
    slices[targets] = slices[generator.choice(gappy, count)]
    return ~mask.ravel()[observed.positions]


def _best_candidate(
    problem: Problem, is_held_out: Array, limits: Limits, generator: np.random.Generator
) -> tuple[Candidate, int]:
    """The CP fit to the other entries that best predicts the held-out ones, and the iterations of all fits tried.

    Further starts are made only while the held-out error is neither negligible nor too large for low-rank data, and the
    residual differs between slices more than noise would.
    """
    observed, indexes, _ = problem
    training = _subset(problem, ~is_held_out)
    held_out = _subset(problem, is_held_out)
    baseline_error = float(np.linalg.norm(remove_channel_means(observed.values, indexes[1])[is_held_out]))
    candidates = []
    for _ in range(limits.starts):
        posterior = _fit_after_warm_up(training, limits, generator)
        candidates.append(_validate(posterior, held_out, max(baseline_error, 1e-6)))
        best = min(candidates, key=lambda candidate: candidate.gap_error)
        structured = has_structure(cp_residual(best.posterior.factors, training), training.indexes, observed.shape)
        if not (NEGLIGIBLE_GAP_ERROR < best.gap_error < MAX_GAP_ERROR and structured):
            break
    return best, sum(candidate.posterior.iterations for candidate in candidates)


def _subset(problem: Problem, selected: Array) -> Problem:
    """The same problem with only the ``selected`` entries."""
    observed, indexes, rank = problem
    entries = Observed(observed.shape, observed.positions[selected], observed.values[selected])
    return Problem(entries, tuple(index[selected] for index in indexes), rank)


def _starts(problem: Problem, generator: np.random.Generator) -> Iterator[list[Array]]:
    """Three sets of starting CP factors: one from the data's eigenvectors, and two random ones."""
    yield spectral_factors(problem.observed, problem.rank, generator)
    for init in "uniform", "normal":
        yield random_factors(problem.observed.shape, problem.rank, init, generator)


def _fit_after_warm_up(problem: Problem, limits: Limits, generator: np.random.Generator) -> Posterior:
    """A variational Bayes CP fit, from whichever of three starts fits best after a few least-squares sweeps."""
    variance = problem.observed.values.var()
    warm_up_limits = limits._replace(iterations=WARM_UP_SWEEPS)
    warm_starts = (
        fit_from_start(start, problem, 0.0, warm_up_limits, WARM_UP_RIDGE * variance)
        for start in _starts(problem, generator)
    )
    best = min(warm_starts, key=lambda solution: solution.squared_error)
    return _fit_posterior(best.factors, problem, INITIAL_NOISE * variance, limits)


def _fit_posterior(start: list[Array], problem: Problem, noise_variance: float, limits: Limits) -> Posterior:
    """A variational Bayes CP fit from the factors ``start``, at the looser tolerance that suits the noise variance."""
    tol = NOISE_TOLERANCE * limits.tol
    return fit_posterior(start, problem.indexes, problem.observed.values, noise_variance, tol, limits.iterations)


def _shrink_to_mean_row(factors: list[Array], weight: float) -> list[Array]:
    """The factors, with the longest mode's deviations from its mean row multiplied by ``weight`` (0 to 1)."""
    longest = max(factors, key=len)
    mean_row = longest.mean(axis=0)
    return [mean_row + weight * (factor - mean_row) if factor is longest else factor for factor in factors]


def _validate(posterior: Posterior, held_out: Problem, baseline_error: float) -> Candidate:
    """Score a CP fit on the held-out entries, after shrinking its longest factor towards that factor's mean row.

    The weight, from 0 (only the mean row) to 1 (no shrinkage), is fitted to those entries by least squares. The error
    is relative to ``baseline_error``, the norm of the channel means' error on them.
    """
    mean_row_residual = cp_residual(_shrink_to_mean_row(posterior.factors, 0), held_out)
    deviation = mean_row_residual - cp_residual(posterior.factors, held_out)
    weight = float(np.clip(mean_row_residual @ deviation / max(deviation @ deviation, 1e-300), 0, 1))
    gap_error = float(np.linalg.norm(mean_row_residual - weight * deviation) / baseline_error)
    return Candidate(posterior, gap_error, weight)
