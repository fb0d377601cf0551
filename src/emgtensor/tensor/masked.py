"""CP completion: least squares where the data support it, and a regularised fit where they do not."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from tensorly.cp_tensor import CPTensor

from emgtensor.core.arrays import Array, Seed
from emgtensor.tensor.diagnostics import (
    MAX_GAP_ERROR,
    error_from_residual,
    has_degenerate_component,
    has_excess_variance,
    warn_not_low_rank,
)
from emgtensor.tensor.fit import Fit, check_rank, in_numpy
from emgtensor.tensor.least_squares import Limits, Solution, fit_with_restarts
from emgtensor.tensor.observed import Observed, Problem
from emgtensor.tensor.regularised_cp import NEGLIGIBLE_GAP_ERROR, fit_regularised, has_sparse_slices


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

    The CP (CANDECOMP/PARAFAC) model of a third-order tensor is ``x[i, j, k] = sum_r A[i, r] B[j, r] C[k, r]``.

    On low-rank data with enough entries in every slice, this minimises the objective of ``cp_wopt`` (Acar et al. 2011,
    doi:10.1016/j.chemolab.2010.08.004) by alternating least squares, which is faster and surer. Otherwise the factors
    get a penalty that is learned from the observed entries by variational Bayes, and vanishes with the noise (compare
    Zhao et al. 2015, doi:10.1109/TPAMI.2015.2392756). Data that are not low-rank then give an estimate near the mean,
    and a ``NotLowRankWarning``.

    Args:
        tensor: Array of any order. NaN and masked cells are missing.
        rank: Number of components.
        mask: True where observed.
        random_state: Seed of the restarts.
        ridge: A fixed penalty in place of the learned one, as a share of the data's weight, such as 0.05.
        tol: Stop when the squared error's relative change falls below this.
        max_iterations: Limit on sweeps from each start.
        max_starts: Limit on starts. Another is made only while the residual looks structured and starts disagree.

    Returns:
        The fit, whose ``model`` is a ``CPTensor``. Its ``expected_error`` is None if nothing is missing, if ``ridge``
        is given, or if the learned penalty is needed and too few entries can be held out to check it.

    Raises:
        InputError: If the rank is below 1, the mask has another shape, or the observed entries are none or infinite.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> full = np.einsum("i,j,k->ijk", [1.0, 2, 3], [1.0, 2, 4], [1.0, 5])
        >>> gappy = np.where(full == 60, np.nan, full)
        >>> estimate = et.tensor.masked_cp(gappy, rank=1).model.to_tensor()
        >>> float(estimate[2, 2, 1].round(2))
        60.0
    """
    observed = Observed.of(tensor, mask)
    rank = check_rank(rank)
    rms = float(np.sqrt(observed.values @ observed.values / len(observed.values))) or 1.0
    normalised = Observed(observed.shape, observed.positions, observed.values / rms)
    problem = Problem(normalised, observed.indexes(), rank)
    limits = Limits(tol, max_iterations, max_starts)
    generator = np.random.default_rng(random_state)

    if ridge or not observed.has_gaps:
        solution = fit_with_restarts(problem, ridge, limits, generator)
        gap_error = None
    else:
        observed.warn_if_undetermined(rank, problem.indexes)
        solution, gap_error = _fit_with_fallback(problem, limits, generator)
    if gap_error is not None and gap_error > MAX_GAP_ERROR:
        warn_not_low_rank(f"expect an error in the gaps of {gap_error:.2f} times that of filling with the mean", rank)

    model = CPTensor((np.full(rank, rms), solution.factors))
    return Fit(model, solution.iterations, solution.converged, 0.5 * solution.squared_error * rms**2, gap_error)


def _fit_with_fallback(
    problem: Problem, limits: Limits, generator: np.random.Generator
) -> tuple[Solution, float | None]:
    """The least-squares CP fit if its gaps can be trusted, or else the regularised (variational Bayes) one.

    Also returns the error to expect in the gaps, relative to filling with channel means; None if it cannot be measured.
    """
    if not has_sparse_slices(problem):
        solution = fit_with_restarts(problem, 0.0, limits, generator)
        gap_error = error_from_residual(problem, solution.squared_error)
        lost_component = gap_error > NEGLIGIBLE_GAP_ERROR and has_degenerate_component(solution.factors)
        if not (lost_component or gap_error > MAX_GAP_ERROR or has_excess_variance(solution.factors, problem.observed)):
            return solution, gap_error
    return fit_regularised(problem, limits, generator)


def choose_rank(tensor: Array, ranks: Iterable[int], held_out: Array, ridge: float, random_state: Seed = 0) -> int:
    """The first CP rank of ``ranks`` (rising) that the next fails to beat by 1 % on held-out entries; else the last.

    ``tensor`` has NaN in its gaps. ``held_out`` has its shape, and is True at the entries to hide from the fits.
    """
    observed = ~np.isnan(tensor)
    held_out = held_out & observed
    best_rank = 0
    best_error = np.inf
    for rank in ranks:
        fit = masked_cp(tensor, rank, observed & ~held_out, random_state, ridge=ridge, tol=1e-3, max_starts=1)
        error = float(np.linalg.norm((fit.model.to_tensor() - tensor)[held_out]))
        if error > 0.99 * best_error:
            break
        best_rank = rank
        best_error = error
    return best_rank
