"""Faults that show in one channel's samples alone: held values (dropouts), and saturation at a rail (clipping).

A coarse converter repeats values by chance, above all at rest. So a run of repeats counts only if it is improbable.
"""

from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array, true_runs

CERTAIN = 2.0  # The score of a fault that has no degree. The threshold is 1.

HELD_SECONDS = 0.005  # The shortest run of repeats that is looked at,
HELD_SAMPLES = 4  # and its least number of samples.
DROPOUT_SECONDS = 0.05  # The shortest run for which a channel is flagged,
DROPOUT_SAMPLES = 10  # and its least number of samples.
MOST_MISSING = 0.5  # A channel that misses this share of the rows is flagged too.
REST_SHARE = 0.1  # The lowest part of an envelope's range.

CONTEXT_SAMPLES = 40  # On each side of a run. They show how often values repeat at the present level of activity.
SMALL_PROBABILITY = 0.05  # One that may well give no repeat among those.
COMMON_PROBABILITY = 0.5  # In a channel that repeats this often, a run is no evidence.
FALSE_ALARMS = 1e-6  # In a recording, if samples were independent. They are not, hence the wide margin.

CLIPPED_SHARE = 0.002  # Of the samples, for a channel to be flagged,
CLIPPED_SAMPLES = 8  # and their least number.
FEWEST_AT_RAIL = 3  # Samples.
PILE_UP = 3  # A rail holds this many times the samples of a level just inside it,
INNER_LEVELS = 5  # on average over this many levels.
SENTINEL_GAP = 0.5  # An extreme this far from all else, as a share of the others' range, marks lost samples.


class FaultySamples(NamedTuple):
    """Indexes of one channel's samples. ``held`` ones are stuck at one value, as in a sample-and-hold."""

    held: Array
    at_upper_rail: Array
    at_lower_rail: Array

    @property
    def clipped(self) -> Array:
        """Those at either rail, in time order."""
        return np.sort(np.r_[self.at_upper_rail, self.at_lower_rail])


def repeats_previous(values: Array) -> Array:
    """Whether each sample equals the one before it."""
    return np.r_[False, values[1:] == values[:-1]]


def run_surprisal(event: Array, starts: Array, ends: Array, ignored: Array | None = None) -> Array:
    """Minus the log of the probability that ``event`` holds throughout each run, from how often it does elsewhere.

    ``event`` is true or false for each sample. The ``ignored`` samples do not count towards its frequency.

    Runs go from ``starts`` up to ``ends``, and samples are taken as independent. A run scores 0, no evidence, where the
    event is as common as not around it.
    """
    counted = np.ones(len(event), bool) if ignored is None else ~ignored
    events_before = np.r_[0, np.cumsum(event & counted)]
    samples_before = np.r_[0, np.cumsum(counted)]

    def frequency_around_runs(first: Array | int, last: Array | int) -> Array:
        """For each run, the event's frequency in the samples from ``first`` up to ``last`` that lie outside the run."""
        events = events_before[starts] - events_before[first] + events_before[last] - events_before[ends]
        samples = samples_before[starts] - samples_before[first] + samples_before[last] - samples_before[ends]
        return events / np.maximum(samples, 1)

    context_starts = np.maximum(starts - CONTEXT_SAMPLES, 0)
    context_ends = np.minimum(ends + CONTEXT_SAMPLES, len(event))
    local = frequency_around_runs(context_starts, context_ends)
    # So few samples cannot show a small probability. The whole recording can, unless its quiet parts make it large.
    overall = frequency_around_runs(0, len(event)).clip(1 / len(event), SMALL_PROBABILITY)
    probability = np.maximum(local, overall)
    return np.where(probability < COMMON_PROBABILITY, -(ends - starts) * np.log(probability), 0)


def beyond_chance(surprisal: Array, samples: int) -> Array:
    """Whether each run is too improbable to occur anywhere in so many samples. ``surprisal`` is -ln(probability)."""
    return surprisal > np.log(samples / FALSE_ALARMS)


def _shortest_dropout(rate: float) -> float:
    """The fewest samples stuck at one value that count as a dropout: 50 ms, and 10 at least."""
    return max(DROPOUT_SECONDS * rate, DROPOUT_SAMPLES)


def _forward_filled(values: Array) -> Array:
    """Each NaN replaced by the last value before it."""
    missing = np.isnan(values)
    if not missing.any():
        return values
    last_recorded = np.maximum.accumulate(np.where(missing, 0, np.arange(len(values))))
    return values[last_recorded]


def _at_rest(envelope: Array, starts: Array, ends: Array) -> Array:
    """Whether an envelope is near its floor in each run, and did not jump both into it and out of it.

    Such a run of one value is a resting muscle, and no dropout. ``starts`` is the index of each run's first repeat, and
    ``ends`` that after its last.
    """
    lowest, highest = np.nanpercentile(envelope, [2, 99])
    margin = REST_SHARE * (highest - lowest)
    near_floor = envelope[starts] <= max(lowest + margin, margin)
    # The held value first occurs at `starts - 1`, so this is the sample before it.
    before = envelope[np.maximum(starts - 2, 0)]
    after = envelope[np.minimum(ends, len(envelope) - 1)]
    jumps = np.minimum(before, after) - envelope[starts] > margin
    return near_floor & ~jumps


