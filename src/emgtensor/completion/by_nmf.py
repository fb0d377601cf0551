"""The paper's first baseline: NMF of the zero-filled data."""

import numpy as np

from emgtensor.arrays import Array, Seed
from emgtensor.completion.result import Completion
from emgtensor.tensor.hals import nmf


def complete(
    tensor: Array,
    rank: int,
    starts: int = 1,
    nmf_layout: str = "stacked",
    nmf_shift: bool = False,
    random_state: Seed = 0,
) -> Completion:
    """Movements are ``"stacked"`` along time or set ``"side_by_side"``; ``nmf_shift`` first removes the minimum."""
    generator = np.random.default_rng(random_state)
    shift = np.nanmin(tensor) if nmf_shift else 0.0
    filled = np.nan_to_num(tensor - shift)
    arranged = np.moveaxis(filled, -1, 0) if nmf_layout == "stacked" else filled
    matrix = arranged.reshape(-1, tensor.shape[1]) if nmf_layout == "stacked" else filled.reshape(len(tensor), -1)
    best = min((nmf(matrix, rank, generator) for _ in range(starts)), key=lambda fit: fit.loss)
    estimate = (best.left @ best.right).reshape(arranged.shape) + shift
    return Completion(np.moveaxis(estimate, 0, -1) if nmf_layout == "stacked" else estimate, best.converged)
