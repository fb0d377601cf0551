"""Faults that show in one channel's samples alone. Each check scores every channel; 1 is its limit."""

import numpy as np

from emgtensor.arrays import Array, runs

DROPOUT_SECONDS, DROPOUT_SAMPLES = 0.05, 10
CLIPPED_SHARE, CLIPPED_SAMPLES = 0.002, 8
FEW_LEVELS = 16


def dropouts(data: Array, rate: float) -> Array:
    """The longest stretch at one value while most other channels move; or, over half of the samples missing."""
    still = data[1:] == data[:-1]
    limit = max(DROPOUT_SECONDS * rate, DROPOUT_SAMPLES)
    scores = 2 * np.isnan(data).mean(axis=0) - np.isnan(data).all(axis=1).mean() * 2
    suspects = np.flatnonzero(still.sum(axis=0) >= limit / 2)
    if len(suspects):
        working = np.flatnonzero(~(still | np.isnan(data[1:]) | np.isnan(data[:-1])).all(axis=0))
        paused = still[:, working].sum(axis=1) > max(len(working) / 2, 1)
        for channel in suspects:
            held = data[:, channel]
            held = _carry_over_gaps(held) if np.isnan(held).any() else held
            starts, ends = runs((held[1:] == held[:-1]) & ~paused)
            if not len(starts):
                continue
            lengths = np.diff(np.concatenate([[0], still[:, channel].cumsum()])[[starts, ends]], axis=0)[0]
            # A coarse converter repeats values at rest, in runs of all lengths. A dropout stands apart from those.
            usual = np.median(lengths) if len(lengths) > 20 else 0
            # An extreme that is held again and again is an amplifier's rail or an envelope's floor.
            value = held[starts[np.argmax(lengths)]]
            rail = value in (np.nanmin(held), np.nanmax(held)) and np.sum(held[starts] == value) >= 5
            scores[channel] = max(scores[channel], 0 if rail else (lengths.max() + 1) / max(limit, 25 * usual))
    return scores


def _carry_over_gaps(values: Array) -> Array:
    return values[np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(len(values))))]


def clipping(data: Array, lowest: Array, highest: Array) -> Array:
    """How many samples sit exactly at a channel's extremes. An envelope's floor does not count."""
    at_top, at_bottom = (data == highest).sum(axis=0), (data == lowest).sum(axis=0)
    signed = (lowest < 0) | (at_top > 1)
    scores = (at_top + at_bottom * signed) / max(CLIPPED_SHARE * len(data), CLIPPED_SAMPLES)
    for channel in np.flatnonzero(scores >= 1):
        levels, counts = np.unique(data[~np.isnan(data[:, channel]), channel], return_counts=True)
        piled_up = len(levels) > 2 and max(counts[0] / counts[1], counts[-1] / counts[-2]) > 3
        if len(levels) < FEW_LEVELS and not piled_up:
            scores[channel] = 0
    return scores
