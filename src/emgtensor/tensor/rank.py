"""Choice of a CP rank on held-out entries."""

from collections.abc import Iterable

import numpy as np

from emgtensor.arrays import Array, Seed
from emgtensor.tensor.masked import masked_cp


def choose_rank(tensor: Array, ranks: Iterable[int], held_out: Array, ridge: float, random_state: Seed = 0) -> int:
    """The first of ``ranks`` (rising) after which the error on the ``held_out`` entries stops falling by 1 %."""
    seen = ~np.isnan(tensor)
    held_out = held_out & seen
    best, least = 0, np.inf
    for rank in ranks:
        fit = masked_cp(tensor, rank, seen & ~held_out, random_state, ridge=ridge, tol=1e-3, max_starts=1)
        error = float(np.linalg.norm((fit.model.to_tensor() - tensor)[held_out]))
        if error > 0.99 * least:
            break
        best, least = rank, error
    return best
