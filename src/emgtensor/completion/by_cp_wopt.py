"""The paper's method: a CP model of the observed entries, by CP-WOPT."""

import numpy as np

from emgtensor.completion.result import Completion
from emgtensor.core.arrays import Array, Seed
from emgtensor.tensor.fit import Fit
from emgtensor.tensor.wopt import cp_wopt

SAME_LOSS = 1e-6  # Two starts whose objectives agree this closely have found one minimum.


def _best_of(starts: int, tensor: Array, rank: int, init: str, generator: np.random.Generator) -> Fit:
    """The lowest objective of random starts. The rest are spared once two have reached it."""
    best = cp_wopt(tensor, rank, None, generator, init=init)
    for _ in range(starts - 1):
        other = cp_wopt(tensor, rank, None, generator, init=init)
        if abs(other.loss - best.loss) <= SAME_LOSS * best.loss:
            break
        best = min(best, other, key=lambda fit: fit.loss)
    return best


def complete(
    tensor: Array, rank: int, starts: int = 1, init: str = "uniform", empty_rows: str = "start", random_state: Seed = 0
) -> Completion:
    """The factor row of a wholly missing slice keeps its ``"start"``, or becomes the ``"mean"`` fitted row."""
    best = _best_of(starts, tensor, rank, init, np.random.default_rng(random_state))
    if empty_rows == "mean":
        for mode, factor in enumerate(best.model.factors):
            empty = np.isnan(np.moveaxis(tensor, mode, 0)).reshape(len(factor), -1).all(axis=1)
            factor[empty] = factor[~empty].mean(axis=0)
    return Completion(best.model.to_tensor(), best.converged)
