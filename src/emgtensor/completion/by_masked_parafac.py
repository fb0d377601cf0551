"""A control: tensorly's PARAFAC with a mask, at its default of 100 iterations."""

import numpy as np
from tensorly.decomposition import parafac

from emgtensor.arrays import Array
from emgtensor.completion.result import Completion

ITERATIONS = 100


def complete(tensor: Array, rank: int, random_state: int = 0) -> Completion:
    """Gaps start at the observed mean, because tensorly's first sweep reads them. The factors start at random."""
    seen = ~np.isnan(tensor)
    filled = np.where(seen, tensor, np.nanmean(tensor))
    model, errors = parafac(
        filled, rank, ITERATIONS, init="random", mask=seen.astype(float), random_state=random_state, return_errors=True
    )
    return Completion(model.to_tensor(), len(errors) < ITERATIONS)
