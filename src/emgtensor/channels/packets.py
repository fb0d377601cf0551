"""Rows that hold no measurement on any channel: padding at the ends, and lost packets written as zeros or repeats."""

import numpy as np

from emgtensor.channels.waveform import beyond_chance, surprise
from emgtensor.core.arrays import Array, true_runs

SHORTEST_PADDING = 5  # Rows.
ENVELOPE_WITNESSES = 3  # One or two envelopes may well come to rest together.
INDEPENDENT = 4  # With this many channels, rows in which all repeat say little about how often one does.
UPSAMPLED = 1 / 3  # With this share of rows repeated singly, repeating is how the file was made.


def _on_all_channels(data: Array, channels: Array, repeats: bool) -> Array:
    """Which rows are zero, or repeat the row before, wherever they have a value."""
    rows = np.arange(int(repeats), len(data))
    for channel in channels:
        values = data[rows, channel]
        rows = rows[(values == (data[rows - 1, channel] if repeats else 0)) | np.isnan(values)]
    found = np.zeros(len(data), bool)
    found[rows] = ~np.isnan(data[rows][:, channels]).all(axis=1)
    return found


def unpadded_rows(data: Array) -> slice:
    """The rows between any rows of zeros at the two ends."""
    starts, ends = true_runs(_on_all_channels(data, np.arange(data.shape[1]), repeats=False))
    long = ends - starts >= SHORTEST_PADDING
    first = int(ends[0]) if len(starts) and long[0] and starts[0] == 0 else 0
    last = int(starts[-1]) if len(starts) and long[-1] and ends[-1] == len(data) else len(data)
    return slice(first, last) if last - first >= 2 else slice(0, len(data))


def _lost(data: Array, live: Array, envelope: bool, repeats: bool) -> Array:
    candidates = _on_all_channels(data, live, repeats)
    starts, ends = true_runs(candidates)
    if not len(starts) or (repeats and len(starts) > UPSAMPLED * len(data)):
        return np.zeros(len(data), bool)
    evidence, witnesses = np.zeros(len(starts)), np.zeros(len(starts))
    ignored = candidates if len(live) >= INDEPENDENT else None
    for channel in live:
        values = np.ascontiguousarray(data[:, channel])
        event = np.r_[False, values[1:] == values[:-1]] if repeats else values == 0
        own = surprise(event, starts, ends, ignored) * event[starts]
        if repeats:  # A channel stands still at its rail, or its floor, for a reason of its own.
            own *= (values[starts] > np.nanmin(values)) & (values[starts] < np.nanmax(values))
        evidence += own
        witnesses += own > 0
    enough = max(ENVELOPE_WITNESSES, len(live) / 2) if envelope else 2
    lost = beyond_chance(evidence, len(data)) & (witnesses >= enough)
    candidates[candidates] = np.repeat(lost, ends - starts)
    return candidates


def lost_rows(data: Array, envelope: bool) -> Array:
    """The rows at which all channels are zero, or repeat, where a coarse converter at rest cannot explain it."""
    live = np.flatnonzero(np.fmax.reduce(data, axis=0) > np.fmin.reduce(data, axis=0))
    if len(live) < 2:
        return np.zeros(len(data), bool)
    return _lost(data, live, envelope, repeats=False) | _lost(data, live, envelope, repeats=True)
