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
    """The most memory that ``work`` has allocated at one time."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


class _Stop(Exception):
    """Ends a solver from within its callback."""


def race(solve: Callable[[Callable[..., None]], Any], reached: Callable[..., bool], limit: float) -> float:
    """Seconds until a solver's callback first sees the goal ``reached``; ``limit`` at most.

    ``solve`` runs the solver with the callback that it is given. The callback's own time does not count.
    """
    start = time.process_time()
    elapsed = limit

    def check(*state: Any) -> None:
        """Stop the solver at the goal or the limit, and otherwise take this check off the clock."""
        nonlocal start, elapsed
        now = time.process_time()
        if now - start > limit or reached(*state):
            elapsed = min(now - start, limit)
            raise _Stop
        start += time.process_time() - now

    try:
        solve(check)
    except _Stop:
        return elapsed
    return limit
