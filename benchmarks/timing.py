"""Clocks for the benchmarks. They count processor time, so other work on the machine matters little."""

import time
import tracemalloc
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

Rows: TypeAlias = Iterator[tuple[str, str, str]]


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The least seconds of ``repeats`` runs, and the result."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    return min(seconds), result


def peak_megabytes(work: Callable[[], Any]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


class _Stop(Exception):
    pass


def race(solve: Callable[[Callable[..., None]], Any], reached: Callable[..., bool], limit: float) -> float:
    """Seconds until a solver's callback first sees the goal ``reached``, without the checks' own time; else
    ``limit``."""
    start, spent = time.process_time(), limit

    def check(*state: Any) -> None:
        nonlocal start, spent
        now = time.process_time()
        if now - start > limit or reached(*state):
            spent = min(now - start, limit)
            raise _Stop
        start += time.process_time() - now

    try:
        solve(check)
    except _Stop:
        return spent
    return limit