def _held_samples(values: Array, rate: float, is_envelope: bool) -> Array:
    """Whether each sample belongs to a run of one value that chance does not explain. A gap does not end a run.

    By chance, samples would repeat independently, as often as they do elsewhere in the channel. A run's surprisal is
    minus the log of its probability under that model. An envelope stays at one value while the muscle rests, so its
    runs near its floor do not count.
    """
    shortest = max(round(HELD_SECONDS * rate), HELD_SAMPLES)
    held = np.zeros(len(values), bool)
    repeated = repeats_previous(values)
    if np.count_nonzero(repeated) < shortest:
        return held

    filled = _forward_filled(values)
    starts, ends = true_runs(repeats_previous(filled))
    repeats_before = np.r_[0, np.cumsum(repeated)]
    repeats = repeats_before[ends] - repeats_before[starts]
    long_enough = repeats >= shortest
    starts = starts[long_enough]
    ends = ends[long_enough]
    repeats = repeats[long_enough]

    # Only the recorded repeats of a run are evidence, not its gaps.
    surprisal = run_surprisal(repeated, starts, ends, np.isnan(values)) * repeats / (ends - starts)
    improbable = beyond_chance(surprisal, len(values))
    if is_envelope:
        improbable &= ~_at_rest(filled, starts, ends)
    for start, end in zip(starts[improbable], ends[improbable], strict=True):
        # `start` is the first repeat; the value itself came one sample earlier.
        held[start - 1 : end] = True
    return held & ~np.isnan(values)


def _pile_at_maximum(values: Array) -> tuple[Array, bool]:
    """A mask of the samples that pile up at the highest value, if any do, and whether that value is a sentinel.

    A sentinel lies far from all other values. It marks lost samples, and is no rail.

    A rail is the amplifier's limit. A pile at one has 3 times the mean count of the five next lower values.
    """
    no_pile = np.zeros(len(values), bool), False
    maximum = np.fmax.reduce(values)
    at_maximum = values == maximum
    pile_size = np.count_nonzero(at_maximum)
    if pile_size < FEWEST_AT_RAIL:
        return no_pile
    levels, counts = np.unique(values[~at_maximum & ~np.isnan(values)], return_counts=True)
    if len(levels) < INNER_LEVELS:
        return no_pile
    is_sentinel = bool(maximum - levels[-1] > SENTINEL_GAP * (levels[-1] - levels[0]))
    if is_sentinel or pile_size >= PILE_UP * counts[-INNER_LEVELS:].mean():
        return at_maximum, is_sentinel
    return no_pile


def _is_rectified(values: Array) -> bool:
    """A rectified signal starts at zero and lies mostly near it. A converter's raw counts lie near the middle."""
    return bool(np.fmin.reduce(values) == 0 and np.nanmedian(values) < np.nanmax(values) / 4)


def find_faulty_samples(values: Array, rate: float, is_envelope: bool) -> FaultySamples:
    """The indexes of one channel's samples that are held (stuck at one value), or clipped at a rail (range limit).

    The floor of an envelope or a rectified signal is no rail. A long stay at a rail is a dropout: how far beyond it the
    signal went is lost. It counts as held, and so does a sentinel: a far-off value that marks lost samples.
    """
    values = np.ascontiguousarray(values)
    held = _held_samples(values, rate, is_envelope)
    rails = []
    # The upper rail, and then the lower.
    for sign in 1, -1:
        at_rail, is_sentinel = _pile_at_maximum(sign * values)
        is_floor = sign < 0 and (is_envelope or (not is_sentinel and _is_rectified(values)))
        if is_floor:
            at_rail[:] = False
        elif is_sentinel:
            held |= at_rail
            at_rail[:] = False
        elif at_rail.any():
            starts, ends = true_runs(at_rail)
            brief = ends - starts < _shortest_dropout(rate)
            at_rail[at_rail] = np.repeat(brief, ends - starts) | ~held[at_rail]
            held &= ~at_rail
        rails.append(np.flatnonzero(at_rail))
    return FaultySamples(np.flatnonzero(held), *rails)


def _channels_with_repeats(data: Array) -> Array:
    """The channels that repeat values at all, or their extremes. The rest need no closer look."""
    lowest = np.fmin.reduce(data, axis=0)
    highest = np.fmax.reduce(data, axis=0)
    repeats = np.count_nonzero(data[1:] == data[:-1], axis=0)
    at_extreme = np.maximum(np.count_nonzero(data == lowest, axis=0), np.count_nonzero(data == highest, axis=0))
    return np.flatnonzero((highest > lowest) & ((repeats >= HELD_SAMPLES) | (at_extreme >= FEWEST_AT_RAIL)))


def dropout_and_clipping_scores(data: Array, rate: float, is_envelope: bool) -> dict[str, Array]:
    """Each channel's score for ``"dropout"`` and for ``"clipping"``; 1 is the threshold.

    A dropout is 50 ms stuck at one value, or missing (NaN) over half the rows while other channels go on. Clipping is
    0.2 % of the samples piled up at the channel's extremes. ``data`` is samples x channels.
    """
    missing = np.isnan(data)
    missing_alone = missing.mean(axis=0) - missing.all(axis=1).mean()
    dropout = missing_alone / MOST_MISSING
    dropout[missing.all(axis=0)] = CERTAIN
    clipping = np.zeros(data.shape[1])
    for channel in _channels_with_repeats(data):
        faulty = find_faulty_samples(data[:, channel], rate, is_envelope)
        held = np.zeros(len(data), bool)
        held[faulty.held] = True
        starts, ends = true_runs(held[~missing[:, channel]])
        longest_run = (ends - starts).max(initial=0)
        dropout[channel] = max(dropout[channel], longest_run / _shortest_dropout(rate))
        clipping[channel] = len(faulty.clipped) / max(CLIPPED_SHARE * len(data), CLIPPED_SAMPLES)
    return {"dropout": dropout, "clipping": clipping}
