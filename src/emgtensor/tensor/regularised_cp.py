"""CP for data on which least squares would invent the gaps: a learned prior, checked on held-out entries."""

from collections.abc import Iterator

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.tensor.diagnostics import POOR, about_channel_means
from emgtensor.tensor.initialisation import has_structure, leading_vectors, random_factors
from emgtensor.tensor.least_squares import Descent, Limits, Problem, descend
from emgtensor.tensor.observed import Observed
from emgtensor.tensor.variational_cp import Posterior, settle
from emgtensor.tensor.weighted_als import predict

THIN = 4  # Entries for each unknown of a slice's factor row, below which least squares overfits it.
HELD_OUT, FEWEST_HELD_OUT = 0.1, 20
# Variational Bayes drops any component that starts out weaker than the noise. So it starts from a few sweeps of nearly
# plain least squares, and from little noise. Both are shares of the variance, as an offset is no measure of the signal.
OPENING_SWEEPS, OPENING_RIDGE, OPENING_NOISE = 10, 1e-3, 1e-2
NOISE_TOLERANCE = 100  # Times that of the squared error: the estimate settles long before the noise does.
GOOD_ENOUGH = 1e-3  # An error in the gaps, relative to the mean's, that no further start is needed for.


def has_thin_slices(problem: Problem) -> bool:
    sizes = zip(problem.indexes, problem.observed.shape, strict=True)
    return any(np.bincount(index, minlength=size).min() < THIN * problem.rank for index, size in sizes)


def _spare(observed: Observed, generator: np.random.Generator) -> Array:
    """Which observed entries to hold out: in the gaps' own pattern where there are whole slices to lay it on.

    Scattered entries would flatter a model that fills a block from entries that the block does not have.
    """
    seen = np.zeros(observed.shape, dtype=bool)
    seen.ravel()[observed.positions] = True
    slices = np.moveaxis(seen, int(np.argmax(observed.shape)), 0)
    shares = slices.mean(axis=tuple(range(1, slices.ndim)))
    whole, gappy = np.flatnonzero(shares == 1), np.flatnonzero((shares > 0) & (shares < 1))
    if len(whole) < max(FEWEST_HELD_OUT, HELD_OUT * len(slices)) or not len(gappy):
        return generator.random(len(observed.values)) < HELD_OUT
    chosen = generator.choice(whole, min(len(whole) // 2, round(2 * HELD_OUT * len(slices))), replace=False)
    slices[chosen] = slices[generator.choice(gappy, len(chosen))]
    return ~seen.ravel()[observed.positions]


def _part(problem: Problem, chosen: Array) -> Problem:
    whole = problem.observed
    observed = Observed(whole.shape, whole.positions[chosen], whole.values[chosen])
    return Problem(observed, tuple(index[chosen] for index in problem.indexes), problem.rank)


def _starts(problem: Problem, generator: np.random.Generator) -> Iterator[list[Array]]:
    yield leading_vectors(problem.observed, problem.rank, generator)
    for init in "uniform", "normal":
        yield random_factors(problem.observed.shape, problem.rank, init, generator)


def _fit(problem: Problem, limits: Limits, generator: np.random.Generator) -> Posterior:
    """From the best of a spectral opening and two random ones."""
    variance, opening = problem.observed.values.var(), limits._replace(iterations=OPENING_SWEEPS)
    opened = (descend(start, problem, 0.0, opening, OPENING_RIDGE * variance) for start in _starts(problem, generator))
    return _settle(min(opened, key=lambda descent: descent.error).factors, problem, OPENING_NOISE * variance, limits)


def _settle(start: list[Array], problem: Problem, noise: float, limits: Limits) -> Posterior:
    tol = NOISE_TOLERANCE * limits.tol
    return settle(start, problem.indexes, problem.observed.values, noise, tol, limits.iterations)


def _shrunk(factors: list[Array], share: float) -> list[Array]:
    """The rows of the longest mode keep this ``share`` of their departure from the mean row."""
    longest = max(factors, key=len)
    mean = longest.mean(axis=0)
    return [mean + share * (factor - mean) if factor is longest else factor for factor in factors]


def _residual(factors: list[Array], problem: Problem) -> Array:
    return problem.observed.values - predict(tuple(factors), problem.indexes)


def _tried(factors: list[Array], held_out: Problem, spread: float) -> tuple[float, float]:
    """The least error on the held-out entries, relative to ``spread``, and the share that gives it."""
    remainder = _residual(_shrunk(factors, 0), held_out)
    departure = remainder - _residual(factors, held_out)
    share = float(np.clip(remainder @ departure / max(departure @ departure, 1e-300), 0, 1))
    return float(np.linalg.norm(remainder - share * departure) / spread), share


def fit_cautiously(problem: Problem, limits: Limits, generator: np.random.Generator) -> tuple[Descent, float | None]:
    """The fit, and its error on held-out entries relative to the mean's; None if too few entries can be spared.

    Further starts are made only for data that look low-rank, while their residual looks structured.
    """
    observed, indexes, _ = problem
    spared = _spare(observed, generator)
    if spared.sum() < FEWEST_HELD_OUT:
        found = _fit(problem, limits, generator)
        residual = _residual(found.factors, problem)
        return Descent(found.factors, float(residual @ residual), found.iterations, found.converged), None
    training, held_out = _part(problem, ~spared), _part(problem, spared)
    spread = max(float(np.linalg.norm(about_channel_means(observed.values, indexes[1])[spared])), 1e-6)
    trials = []
    for _ in range(limits.starts):
        found = _fit(training, limits, generator)
        trials.append((*_tried(found.factors, held_out, spread), found))
        expected, share, best = min(trials, key=lambda trial: trial[0])
        structured = has_structure(_residual(best.factors, training), training.indexes, observed.shape)
        if not (GOOD_ENOUGH < expected < POOR and structured):
            break
    del training, held_out
    final = _settle(best.factors, problem, best.noise, limits)
    factors = _shrunk(final.factors, share if expected > GOOD_ENOUGH else 1)
    residual, iterations = _residual(factors, problem), final.iterations + sum(trial[2].iterations for trial in trials)
    return Descent(factors, float(residual @ residual), iterations, final.converged), expected
