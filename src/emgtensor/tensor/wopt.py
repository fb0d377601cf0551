"""CP-WOPT (Acar et al. 2011), as Akmal et al. (2019) ran it."""

import numpy as np
from numpy.typing import ArrayLike
from tensorly.cp_tensor import CPTensor

from emgtensor.core.arrays import Array, Seed
from emgtensor.tensor.conjugate_gradient import inner, minimise
from emgtensor.tensor.diagnostics import POOR, error_from_residual, runs_wild, warn_not_low_rank
from emgtensor.tensor.fit import Fit, check_rank, in_numpy
from emgtensor.tensor.initialisation import random_factors
from emgtensor.tensor.least_squares import Problem
from emgtensor.tensor.observed import Observed
from emgtensor.tensor.weighted_loss import WeightedLoss


def _diagnose(factors: list[Array], problem: Problem, squared_error: float) -> None:
    if runs_wild(factors, problem.observed):
        warn_not_low_rank("the fit strays far beyond the observed values, so its gaps are no estimates", problem.rank)
    elif error_from_residual(problem, squared_error) > POOR:
        warn_not_low_rank("the fit leaves much unexplained, so its gaps may be worse than the mean", problem.rank)


@in_numpy
def cp_wopt(
    tensor: ArrayLike,
    rank: int,
    mask: ArrayLike | None = None,
    random_state: Seed = 0,
    *,
    init: str = "scaled",
    tol: float = 1e-8,
    max_iterations: int = 1000,
    max_evaluations: int = 10000,
) -> Fit:
    """Fit a CP model to the observed entries by conjugate gradients on all factors at once, without regularisation.

    This is the published algorithm, kept as it is. On data that are not low-rank its gaps can be far worse than the
    mean, and it gives a ``NotLowRankWarning``. ``masked_cp`` is faster, and safe there.

    Args:
        tensor: Array of any order. NaN and masked cells are missing.
        rank: Number of components.
        mask: True where observed.
        random_state: Seed of the random start.
        init: ``"scaled"`` (normal, with columns at the data's scale), ``"normal"`` or ``"uniform"`` (on 0 to 1).
            The factor row of an empty slice keeps its starting value.
        tol: Stop when the objective's relative change falls below this.
        max_iterations: Limit on iterations.
        max_evaluations: Limit on evaluations of the objective.
    """
    observed, rank = Observed.of(tensor, mask), check_rank(rank)
    indexes = observed.indexes()
    observed.warn_if_undetermined(rank, indexes)
    loss = WeightedLoss(observed, rank)
    rms = (inner(observed.values, observed.values) / len(observed.values)) ** 0.5
    start = loss.stack(random_factors(observed.shape, rank, init, random_state, rms))
    found = minimise(loss, start, tol, max_iterations, max_evaluations)
    factors = loss.factors(found.x)
    if len(observed.values) < np.prod(observed.shape):
        _diagnose(factors, Problem(observed, indexes, rank), 2 * found.value)
    return Fit(CPTensor((np.ones(rank), factors)), found.iterations, found.converged, found.value)
