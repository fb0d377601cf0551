"""Completion by a multichannel autoregressive (AR) model that follows the signal's amplitude, fitted every few seconds.

The signal is ``offset + hum + amplitude[t] * x[t]``, where x is the stationary process of ``autoregression``.
"""

from functools import partial

import numpy as np
from scipy.ndimage import minimum_filter1d

from emgtensor.completion.amplitude import local_amplitude, match_local_power
from emgtensor.completion.autoregression import fit_autoregression
from emgtensor.completion.background import offset_and_hum
from emgtensor.completion.blocks import fill_by_movement, fill_in_blocks
from emgtensor.completion.conditional import fill_conditionally
from emgtensor.completion.result import Completion, channel_means
from emgtensor.core.arrays import Array, Seed

MIN_SAMPLES = 16  # Fewer support no model.
LONG_GAP_SAMPLES = 8  # A long gap has at least this many samples,
LONG_GAP_FACTOR = 6  # and this many times the mean length of scattered gaps.


def complete(tensor: Array, rate: float, random_state: Seed = 0) -> Completion:
    """Fill each movement's gaps (NaN) with the conditional mean of a multichannel autoregressive model."""
    return Completion(fill_by_movement(lambda data: fill(data, rate, random_state), tensor))


def drawn(tensor: Array, rate: float, random_state: Seed = 0) -> Completion:
    """Fill each movement's gaps (NaN) with a random draw from a multichannel autoregressive model.

    A draw has the signal's amplitude and spectrum, but a larger error than the model's mean.
    """
    return Completion(fill_by_movement(lambda data: fill(data, rate, random_state, draw=True), tensor))


def fill(data: Array, rate: float, random_state: Seed = 0, draw: bool = False) -> Array:
    """A copy of ``data`` (samples x channels), with its gaps (NaN) filled by a multichannel autoregressive model.

    The model is refitted every few seconds. A gap gets its mean given the observed samples or, with ``draw``, a random
    draw from that distribution.
    """
    generator = np.random.default_rng(random_state)
    return fill_in_blocks(partial(_fill_block, rate=rate, draw=draw, generator=generator), data, rate)


def _fill_block(data: Array, rate: float, draw: bool, generator: np.random.Generator) -> Array:
    """A few seconds of samples x channels, with the gaps (NaN) filled by one multichannel autoregressive model.

    Offset, hum and the local amplitude are taken out to make the signal stationary, and put back afterwards. A block
    too short for a model gives the channel means at every sample.
    """
    if len(data) < MIN_SAMPLES:
        return np.broadcast_to(channel_means(data), data.shape)
    observed = ~np.isnan(data)
    background = offset_and_hum(data, rate)
    centred = np.where(observed, data - background, 0)
    amplitude = local_amplitude(centred, observed, rate)
    stationary = centred / amplitude
    precision = fit_autoregression(stationary, observed, _outside_long_gaps(observed), generator)
    if draw:
        filled = match_local_power(fill_conditionally(precision, stationary, ~observed, generator), observed, rate)
    else:
        filled = fill_conditionally(precision, stationary, ~observed)
    return background + amplitude * filled


def _outside_long_gaps(observed: Array) -> Array:
    """One flag for each time, True where no channel is deep in a gap: the times to fit the autoregressive model on.

    Deep in a gap, a value drawn from the model only echoes the model, so it teaches nothing.
    """
    next_is_observed = float(np.mean(observed[1:][observed[:-1]]))  # The probability, after an observed sample.
    # Were losses independent, a gap's mean length would be 1 / next_is_observed.
    long_gap = int(max(LONG_GAP_SAMPLES, LONG_GAP_FACTOR / max(next_is_observed, 0.01)))
    return np.asarray(~minimum_filter1d(~observed, long_gap, axis=0).any(axis=1))
