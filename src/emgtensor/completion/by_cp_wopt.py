"""The method of Akmal et al. (2019), doi:10.1109/ACCESS.2019.2931371: CP of the observed entries, by CP-WOPT."""

import numpy as np

from emgtensor.completion.result import Completion
from emgtensor.core.arrays import Array, Seed
from emgtensor.tensor.fit import Fit
from emgtensor.tensor.wopt import cp_wopt

SAME_LOSS = 1e-6  # Two starts whose objectives agree this closely have found one minimum.


def complete(
    tensor: Array,
    rank: int,
    starts: int = 1,
    init: str = "uniform",
    empty_rows: str = "start",
    random_state: Seed = 0,
    *,
    optimiser: str = "poblano",
) -> Completion:
    """The best of ``starts`` fits.

    By ``empty_rows``, the factor row of a wholly missing slice keeps its ``"start"``, or becomes the ``"mean"`` row.
    ``init`` and ``optimiser`` are those of ``cp_wopt``.
    """
    best = _best_of_starts(starts, tensor, rank, init, optimiser, np.random.default_rng(random_state))
    if empty_rows == "mean":
        for mode, factor in enumerate(best.model.factors):
            unfolded = np.moveaxis(tensor, mode, 0).reshape(len(factor), -1)
            empty = np.isnan(unfolded).all(axis=1)
            factor[empty] = factor[~empty].mean(axis=0)
    return Completion(best.model.to_tensor(), best.converged)


def _best_of_starts(
    starts: int, tensor: Array, rank: int, init: str, optimiser: str, generator: np.random.Generator
) -> Fit:
    """The fit with the lowest objective. The remaining starts are skipped once two have reached it."""
    best = cp_wopt(tensor, rank, None, generator, init=init, optimiser=optimiser)
    for _ in range(starts - 1):
        candidate = cp_wopt(tensor, rank, None, generator, init=init, optimiser=optimiser)
        if abs(candidate.loss - best.loss) <= SAME_LOSS * best.loss:
            break
        best = min(best, candidate, key=lambda fit: fit.loss)
    return best
