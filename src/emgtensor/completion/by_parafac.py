"""PARAFAC: of the zero-filled data, as the paper's second baseline, and with a mask, as a control."""

import numpy as np
from tensorly.decomposition import parafac as tensorly_parafac

from emgtensor.completion.result import Completion
from emgtensor.core.arrays import Array
from emgtensor.tensor.parafac import parafac

ITERATIONS = 100


def complete_masked(tensor: Array, rank: int, random_state: int = 0) -> Completion:
    """Gaps start at the observed mean, because tensorly's first sweep reads them. The factors start at random."""
    seen = ~np.isnan(tensor)
    filled = np.where(seen, tensor, np.nanmean(tensor))
    model, errors = tensorly_parafac(
        filled, rank, ITERATIONS, init="random", mask=seen.astype(float), random_state=random_state, return_errors=True
    )
    return Completion(model.to_tensor(), len(errors) < ITERATIONS)


def complete(
    tensor: Array, rank: int, starts: int = 1, init: str = "uniform", parafac_mask: bool = False, random_state: int = 0
) -> Completion:
    """``parafac_mask`` is the reading in which the baseline knows which entries are missing."""
    if parafac_mask:
        return complete_masked(tensor, rank, random_state)
    generator, filled = np.random.default_rng(random_state), np.nan_to_num(tensor)
    best = min((parafac(filled, rank, generator, init) for _ in range(starts)), key=lambda fit: fit.loss)
    return Completion(best.model.to_tensor(), best.converged)
