"""Whether two movements share a synergy, from their meetings at every plausible count."""

import math
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.synergies.principal_angles import ALPHA, MOST_NEGATIVE, WIDEST, Meeting, meetings
from emgtensor.synergies.subspace import Movement

STRONG = 0.015  # The p, averaged over the counts, at which a meeting at a further count is believed.
FEWEST_CHANNELS = 5  # With fewer, shuffling them can hardly give a p of 0.05.
FEWEST_REPETITIONS = 4  # For "none". With fewer, one half is a single repetition.


class Verdict(NamedTuple):
    """``tested`` is at ``further`` components beyond the counts. With no ``doubt``, it settles the matter."""

    tested: list[tuple[Meeting, Array]]
    further: int = 0
    doubt: str = ""


def _is_shared(tested: list[tuple[Meeting, Array]]) -> bool:
    return any(meeting.shared for meeting, _ in tested)


def _doubt(closest: Meeting, first: Movement, second: Movement, average: float) -> str:
    """Why the lack of a shared synergy is not established, and what would help; empty if it is."""
    pair = f"{closest.first} and {closest.second}"
    if closest.apart and min(len(first.moments), len(second.moments)) < FEWEST_REPETITIONS:
        return f"So few repetitions cannot rule sharing out. Record {FEWEST_REPETITIONS} or more of each movement."
    if closest.apart and average <= ALPHA:
        return (
            f"{pair} come closer than chance, but only in components too weak to count as synergies. "
            "Repetitions that vary more, in effort or posture, would help."
        )
    if closest.apart:
        return ""
    if closest.angle <= min(closest.limit, WIDEST) and closest.negative <= MOST_NEGATIVE:
        few = ", of which there are few" * (len(first.basis) < FEWEST_CHANNELS)
        return f"{pair} come close, but no closer than they do with shuffled channels{few}. More muscles would help."
    return f"{pair} lie about as far apart as repetitions of one movement do. More repetitions would help."


def judge(
    movements: dict[Hashable, Movement], pair: tuple[Hashable, Hashable], tolerance: float, orders: Array
) -> Verdict:
    first, second = (movements[name] for name in pair)
    at_count = meetings(movements, pair, tolerance, orders)
    if _is_shared(at_count):
        return Verdict(at_count)
    beyond = [
        meetings({name: own.with_more(further) for name, own in movements.items()}, pair, tolerance, orders)
        for further in range(1, max(len(first.plausible), len(second.plausible)))
    ]
    average = math.exp(np.mean([np.log(tested[0][0].p) for tested in beyond])) if beyond else 1.0
    if average <= max(STRONG / math.comb(len(movements), 2), 2 / len(orders)):
        for further, tested in enumerate(beyond, 1):
            if _is_shared(tested):
                return Verdict(tested, further)
    return Verdict(at_count, doubt=_doubt(at_count[0][0], first, second, average))
