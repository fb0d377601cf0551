"""Completion by ``masked_cp``: at a given rank, or centred, with the rank chosen on held-out entries."""

from functools import partial

import numpy as np

from emgtensor.completion.blocks import fill_by_movement, fill_in_blocks
from emgtensor.completion.result import Completion, channel_means
from emgtensor.core.arrays import Array, Seed
from emgtensor.tensor.fit import in_numpy
from emgtensor.tensor.masked import choose_rank, masked_cp

CANDIDATE_RANKS = (1, 2, 3, 5, 8, 12)
RIDGE = 0.05  # As a share of the data's weight.
HELD_OUT_SHARE = 0.1  # Of the entries, for choosing the rank.


def complete(tensor: Array, rank: int, random_state: Seed = 0) -> Completion:
    """Estimate every entry of the tensor from one CP model, fitted to the entries that are not NaN."""
    fit = masked_cp(tensor, rank, None, random_state)
    return Completion(fit.model.to_tensor(), fit.converged)


@in_numpy
def complete_low_rank(tensor: Array, rate: float, random_state: Seed = 0) -> Completion:
    """Fill the gaps (NaN) of a time x channel x movement tensor with low-rank matrices, each a few seconds long.

    Movements were recorded at different times and share no samples, so each is a matrix of its own.
    """
    fill_block = partial(_fill_block, generator=np.random.default_rng(random_state))
    return Completion(fill_by_movement(lambda data: fill_in_blocks(fill_block, data, rate), tensor))


def _fill_block(data: Array, generator: np.random.Generator) -> Array:
    """A ridge-regularised low-rank model of the standardised channels; their means if no rank can be chosen.

    ``data`` is samples x channels with NaN in its gaps. The result estimates every sample, in the data's units.
    """
    means = channel_means(data)
    deviations = np.nanstd(data, axis=0) + 1e-100
    standardised = (data - means) / deviations
    held_out = generator.spawn(1)[0].random(data.shape) < HELD_OUT_SHARE
    ranks = [rank for rank in CANDIDATE_RANKS if rank < data.shape[1]]
    if not ranks or np.isnan(standardised[~held_out]).all():
        return np.broadcast_to(means, data.shape)
    rank = choose_rank(standardised, ranks, held_out, RIDGE, generator)
    fit = masked_cp(standardised, rank, None, generator, ridge=RIDGE, tol=1e-3, max_starts=1)
    return means + deviations * fit.model.to_tensor()
