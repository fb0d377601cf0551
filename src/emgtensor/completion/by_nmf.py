"""The first baseline of Akmal et al. (2019), doi:10.1109/ACCESS.2019.2931371: NMF of the zero-filled data."""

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
    """The best of ``starts`` non-negative matrix factorisations (NMF) of a time x channel x movement tensor.

    By ``nmf_layout``, movements are ``"stacked"`` along time, set ``"side_by_side"``, or fitted ``"each"`` alone.
    ``nmf_shift`` first removes the minimum. The paper gives NMF no stopping rule, so it has MATLAB's 100 iterations.
    """
    generator = np.random.default_rng(random_state)
    shift = np.nanmin(tensor) if nmf_shift else 0.0
    zero_filled = np.nan_to_num(tensor - shift)
    samples, channels = tensor.shape[:2]
    if nmf_layout == "side_by_side":
        arranged = zero_filled
        matrices = arranged.reshape(1, samples, -1)
    else:
        arranged = np.moveaxis(zero_filled, -1, 0)
        matrices = arranged.reshape(1 if nmf_layout == "stacked" else tensor.shape[2], -1, channels)

    fits = []
    for matrix in matrices:
        candidates = (nmf(matrix, rank, generator, max_iterations=nmf_iterations) for _ in range(starts))
        fits.append(min(candidates, key=lambda fit: fit.loss))
    estimate = np.reshape([fit.left @ fit.right for fit in fits], arranged.shape) + shift
    if nmf_layout != "side_by_side":
        estimate = np.moveaxis(estimate, 0, -1)
    return Completion(estimate, all(fit.converged for fit in fits))
