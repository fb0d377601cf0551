"""Filling the gaps of a long recording where it lies, a block at a time and on several cores."""

import numpy as np

from emgtensor.completion import by_ar
from emgtensor.completion.api import fillers
from emgtensor.completion.blocks import MARGIN, block_length, learnable_spans
from emgtensor.completion.cross_validation import Gaps, sample_of, try_methods
from emgtensor.completion.gap_kinds import sort_gaps
from emgtensor.core.arrays import Array
from emgtensor.core.parallel import Block, padded_block, parallel_map

SEED = 0


def _blocks(missing: Array, rate: float) -> list[Block]:
    """Each edge moves to the nearby row with the fewest gaps, so that hardly a gap is filled by two models."""
    edges, reach = [0], block_length(rate) // 4
    for _, end in list(learnable_spans(~missing, block_length(rate)))[:-1]:
        gaps = missing[end - reach : end + reach].sum(axis=1)
        edges.append(end - reach + int(np.argmin(gaps * 2 * reach + np.abs(np.arange(len(gaps)) - reach))))
    edges.append(len(missing))
    found = [padded_block(edges[k], edges[k + 1], MARGIN, len(missing)) for k in range(len(edges) - 1)]
    return [part for part in found if missing[part.core].any()]


def fill_in_place(data: Array, channels: Array, rate: float, method: str, everything: bool) -> tuple[list[Gaps], Array]:
    """Fill the gaps of ``channels`` that can be recovered, or ``everything``.

    Returns the kinds of gap, and for each sample of those channels the number of its kind from 1, or 0.
    """
    missing = np.isnan(data).take(channels, axis=1)
    if not missing.any():
        return [], np.zeros(missing.shape, np.uint8)
    kinds, labels = sort_gaps(missing, rate)
    generator = np.random.default_rng(SEED)
    gaps = try_methods(sample_of(data, rate)[:, channels], rate, kinds, fillers(method, rate, generator), generator)
    if method == "drawn":
        gaps = [kind.as_drawn() for kind in gaps]
    used = np.array(["", *(kind.method if kind.recoverable or everything else "" for kind in gaps)])

    def fill(part: Block) -> None:
        generator = np.random.default_rng([SEED, part.core.start])
        gappy = data[part.rows].take(channels, axis=1)
        gappy[missing[part.rows]] = np.nan  # The margins may be filled already.
        methods = fillers(method, rate, generator) | {"drawn": lambda rows: by_ar.fill(rows, rate, generator, True)}
        for name in np.unique(used[np.flatnonzero(np.bincount(labels[part.core].ravel()))]):
            if name:
                rows, columns = np.nonzero((used == name)[labels[part.core]])
                data[rows + part.core.start, channels[columns]] = methods[name](gappy)[part.inner][rows, columns]

    list(parallel_map(fill, _blocks(missing, rate), "Filling gaps"))
    return gaps, labels
