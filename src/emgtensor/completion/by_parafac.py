"""The paper's second baseline: PARAFAC of the zero-filled data."""

import numpy as np

from emgtensor.arrays import Array, Seed
from emgtensor.completion.result import Completion
from emgtensor.tensor.parafac import parafac


def complete(tensor: Array, rank: int, starts: int = 1, init: str = "uniform", random_state: Seed = 0) -> Completion:
    generator, filled = np.random.default_rng(random_state), np.nan_to_num(tensor)
    best = min((parafac(filled, rank, generator, init) for _ in range(starts)), key=lambda fit: fit.loss)
    return Completion(best.model.to_tensor(), best.converged)
