"""CP completion: least squares where the data support it, and a cautious fit where they do not."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from tensorly.cp_tensor import CPTensor

from emgtensor.core.arrays import Array, Seed
from emgtensor.tensor.diagnostics import POOR, error_from_residual, lost_a_component, runs_wild, warn_not_low_rank
from emgtensor.tensor.fit import Fit, check_rank, in_numpy
from emgtensor.tensor.least_squares import Limits, Problem, search
from emgtensor.tensor.observed import Observed
from emgtensor.tensor.regularised_cp import GOOD_ENOUGH, fit_cautiously, has_thin_slices


def choose_rank(tensor: Array, ranks: Iterable[int], held_out: Array, ridge: float, random_state: Seed = 0) -> int:
    """The first of ``ranks`` (rising) after which the error on the ``held_out`` entries stops falling by 1 %."""
    seen = ~np.isnan(tensor)
    held_out = held_out & seen
    best, least = 0, np.inf
    for rank in ranks:
        fit = masked_cp(tensor, rank, seen & ~held_out, random_state, ridge=ridge, tol=1e-3, max_starts=1)
        error = float(np.linalg.norm((fit.model.to_tensor() - tensor)[held_out]))
        if error > 0.99 * least:
            break
        best, least = rank, error
    return best


@in_numpy
def masked_cp(
    tensor: ArrayLike,
    rank: int,
    mask: ArrayLike | None = None,
    random_state: Seed = 0,
    *,
    ridge: float = 0.0,
    tol: float = 1e-5,
    max_iterations: int = 200,
    max_starts: int = 8,
) -> Fit:
    """Fit a CP model to the observed entries, and say how good its estimate of the gaps is.

    On low-rank data with enough entries in every slice, this is the objective of ``cp_wopt``, solved faster and more
    surely. Otherwise the factors get a penalty that is learned from the observed entries and vanishes with the noise.
    Data that are not low-rank then give an estimate near the mean, and a ``NotLowRankWarning``.

    Args:
        tensor: Array of any order. NaN and masked cells are missing.
        rank: Number of components.
        mask: True where observed.
        random_state: Seed of the restarts.
        ridge: A fixed penalty in place of the learned one, as a share of the data's weight, such as 0.05.
        tol: Stop when the squared error's relative change falls below this.
        max_iterations: Limit on sweeps from each start.
        max_starts: Limit on starts. Another is made only while the residual looks structured and starts disagree.

    >>> full = np.einsum("i,j,k->ijk", [1.0, 2, 3], [1.0, 2, 4], [1.0, 5])
    >>> gappy = np.where(full == 60, np.nan, full)
    >>> float(masked_cp(gappy, rank=1).model.to_tensor()[2, 2, 1].round(2))
    60.0
    """
    observed, rank = Observed.of(tensor, mask), check_rank(rank)
    scale = float(np.sqrt(observed.values @ observed.values / len(observed.values))) or 1.0
    problem = Problem(Observed(observed.shape, observed.positions, observed.values / scale), observed.indexes(), rank)
    limits, generator = Limits(tol, max_iterations, max_starts), np.random.default_rng(random_state)
    guarded = not ridge and len(observed.values) < np.prod(observed.shape)
    if guarded:
        observed.warn_if_undetermined(rank, problem.indexes)
    found = None if guarded and has_thin_slices(problem) else search(problem, ridge, limits, generator)
    expected = None
    if found is not None and guarded:
        expected = error_from_residual(problem, found.error)
        stuck = expected > GOOD_ENOUGH and lost_a_component(found.factors)
        if stuck or expected > POOR or runs_wild(found.factors, problem.observed):
            found = None
    if found is None:
        found, expected = fit_cautiously(problem, limits, generator)
    if expected is not None and expected > POOR:
        warn_not_low_rank(f"expect an error in the gaps of {expected:.2f} times that of filling with the mean", rank)
    model = CPTensor((np.full(rank, scale), found.factors))
    return Fit(model, found.iterations, found.converged, 0.5 * found.error * scale**2, expected)
