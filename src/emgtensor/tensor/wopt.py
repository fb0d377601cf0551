"""CP by weighted optimisation, CP-WOPT (Acar et al. 2011), as Akmal et al. (2019) ran it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from tensorly.cp_tensor import CPTensor

from emgtensor.core.arrays import Array, Seed
from emgtensor.core.errors import InputError, check_choice
from emgtensor.tensor.conjugate_gradient import RULES, inner, minimise
from emgtensor.tensor.diagnostics import MAX_GAP_ERROR, error_from_residual, has_excess_variance, warn_not_low_rank
from emgtensor.tensor.fit import Fit, check_rank, in_numpy
from emgtensor.tensor.initialisation import random_factors
from emgtensor.tensor.observed import Observed, Problem
from emgtensor.tensor.weighted_loss import WeightedLoss


@in_numpy
def cp_wopt(
    tensor: ArrayLike,
    rank: int,
    mask: ArrayLike | None = None,
    random_state: Seed = 0,
    *,
    init: str | Sequence[ArrayLike] = "scaled",
    tol: float = 1e-8,
    max_iterations: int = 1000,
    max_evaluations: int = 10000,
    optimiser: str = "poblano",
) -> Fit:
    """Fit a CP model to the observed entries by conjugate gradients on all factors at once, without regularisation.

    For a third-order tensor it minimises half the sum, over the observed entries, of
    ``(x[i, j, k] - sum_r A[i, r] B[j, r] C[k, r])^2``. The method is CP-WOPT (Acar, Dunlavy, Kolda and Mørup 2011,
    doi:10.1016/j.chemolab.2010.08.004), which Akmal et al. (2019, doi:10.1109/ACCESS.2019.2931371) applied to EMG.

    This is the published algorithm, kept as it is. On data that are not low-rank its gaps can be far worse than the
    mean, and it gives a ``NotLowRankWarning``. ``masked_cp`` is faster, and safe there.

    Args:
        tensor: Array of any order. NaN and masked cells are missing.
        rank: Number of components.
        mask: True where observed.
        random_state: Seed of the random start.
        init: ``"scaled"`` (normal, with columns at the data's scale), ``"normal"`` or ``"uniform"`` (on 0 to 1);
            or the starting factors, a size x rank matrix for each mode. The factor row of an empty slice keeps its
            starting value.
        tol: Stop when the objective's relative change falls below this.
        max_iterations: Limit on iterations.
        max_evaluations: Limit on evaluations of the objective.
        optimiser: ``"poblano"`` has the rules of the MATLAB toolbox that CP-WOPT uses: the conjugate gradients
            restart every 20 iterations, and wherever beta is negative. ``"no_restarts"`` does neither, and has a
            looser line search.

    Returns:
        The fit, whose ``model`` is a ``CPTensor``. It has no ``expected_error``.

    Raises:
        InputError: If the rank is below 1, the mask or the starting factors have another shape, or the observed
            entries are none or infinite.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> full = np.einsum("i,j,k->ijk", [1.0, 2, 3, 4], [1.0, 2, 3], [2.0, 3])
        >>> gappy = full.copy()
        >>> gappy[1, 1, 1] = np.nan
        >>> estimate = et.tensor.cp_wopt(gappy, rank=1, init="uniform").model.to_tensor()
        >>> float(estimate[1, 1, 1].round(2))
        12.0
    """
    observed = Observed.of(tensor, mask)
    rank = check_rank(rank)
    check_choice("optimiser", optimiser, list(RULES))
    indexes = observed.indexes()
    observed.warn_if_undetermined(rank, indexes)
    loss = WeightedLoss(observed, rank)
    start = loss.stack(_starting_factors(observed, rank, init, random_state))
    minimum = minimise(loss, start, tol, max_iterations, max_evaluations, RULES[optimiser])
    factors = loss.factors(minimum.x)
    if observed.has_gaps:
        _warn_if_not_low_rank(factors, Problem(observed, indexes, rank), 2 * minimum.value)
    return Fit(CPTensor((np.ones(rank), factors)), minimum.iterations, minimum.converged, minimum.value)


def _starting_factors(
    observed: Observed, rank: int, init: str | Sequence[ArrayLike], random_state: Seed
) -> list[Array]:
    """Random factors of the kind that ``init`` names, or the factors that it holds."""
    if isinstance(init, str):
        rms = (inner(observed.values, observed.values) / len(observed.values)) ** 0.5
        return random_factors(observed.shape, rank, init, random_state, rms)
    factors = [np.asarray(factor, dtype=float) for factor in init]
    shapes = [factor.shape for factor in factors]
    expected = [(size, rank) for size in observed.shape]
    if shapes != expected:
        raise InputError(f"The starting factors must have the shapes {expected}, but have {shapes}.")
    if not all(np.isfinite(factor).all() for factor in factors):
        raise InputError("The starting factors must be finite.")
    return factors


def _warn_if_not_low_rank(factors: list[Array], problem: Problem, squared_error: float) -> None:
    if has_excess_variance(factors, problem.observed):
        warn_not_low_rank("the fit strays far beyond the observed values, so its gaps are no estimates", problem.rank)
    elif error_from_residual(problem, squared_error) > MAX_GAP_ERROR:
        warn_not_low_rank("the fit leaves much unexplained, so its gaps may be worse than the mean", problem.rank)
