"""Working through a recording a few seconds and channels at a time, so that cost grows linearly with its size."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
from tqdm import tqdm

from emgtensor.completion.result import channel_means
from emgtensor.core.arrays import Array

BLOCK_SECONDS = 4
MIN_BLOCK_SAMPLES = 4000
MAX_BLOCK_SAMPLES = 16_000
MAX_BLOCK_CHANNELS = 64
MARGIN_SAMPLES = 200  # Of context, on each side of a block.
MIN_OBSERVED_SHARE = 0.25  # Of the observed samples that a channel has in its average block.

Filler = Callable[[Array], Array]  # From samples x channels with NaN in the gaps, to an estimate of every sample.


def block_length(rate: float) -> int:
    """The samples in a block, the part of a recording that one model is fitted to: a few seconds, within limits."""
    return int(np.clip(BLOCK_SECONDS * rate, MIN_BLOCK_SAMPLES, MAX_BLOCK_SAMPLES))


def block_spans(observed: Array, length: int) -> Iterator[tuple[int, int]]:
    """Start and end of blocks of about ``length`` samples, merged until every channel has enough to fit a model to.

    ``observed`` is a mask of samples x channels, and ends are exclusive. Enough is ``MIN_OBSERVED_SHARE`` of the
    channel's observed samples in an average block, both in this block and in what is left after it.
    """
    samples, channels = observed.shape
    edges = np.linspace(0, samples, max(1, round(samples / length)) + 1).astype(int)
    counts = np.array([observed[start:end].sum(axis=0) for start, end in pairwise(edges)])
    remaining = counts.sum(axis=0)
    required = MIN_OBSERVED_SHARE * remaining / len(counts)
    start = 0
    collected = np.zeros(channels)
    for end, count in zip(edges[1:], counts, strict=True):
        collected = collected + count
        remaining = remaining - count
        if end == samples or ((collected >= required) & (remaining >= required)).all():
            yield start, end
            start = end
            collected = np.zeros(channels)


def fill_in_blocks(fill: Filler, data: Array, rate: float) -> Array:
    """A copy of ``data`` (samples x channels) with its gaps (NaN) filled by ``fill``, a few seconds at a time.

    ``fill`` gets a block with a margin of context on each side, and returns an estimate of the same shape. A channel
    with fewer than two distinct values gets only its mean.
    """
    observed = ~np.isnan(data)
    result = data.copy()
    varies = np.fmax.reduce(data, axis=0) > np.fmin.reduce(data, axis=0)
    if not varies.all():
        constant = ~varies
        result[:, constant] = np.where(observed[:, constant], data[:, constant], channel_means(data)[:, constant])
    channels = np.flatnonzero(varies)
    if not len(channels):
        return result
    for group in np.array_split(channels, math.ceil(len(channels) / MAX_BLOCK_CHANNELS)):
        spans = list(block_spans(observed[:, group], block_length(rate)))
        for start, end in tqdm(spans, "Filling", delay=2, disable=None, leave=False):  # Shown in a terminal only.
            block_observed = observed[start:end, group]
            if block_observed.all():
                continue
            padded_start = max(start - MARGIN_SAMPLES, 0)
            padded = data[padded_start : end + MARGIN_SAMPLES].take(group, axis=1)
            filled = fill(padded)[start - padded_start : end - padded_start]
            result[start:end, group] = np.where(block_observed, data[start:end, group], filled)
    return result


def fill_by_movement(fill: Filler, tensor: Array) -> Array:
    """Apply ``fill`` to each movement of a time x channel x movement tensor, or to one samples x channels matrix.

    Gaps are NaN. A movement with no observed sample gets the whole tensor's channel means.
    """
    movements = np.moveaxis(tensor.reshape(*tensor.shape[:2], -1), 2, 0)
    means = channel_means(tensor).ravel()
    filled = [np.broadcast_to(means, data.shape) if np.isnan(data).all() else fill(data) for data in movements]
    if len(filled) == 1:
        return filled[0].reshape(tensor.shape)
    return np.stack(filled, axis=2).reshape(tensor.shape)
