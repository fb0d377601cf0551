"""Working through the blocks of a long recording on several cores."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

import numpy as np
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from emgtensor.core.arrays import Array

MAX_THREADS = 4  # Beyond this they wait for Python's lock, and each holds a block in memory.
Item = TypeVar("Item")
Result = TypeVar("Result")


class Block(NamedTuple):
    """``rows`` are read, ``core`` is the block's own part of them, and ``inner`` is that part within ``rows``."""

    rows: slice
    core: slice
    inner: slice


def padded_block(start: int, end: int, margin: int, samples: int) -> Block:
    """The block whose own rows are ``start:end``, read with up to ``margin`` more each side, of ``samples`` in all."""
    first = max(start - margin, 0)
    rows = slice(first, min(end + margin, samples))
    return Block(rows, core=slice(start, end), inner=slice(start - first, end - first))


def equal_blocks(samples: int, length: int, margin: int = 0) -> list[Block]:
    """Divide ``samples`` rows into equal blocks of about ``length``, each read with ``margin`` more rows each side."""
    count = max(1, round(samples / length))
    edges = np.linspace(0, samples, count + 1).astype(int).tolist()
    return [padded_block(edges[k], edges[k + 1], margin, samples) for k in range(count)]


def excerpt(data: Array, length: int, pieces: int) -> Array:
    """``pieces`` evenly spread pieces of ``length`` samples, end to end; or all of a recording no longer than that."""
    if len(data) <= pieces * length:
        return data
    starts = np.linspace(0, len(data) - length, pieces).astype(int)
    return np.concatenate([data[start : start + length] for start in starts])


def _available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def parallel_map(work: Callable[[Item], Result], items: Sequence[Item], label: str) -> Iterator[Result]:
    """``work`` of each item, computed in threads and yielded in order.

    A terminal shows the progress, under ``label``, of whatever takes more than two seconds.
    """
    if len(items) < 2:
        yield from map(work, items)
        return
    pool = ThreadPoolExecutor(min(_available_cores(), MAX_THREADS))
    try:
        # The threads already use the cores, so BLAS gets one thread in each.
        with threadpool_limits(1):
            yield from tqdm(pool.map(work, items), label, len(items), delay=2, disable=None, leave=False)
    finally:
        pool.shutdown(cancel_futures=True)
