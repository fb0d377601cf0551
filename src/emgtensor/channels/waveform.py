"""Faults that show in one channel's samples alone: held values, and samples at a rail."""

from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array, true_runs

HELD_SECONDS, HELD_SAMPLES = 0.005, 4  # The shortest run of repeats that is looked at.
DROPOUT_SECONDS, DROPOUT_SAMPLES = 0.05, 10  # The shortest for which a channel is flagged.
CLIPPED_SHARE, CLIPPED_SAMPLES = 0.002, 8  # Likewise.
PILE, FEWEST_AT_RAIL, INNER_LEVELS = 3, 3, 5  # A rail holds this many times the samples of the levels just inside it.
APART = 0.5  # An extreme this far from all else, as a share of the others' range, marks lost samples: it is no rail.
REST = 0.1  # The lowest part of an envelope's range.


AROUND = 40  # Samples on each side, which show how often values repeat at the present level of activity.
UNSEEN = 0.05  # A chance that may well give no repeat among those.
COMMON = 0.5  # A channel that repeats this often is no witness.
FALSE_ALARMS = 1e-6  # In a recording, if samples were independent. They are not, hence the wide margin.


def surprise(event: Array, starts: Array, ends: Array, ignored: Array | None = None) -> Array:
    """Minus the log of the chance that ``event`` holds throughout each run, from how often it does elsewhere.

    The ``ignored`` samples do not count towards that.
    """
    counted = np.ones(len(event), bool) if ignored is None else ~ignored
    hits, tries = (np.r_[0, np.cumsum(each)] for each in (event & counted, counted))
    before, after = np.maximum(starts - AROUND, 0), np.minimum(ends + AROUND, len(event))

    def share(first: Array | int, last: Array | int) -> Array:
        outside = [total[starts] - total[first] + total[last] - total[ends] for total in (hits, tries)]
        return outside[0] / np.maximum(outside[1], 1)

    # So few samples cannot show a small chance. The whole recording can, unless its quiet parts make it large.
    chance = np.maximum(share(before, after), share(0, len(event)).clip(1 / len(event), UNSEEN))
    return np.where(chance < COMMON, -(ends - starts) * np.log(chance), 0)


def beyond_chance(evidence: Array, samples: int) -> Array:
    return evidence > np.log(samples / FALSE_ALARMS)


class Marks(NamedTuple):
    """Indexes of one channel's samples."""

    held: Array
    at_top: Array
    at_bottom: Array


def _carried_over_gaps(values: Array) -> Array:
    missing = np.isnan(values)
    return values[np.maximum.accumulate(np.where(missing, 0, np.arange(len(values))))] if missing.any() else values


def _at_rest(values: Array, starts: Array, ends: Array) -> Array:
    """Whether an envelope is near its floor in each run, and did not jump both into it and out of it."""
    lowest, highest = np.nanpercentile(values, [2, 99])
    near = REST * (highest - lowest)
    floor = lowest + near
    before, after = values[np.maximum(starts - 2, 0)], values[np.minimum(ends, len(values) - 1)]
    jumps = np.minimum(before, after) - values[starts] > near
    return (values[starts] <= max(floor, near)) & ~jumps


def _held(values: Array, rate: float, envelope: bool) -> Array:
    """Whether each sample belongs to a run of one value that chance does not explain."""
    shortest, held = max(round(HELD_SECONDS * rate), HELD_SAMPLES), np.zeros(len(values), bool)
    repeated = np.r_[False, values[1:] == values[:-1]]
    if np.count_nonzero(repeated) < shortest:
        return held
    carried = _carried_over_gaps(values)
    starts, ends = true_runs(np.r_[False, carried[1:] == carried[:-1]])
    counts = np.r_[0, np.cumsum(repeated)]
    repeats = counts[ends] - counts[starts]
    starts, ends, repeats = (each[repeats >= shortest] for each in (starts, ends, repeats))
    evidence = surprise(repeated, starts, ends, np.isnan(values)) * repeats / (ends - starts)
    unlikely = beyond_chance(evidence, len(values))
    if envelope:
        unlikely &= ~_at_rest(carried, starts, ends)
    for start, end in zip(starts[unlikely], ends[unlikely], strict=True):
        held[start - 1 : end] = True
    return held & ~np.isnan(values)


