"""Estimating clipped (saturated) samples, which are known to lie beyond the amplifier's rail.

Each gets the mean of its autoregressive prediction's normal distribution, truncated at the rail.
"""

import numpy as np
from scipy.special import erfcx

from emgtensor.completion import by_ar
from emgtensor.core.arrays import Array

VALIDATION_DELAY_SECONDS = 0.01  # How long after the clipped samples others are hidden, to measure the error.
MIN_VALIDATION_DELAY_SAMPLES = 3
TAIL_SHARE = 0.2  # The last part of the way to the rail, in which the samples show how fast the tail decays.
NORMAL_TAIL_FACTOR = 0.8  # Further out, a normal tail decays faster than an exponential one.
INFLATIONS = 1.1 ** np.arange(25)  # Factors to try on the prediction's standard deviation.


def beyond_rail(window: Array, rails: Array, sides: Array, rate: float) -> tuple[Array, Array]:
    """The mean and variance of the true value of each clipped sample in column 0 of ``window``, which has NaN at them.

    ``window`` is samples x channels. A rail is the limit at which the amplifier saturates. ``sides`` is 1 at the
    samples on an upper rail, -1 on a lower one and 0 elsewhere, and ``rails`` holds the rail's value at each of them.
    Each sample is taken as normal about its autoregressive prediction, given that it lies beyond the rail.
    """
    clipped = sides != 0
    observed = ~np.isnan(window[:, 0])
    rails = rails[clipped]
    sides = sides[clipped]
    prediction = by_ar.fill(window, rate)[clipped, 0]
    shortfall = sides * (rails - prediction)
    deviation = _prediction_deviation(window, clipped, observed, rate)
    # Where little can be predicted, the hidden samples miss how much larger the errors are at the peaks.
    min_overshoot = NORMAL_TAIL_FACTOR * _exponential_tail_overshoot(window[observed, 0], rails, sides)
    for inflation in INFLATIONS:
        overshoot, variance = _truncated_normal_overshoot(shortfall, inflation * deviation)
        if overshoot.mean() >= min_overshoot:
            break
    return rails + sides * overshoot, variance


def _prediction_deviation(window: Array, clipped: Array, observed: Array, rate: float) -> float:
    """The standard deviation of the autoregressive model's error at the clipped samples of column 0 of ``window``.

    It is measured by hiding the same pattern a moment later, which is nearly as hard to predict, and whose truth is
    known. ``clipped`` and ``observed`` flag the samples of that column.
    """
    delay = max(round(VALIDATION_DELAY_SECONDS * rate), MIN_VALIDATION_DELAY_SAMPLES)
    hidden = np.roll(clipped, delay) & observed
    gappy = window.copy()
    gappy[hidden, 0] = np.nan
    errors = (by_ar.fill(gappy, rate)[:, 0] - window[:, 0])[hidden]
    prior_variance = np.var(window[observed, 0]) / 4  # Counts as one more error.
    return np.sqrt((errors @ errors + prior_variance) / (len(errors) + 1)) + 1e-300


def _truncated_normal_overshoot(shortfall: Array, deviation: float) -> tuple[Array, Array]:
    """Mean and variance of how far a normal variable passes a limit ``shortfall`` above its mean, if it does."""
    limit = shortfall / deviation
    hazard = np.sqrt(2 / np.pi) / erfcx(limit.clip(-25) / np.sqrt(2))  # The inverse Mills ratio.
    mean = deviation * (hazard - limit).clip(1e-6)
    variance = deviation**2 * (1 + limit * hazard - hazard**2).clip(0)
    return mean, variance


def _exponential_tail_overshoot(unclipped: Array, rails: Array, sides: Array) -> float:
    """The mean overshoot, if the samples' distribution goes on decaying beyond the rail as it does just inside.

    The overshoot is how far a clipped sample truly lies beyond the rail, the amplifier's limit. ``rails`` and ``sides``
    (1 upper, -1 lower) have one value for each clipped sample; each side is taken to have one rail.
    """
    median = np.median(unclipped)
    overshoots = []
    for side in np.unique(sides):
        rail_distance = side * (rails[sides == side][0] - median)
        on_rail = np.count_nonzero(sides == side)
        near_rail = np.count_nonzero(side * (unclipped - median) > (1 - TAIL_SHARE) * rail_distance)
        # In an exponential tail, (near_rail + on_rail) / on_rail = exp(width / decay length), and the decay length is
        # the mean overshoot. The 2 keeps it finite where no sample is near the rail.
        decay_length = TAIL_SHARE * rail_distance / np.log1p((near_rail + 2) / on_rail)
        overshoots += [decay_length] * on_rail
    return float(np.mean(overshoots))
