"""Working through a recording a few seconds and channels at a time, so that cost grows linearly with its size."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
from tqdm import tqdm

from emgtensor.completion.result import channel_means
from emgtensor.core.arrays import Array

SECONDS, MOST_CHANNELS, MARGIN = 4, 64, 200


def block_length(rate: float) -> int:
    return int(np.clip(SECONDS * rate, 4000, 16_000))


def learnable_spans(seen: Array, length: int) -> Iterator[tuple[int, int]]:
    """Blocks of about ``length`` samples, merged until every channel has enough observed samples to learn from."""
    edges = np.linspace(0, len(seen), max(1, round(len(seen) / length)) + 1).astype(int)
    counts = np.array([seen[start:end].sum(axis=0) for start, end in pairwise(edges)])
    total, start, held = counts.sum(axis=0), 0, np.zeros(seen.shape[1])
    enough = 0.25 * total / len(counts)
    for end, count in zip(edges[1:], counts, strict=True):
        held, total = held + count, total - count
        if end == len(seen) or ((held >= enough) & (total >= enough)).all():
            yield start, end
            start, held = end, held * 0


def in_blocks(fill: Callable[[Array], Array], data: Array, rate: float) -> Array:
    """Apply ``fill`` to each block that has gaps. A channel with fewer than two values gets only its mean."""
    seen, result = ~np.isnan(data), data.copy()
    varied = np.fmax.reduce(data, axis=0) > np.fmin.reduce(data, axis=0)
    if not varied.all():
        result[:, ~varied] = np.where(seen[:, ~varied], data[:, ~varied], channel_means(data)[:, ~varied])
    live = np.flatnonzero(varied)
    for group in np.array_split(live, -(-len(live) // MOST_CHANNELS)) if len(live) else []:
        spans = list(learnable_spans(seen[:, group], block_length(rate)))
        for start, end in tqdm(spans, "Filling", delay=2, disable=None, leave=False):  # Shown in a terminal only.
            if not (known := seen[start:end, group]).all():
                first = max(start - MARGIN, 0)
                filled = fill(data[first : end + MARGIN].take(group, axis=1))[start - first : end - first]
                result[start:end, group] = np.where(known, data[start:end, group], filled)
    return result


def by_movement(fill: Callable[[Array], Array], tensor: Array) -> Array:
    """Apply ``fill`` to samples x channels, or to each such slice of a tensor."""
    slices = np.moveaxis(tensor.reshape(*tensor.shape[:2], -1), 2, 0)
    means = channel_means(tensor).ravel()
    filled = [np.broadcast_to(means, each.shape) if np.isnan(each).all() else fill(each) for each in slices]
    return np.stack(filled, axis=2).reshape(tensor.shape) if len(filled) > 1 else filled[0].reshape(tensor.shape)
