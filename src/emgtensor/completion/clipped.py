"""Estimating clipped samples, which are known to lie beyond the rail."""

import numpy as np
from scipy.special import erfcx

from emgtensor.completion import by_ar
from emgtensor.core.arrays import Array

LATER_SECONDS, LATER_SAMPLES = 0.01, 3
BELOW_RAIL = 0.2  # The part of the way to the rail in which the samples show how fast the tail thins out.
CAUTION = 0.8  # A normal tail thins faster than that further out.
WIDENINGS = 1.1 ** np.arange(25)


def _overshoot(shortfall: Array, spread: float) -> tuple[Array, Array]:
    """Mean and variance of how far a normal variable passes a limit ``shortfall`` above its mean, if it does."""
    limit = shortfall / spread
    hazard = np.sqrt(2 / np.pi) / erfcx(limit.clip(-25) / np.sqrt(2))
    return spread * (hazard - limit).clip(1e-6), spread**2 * (1 + limit * hazard - hazard**2).clip(0)


def _usual_overshoot(sound: Array, rails: Array, sides: Array) -> float:
    """The mean overshoot, if the tail goes on thinning beyond the rail as it does just inside."""
    level, overshoots = np.median(sound), []
    for side in np.unique(sides):
        reach, count = side * (rails[sides == side][0] - level), np.count_nonzero(sides == side)
        inside = np.count_nonzero(side * (sound - level) > (1 - BELOW_RAIL) * reach)
        overshoots += [BELOW_RAIL * reach / np.log1p((inside + 2) / count)] * count
    return float(np.mean(overshoots))


def beyond_rail(window: Array, rails: Array, sides: Array, rate: float) -> tuple[Array, Array]:
    """The mean and variance of the clipped samples in the first column of ``window``, which has NaN at them.

    ``sides`` is 1 at the samples on an upper rail, -1 on a lower one and 0 elsewhere.
    """
    clipped, sound = sides != 0, ~np.isnan(window[:, 0])
    rails, sides = rails[clipped], sides[clipped]
    shortfall = sides * (rails - by_ar.fill(window, rate)[clipped, 0])
    # The same pattern a moment later is nearly as hard to predict, and its truth is known.
    tried, gappy = np.roll(clipped, max(round(LATER_SECONDS * rate), LATER_SAMPLES)) & sound, window.copy()
    gappy[tried, 0] = np.nan
    errors = (by_ar.fill(gappy, rate)[:, 0] - window[:, 0])[tried]
    spread = np.sqrt((errors @ errors + np.var(window[sound, 0]) / 4) / (len(errors) + 1)) + 1e-300
    # Where little can be predicted, the trial misses how much larger the errors are at the peaks.
    usual = CAUTION * _usual_overshoot(window[sound, 0], rails, sides)
    for widening in WIDENINGS:
        overshoot, variance = _overshoot(shortfall, widening * spread)
        if overshoot.mean() >= usual:
            break
    return rails + sides * overshoot, variance
