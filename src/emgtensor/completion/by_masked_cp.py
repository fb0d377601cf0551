"""Completion by our regularised CP: at a given rank, or centred with the rank chosen on held-out entries."""

import numpy as np

from emgtensor.completion.blocks import by_movement, in_blocks
from emgtensor.completion.result import Completion, channel_means
from emgtensor.core.arrays import Array, Seed
from emgtensor.tensor.fit import in_numpy
from emgtensor.tensor.masked import choose_rank, masked_cp

RANKS, RIDGE, HELD_OUT = (1, 2, 3, 5, 8, 12), 0.05, 0.1


def _fill_block(data: Array, generator: np.random.Generator) -> Array:
    means, spread = channel_means(data), np.nanstd(data, axis=0) + 1e-100
    centred, held_out = (data - means) / spread, generator.spawn(1)[0].random(data.shape) < HELD_OUT
    ranks = [rank for rank in RANKS if rank < data.shape[1]]
    if not ranks or np.isnan(centred[~held_out]).all():
        return np.broadcast_to(means, data.shape)
    rank = choose_rank(centred, ranks, held_out, RIDGE, generator)
    return (
        means
        + spread * masked_cp(centred, rank, None, generator, ridge=RIDGE, tol=1e-3, max_starts=1).model.to_tensor()
    )


@in_numpy
def complete_low_rank(tensor: Array, rate: float, random_state: Seed = 0) -> Completion:
    """Movements were recorded at different times and share no samples, so each is a matrix of its own."""
    generator = np.random.default_rng(random_state)
    return Completion(by_movement(lambda data: in_blocks(lambda b: _fill_block(b, generator), data, rate), tensor))


def complete(tensor: Array, rank: int, random_state: Seed = 0) -> Completion:
    fit = masked_cp(tensor, rank, None, random_state)
    return Completion(fit.model.to_tensor(), fit.converged)