def _top(values: Array) -> tuple[Array, bool]:
    """The samples that pile up at the highest value, if any do, and whether it stands apart from all the others."""
    at_top = values == np.fmax.reduce(values)
    inside = values[~at_top & ~np.isnan(values)] if np.count_nonzero(at_top) >= FEWEST_AT_RAIL else []
    if not len(inside):
        return np.zeros(len(values), bool), False
    levels, counts = np.unique(inside, return_counts=True)
    if len(levels) < INNER_LEVELS:
        return np.zeros(len(values), bool), False
    apart = values[at_top][0] - levels[-1] > APART * (levels[-1] - levels[0])
    piled = np.count_nonzero(at_top) >= PILE * counts[-INNER_LEVELS:].mean()
    return at_top & (piled or apart), bool(apart)


def marks(values: Array, rate: float, envelope: bool) -> Marks:
    """An envelope's floor is no rail. A long stay at a rail is a dropout: how far beyond it the signal went is lost."""
    values = np.ascontiguousarray(values)
    held, rails = _held(values, rate, envelope), []
    for sign in 1, -1:
        at_rail, apart = _top(sign * values)
        if sign < 0 and (envelope or (not apart and np.fmin.reduce(values) == 0 and _is_rectified(values))):
            at_rail[:] = False
        elif apart:
            held, at_rail = held | at_rail, np.zeros(len(values), bool)
        elif at_rail.any():
            starts, ends = true_runs(at_rail)
            brief = ends - starts < max(DROPOUT_SECONDS * rate, DROPOUT_SAMPLES)
            at_rail[at_rail] = np.repeat(brief, ends - starts) | ~held[at_rail]
            held &= ~at_rail
        rails.append(np.flatnonzero(at_rail))
    return Marks(np.flatnonzero(held), *rails)


def _is_rectified(values: Array) -> bool:
    """Most of a rectified signal lies near zero, and most of a converter's raw counts near the middle."""
    return bool(np.nanmedian(values) < np.nanmax(values) / 4)


def suspects(data: Array) -> Array:
    """The channels that repeat values at all, or their extremes. The rest need no closer look."""
    lowest, highest = np.fmin.reduce(data, axis=0), np.fmax.reduce(data, axis=0)
    repeats = np.count_nonzero(data[1:] == data[:-1], axis=0)
    piles = np.maximum(np.count_nonzero(data == lowest, axis=0), np.count_nonzero(data == highest, axis=0))
    return np.flatnonzero((highest > lowest) & ((repeats >= HELD_SAMPLES) | (piles >= FEWEST_AT_RAIL)))


def scores(data: Array, rate: float, envelope: bool) -> dict[str, Array]:
    """For dropouts and for clipping, each channel's score; 1 is the limit. To miss over half the rows is a dropout."""
    missing = np.isnan(data)
    dropout = 2 * (missing.mean(axis=0) - missing.all(axis=1).mean())
    dropout[missing.all(axis=0)] = 2
    clipping = np.zeros(data.shape[1])
    for channel in suspects(data):
        found, held = marks(data[:, channel], rate, envelope), np.zeros(len(data), bool)
        held[found.held] = True
        starts, ends = true_runs(held[~missing[:, channel]])
        longest = (ends - starts).max(initial=0)
        dropout[channel] = max(dropout[channel], longest / max(DROPOUT_SECONDS * rate, DROPOUT_SAMPLES))
        clipped = len(found.at_top) + len(found.at_bottom)
        clipping[channel] = clipped / max(CLIPPED_SHARE * len(data), CLIPPED_SAMPLES)
    return {"dropout": dropout, "clipping": clipping}
