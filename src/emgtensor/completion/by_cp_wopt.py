"""The paper's method: a CP model of the observed entries, by CP-WOPT."""

import numpy as np

from emgtensor.arrays import Array, Seed
from emgtensor.completion.result import Completion
from emgtensor.tensor.wopt import cp_wopt


def complete(
    tensor: Array, rank: int, starts: int = 1, init: str = "uniform", empty_rows: str = "start", random_state: Seed = 0
) -> Completion:
    """The factor row of a wholly missing slice keeps its ``"start"``, or becomes the ``"mean"`` fitted row."""
    generator = np.random.default_rng(random_state)
    best = min((cp_wopt(tensor, rank, None, generator, init=init) for _ in range(starts)), key=lambda fit: fit.loss)
    if empty_rows == "mean":
        for mode, factor in enumerate(best.model.factors):
            empty = np.isnan(np.moveaxis(tensor, mode, 0)).reshape(len(factor), -1).all(axis=1)
            factor[empty] = factor[~empty].mean(axis=0)
    return Completion(best.model.to_tensor(), best.converged)
