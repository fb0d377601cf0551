"""PARAFAC: of the zero-filled data, and with a mask, as a control.

The first is the second baseline of Akmal et al. (2019), doi:10.1109/ACCESS.2019.2931371.
"""

import numpy as np
from tensorly.decomposition import parafac as tensorly_parafac

from emgtensor.completion.result import Completion
from emgtensor.core.arrays import Array
from emgtensor.tensor.parafac import parafac

MAX_MASKED_ITERATIONS = 100


def complete(
    tensor: Array, rank: int, starts: int = 1, init: str = "uniform", parafac_mask: bool = False, random_state: int = 0
) -> Completion:
    """Estimate every entry from the best of ``starts`` PARAFAC (CP) fits to the tensor, with zero in its gaps (NaN).

    ``parafac_mask`` fits only the observed entries instead: another way to interpret this comparison method of Akmal et
    al. (2019).
    """
    if parafac_mask:
        return complete_masked(tensor, rank, random_state)
    generator = np.random.default_rng(random_state)
    zero_filled = np.nan_to_num(tensor)
    fits = (parafac(zero_filled, rank, generator, init) for _ in range(starts))
    best = min(fits, key=lambda fit: fit.loss)
    return Completion(best.model.to_tensor(), best.converged)


def complete_masked(tensor: Array, rank: int, random_state: int = 0) -> Completion:
    """Estimate every entry by PARAFAC (CP) from random factors, with tensorly's mask over the gaps (NaN).

    Gaps start at the observed mean, because tensorly's first sweep reads them.
    """
    observed = ~np.isnan(tensor)
    mean_filled = np.where(observed, tensor, np.nanmean(tensor))
    model, errors = tensorly_parafac(
        mean_filled,
        rank,
        MAX_MASKED_ITERATIONS,
        init="random",
        mask=observed.astype(float),
        random_state=random_state,
        return_errors=True,
    )
    return Completion(model.to_tensor(), len(errors) < MAX_MASKED_ITERATIONS)
