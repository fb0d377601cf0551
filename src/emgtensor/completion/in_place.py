"""Filling the gaps of a long recording where it lies, a block at a time and on several cores."""

from itertools import pairwise

import numpy as np

from emgtensor.completion import by_ar
from emgtensor.completion.api import fillers_for
from emgtensor.completion.blocks import MARGIN_SAMPLES, block_length, block_spans
from emgtensor.completion.cross_validation import Gaps, cross_validate, excerpt
from emgtensor.completion.gap_kinds import classify_gaps
from emgtensor.core.arrays import Array
from emgtensor.core.parallel import Block, padded_block, parallel_map

SEED = 0
UNFILLED = ""  # In place of a method's name.


def fill_in_place(data: Array, channels: Array, rate: float, method: str, everything: bool) -> tuple[list[Gaps], Array]:
    """Fill the gaps (NaN) of these ``channels`` (indexes) in ``data``, samples x channels, by a ``fill_gaps`` method.

    Kinds of gap that cross-validation finds unrecoverable stay NaN, unless ``everything`` is set. Returns the kinds of
    gap, and for each sample of those channels the number of its kind from 1, or 0 where it was observed.
    """
    missing = np.isnan(data).take(channels, axis=1)
    if not missing.any():
        return [], np.zeros(missing.shape, np.uint8)
    kinds, labels = classify_gaps(missing, rate)
    generator = np.random.default_rng(SEED)
    candidates = fillers_for(method, rate, generator)
    gaps_by_kind = cross_validate(excerpt(data, rate)[:, channels], rate, kinds, candidates, generator)
    if method == "drawn":
        gaps_by_kind = [gaps.as_drawn() for gaps in gaps_by_kind]
    method_by_kind = [gaps.method if gaps.recoverable or everything else UNFILLED for gaps in gaps_by_kind]
    method_by_label = np.array([UNFILLED, *method_by_kind])

    def fill_block(block: Block) -> None:
        """Fill the block's own rows (``core``), from those and their margins (``rows``); ``inner`` drops the margins.

        Each block has its own seed and reads only observed samples, so the blocks' order does not matter.
        """
        generator = np.random.default_rng([SEED, block.core.start])
        fillers = fillers_for(method, rate, generator)
        fillers["drawn"] = lambda values: by_ar.fill(values, rate, generator, draw=True)
        gappy = data[block.rows].take(channels, axis=1)
        gappy[missing[block.rows]] = np.nan  # The margins may be filled already.
        block_labels = labels[block.core]
        labels_present = np.flatnonzero(np.bincount(block_labels.ravel()))
        for name in np.unique(method_by_label[labels_present]):
            if name != UNFILLED:
                rows, columns = np.nonzero((method_by_label == name)[block_labels])
                filled = fillers[name](gappy)[block.inner]
                data[rows + block.core.start, channels[columns]] = filled[rows, columns]

    list(parallel_map(fill_block, _blocks_with_gaps(missing, rate), "Filling gaps"))
    return gaps_by_kind, labels


def _blocks_with_gaps(missing: Array, rate: float) -> list[Block]:
    """The blocks of a few seconds, with margins of context, whose own rows have gaps in the mask ``missing``.

    Each block gets a model of its own. So each edge moves to the nearby row with the fewest missing channels, and
    hardly a gap is split between two models.
    """
    max_shift = block_length(rate) // 4
    edges = [0]
    for _, end in list(block_spans(~missing, block_length(rate)))[:-1]:
        missing_per_row = missing[end - max_shift : end + max_shift].sum(axis=1)
        shifts = np.abs(np.arange(len(missing_per_row)) - max_shift)
        costs = missing_per_row * 2 * max_shift + shifts  # The shift only breaks ties.
        edges.append(end - max_shift + int(np.argmin(costs)))
    edges.append(len(missing))
    blocks = [padded_block(start, end, MARGIN_SAMPLES, len(missing)) for start, end in pairwise(edges)]
    return [block for block in blocks if missing[block.core].any()]
