"""Rows that hold no measurement on any channel: padding at the ends, and lost packets written as zeros or repeats."""

import numpy as np

from emgtensor.channels.waveform import beyond_chance, repeats_previous, run_surprisal
from emgtensor.core.arrays import Array, true_runs

SHORTEST_PADDING = 5  # Rows.
FEWEST_CHANNELS = 2  # That must give evidence of a lost packet.
FEWEST_ENVELOPES = 3  # Likewise. One or two envelopes may well come to rest together.
INDEPENDENT_CHANNELS = 4  # With this many, rows in which all repeat say little about how often one does.
UPSAMPLED_SHARE = 1 / 3  # With this share of rows repeated singly, repeating is how the file was made.


def _blank_rows(data: Array, channels: Array, repeats: bool) -> Array:
    """A mask of the rows that are zero, or with ``repeats`` equal the row before, wherever they have a value.

    Only the columns ``channels`` are looked at. A row in which all of them are missing (NaN) is not blank.
    """
    rows = np.arange(1 if repeats else 0, len(data))
    for channel in channels:  # Few rows outlast the first channel, so this is quicker than comparing all.
        values = data[rows, channel]
        blank_values = data[rows - 1, channel] if repeats else 0
        rows = rows[(values == blank_values) | np.isnan(values)]
    blank = np.zeros(len(data), bool)
    blank[rows] = ~np.isnan(data[rows][:, channels]).all(axis=1)
    return blank


def unpadded_rows(data: Array) -> slice:
    """The rows between any rows of zeros at the two ends; all rows, if fewer than two would be left."""
    starts, ends = true_runs(_blank_rows(data, np.arange(data.shape[1]), repeats=False))
    long_enough = ends - starts >= SHORTEST_PADDING
    starts = starts[long_enough]
    ends = ends[long_enough]
    first = int(ends[0]) if 0 in starts else 0
    last = int(starts[-1]) if len(data) in ends else len(data)
    if last - first < 2:
        return slice(0, len(data))
    return slice(first, last)


def _improbable_blank_rows(data: Array, channels: Array, is_envelope: bool, repeats: bool) -> Array:
    """A mask of the rows in runs of zeros, or of ``repeats``, that chance does not explain on all ``channels`` at once.

    Such a run is a lost packet. Its surprisal (minus the log of its probability) is summed over the channels, and
    enough of them must contribute. No row is marked in a file that was upsampled by repeating rows.
    """
    blank = _blank_rows(data, channels, repeats)
    starts, ends = true_runs(blank)
    is_upsampled = repeats and len(starts) > UPSAMPLED_SHARE * len(data)
    if not len(starts) or is_upsampled:
        return np.zeros(len(data), bool)

    ignored = blank if len(channels) >= INDEPENDENT_CHANNELS else None
    total_surprisal = np.zeros(len(starts))
    channels_with_evidence = np.zeros(len(starts))
    for channel in channels:
        values = np.ascontiguousarray(data[:, channel])
        event = repeats_previous(values) if repeats else values == 0
        is_evidence = event[starts]
        if repeats:  # A channel stands still at its rail, or its floor, without any packet being lost.
            is_evidence &= (values[starts] > np.nanmin(values)) & (values[starts] < np.nanmax(values))
        surprisal = np.where(is_evidence, run_surprisal(event, starts, ends, ignored), 0)
        total_surprisal += surprisal
        channels_with_evidence += surprisal > 0

    fewest = max(FEWEST_ENVELOPES, len(channels) / 2) if is_envelope else FEWEST_CHANNELS
    run_is_lost = beyond_chance(total_surprisal, len(data)) & (channels_with_evidence >= fewest)
    lost = np.zeros(len(data), bool)
    lost[blank] = np.repeat(run_is_lost, ends - starts)
    return lost


def lost_rows(data: Array, is_envelope: bool) -> Array:
    """A mask of lost packets: rows at which all channels are zero, or repeat, beyond what coarse quantisation explains.

    Constant channels are no evidence, so no row is marked unless two channels vary.
    """
    varying = np.flatnonzero(np.fmax.reduce(data, axis=0) > np.fmin.reduce(data, axis=0))
    if len(varying) < FEWEST_CHANNELS:
        return np.zeros(len(data), bool)
    zeroed = _improbable_blank_rows(data, varying, is_envelope, repeats=False)
    repeated = _improbable_blank_rows(data, varying, is_envelope, repeats=True)
    return zeroed | repeated
