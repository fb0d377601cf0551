"""The paper's first baseline: NMF of the zero-filled data."""

import numpy as np

from emgtensor.completion.result import Completion
from emgtensor.core.arrays import Array, Seed
from emgtensor.tensor.nmf import nmf


def complete(
    tensor: Array,
    rank: int,
    starts: int = 1,
    nmf_layout: str = "stacked",
    nmf_shift: bool = False,
    nmf_iterations: int = 100,
    random_state: Seed = 0,
) -> Completion:
    """Movements are ``"stacked"`` along time, set ``"side_by_side"``, or fitted ``"each"`` alone.

    ``nmf_shift`` first removes the minimum. The paper gives NMF no stopping rule, so it has MATLAB's 100 iterations.
    """
    generator = np.random.default_rng(random_state)
    shift = np.nanmin(tensor) if nmf_shift else 0.0
    filled = np.nan_to_num(tensor - shift)
    if nmf_layout == "side_by_side":
        arranged, shape = filled, (1, len(tensor), -1)
    else:
        arranged, shape = (
            np.moveaxis(filled, -1, 0),
            (1 if nmf_layout == "stacked" else tensor.shape[2], -1, tensor.shape[1]),
        )
    fits = []
    for matrix in arranged.reshape(shape):
        tried = (nmf(matrix, rank, generator, max_iterations=nmf_iterations) for _ in range(starts))
        fits.append(min(tried, key=lambda fit: fit.loss))
    estimate = np.reshape([fit.left @ fit.right for fit in fits], arranged.shape) + shift
    converged = all(fit.converged for fit in fits)
    return Completion(estimate if nmf_layout == "side_by_side" else np.moveaxis(estimate, 0, -1), converged)
