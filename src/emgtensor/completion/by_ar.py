"""Ours: a multichannel autoregressive model that follows the signal's amplitude, fitted every few seconds."""

import numpy as np
from scipy.ndimage import minimum_filter1d

from emgtensor.completion.amplitude import amplitude, levelled
from emgtensor.completion.autoregression import fit
from emgtensor.completion.background import background
from emgtensor.completion.blocks import by_movement, in_blocks
from emgtensor.completion.conditional import conditional
from emgtensor.completion.result import Completion, channel_means
from emgtensor.core.arrays import Array, Seed

SHORTEST = 16  # Samples; fewer support no model.
LONG_GAP, USUAL_GAPS = 8, 6  # A gap is long from this many samples, and this many times the usual length.


def _fill_block(data: Array, rate: float, draw: bool, generator: np.random.Generator) -> Array:
    if len(data) < SHORTEST:
        return np.broadcast_to(channel_means(data), data.shape)
    seen, base = ~np.isnan(data), background(data, rate)
    centred = np.where(seen, data - base, 0)
    scale = amplitude(centred, seen, rate)
    values = centred / scale
    # Inside a long gap a draw only echoes the model, so it teaches nothing.
    goes_on = float(np.mean(seen[1:][seen[:-1]]))  # The chance that a seen sample is followed by another.
    long = int(max(LONG_GAP, USUAL_GAPS / max(goes_on, 0.01)))
    blocks = fit(values, seen, ~minimum_filter1d(~seen, long, axis=0).any(axis=1), generator)
    if draw:
        return base + scale * levelled(conditional(blocks, values, ~seen, generator), seen, rate)
    return base + scale * conditional(blocks, values, ~seen)


def fill(data: Array, rate: float, random_state: Seed = 0, draw: bool = False) -> Array:
    generator = np.random.default_rng(random_state)
    return in_blocks(lambda block: _fill_block(block, rate, draw, generator), data, rate)


def complete(tensor: Array, rate: float, random_state: Seed = 0) -> Completion:
    """The best estimate: the model's conditional mean."""
    return Completion(by_movement(lambda data: fill(data, rate, random_state), tensor))


def drawn(tensor: Array, rate: float, random_state: Seed = 0) -> Completion:
    """A draw from the model, which has the signal's amplitude and spectrum but a larger error."""
    return Completion(by_movement(lambda data: fill(data, rate, random_state, draw=True), tensor))
