"""Whether two movements share a synergy, from their principal angles at every plausible number of synergies."""

import math
from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.synergies.principal_angles import (
    ALPHA,
    MAX_ANGLE,
    MAX_NEGATIVE,
    Candidate,
    Pair,
    PrincipalAngle,
    Subspaces,
    principal_angles,
)
from emgtensor.synergies.subspace import MovementSubspace

STRICT_ALPHA = 0.015  # For the geometric mean of p over the larger counts, where only those show sharing.
STRICT_MIN_EXCEEDANCES = 2  # The corrected level stays high enough for this many permutations to reach it.
MIN_CHANNELS = 5  # With fewer, permuting them can hardly give a p of 0.05.
MIN_REPETITIONS = 4  # For the answer "none". With fewer, one half is a single repetition.


class PairDecision(NamedTuple):
    """The outcome for one pair of movements."""

    candidates: list[Candidate]
    extra_components: int = 0
    """How many components beyond the preferred counts the candidates were found with."""
    advice: str = ""
    """Why the outcome is inconclusive, and what would help. It is empty for a conclusive one."""


def _any_shared(candidates: list[Candidate]) -> bool:
    return any(candidate.evidence.shared for candidate in candidates)


def _advice(smallest: PrincipalAngle, first: MovementSubspace, second: MovementSubspace, mean_p: float) -> str:
    """Why two movements' lack of a shared synergy is not established, and what would help; empty if it is established.

    ``smallest`` is their smallest principal angle at the preferred numbers of synergies. ``mean_p`` is the geometric
    mean of that angle's p-value at the larger plausible numbers, or 1 if there are none.
    """
    pair = f"{smallest.first} and {smallest.second}"
    if smallest.apart:
        if min(len(first.moments), len(second.moments)) < MIN_REPETITIONS:
            return f"So few repetitions cannot rule sharing out. Record {MIN_REPETITIONS} or more of each movement."
        if mean_p <= ALPHA:
            return (
                f"{pair} come closer than chance, but only in components too weak to count as synergies. "
                "Repetitions that vary more, in effort or posture, would help."
            )
        return ""
    if smallest.angle <= min(smallest.limit, MAX_ANGLE) and smallest.negative <= MAX_NEGATIVE:
        channels = "shuffled channels"
        if len(first.basis) < MIN_CHANNELS:
            channels += ", of which there are few"
        return f"{pair} come close, but no closer than they do with {channels}. More muscles would help."
    return f"{pair} lie about as far apart as repetitions of one movement do. More repetitions would help."


def decide_pair(subspaces: Subspaces, pair: Pair, tolerance: float, permutations: Array) -> PairDecision:
    """Test whether a pair of movements shares a synergy, by the principal angles between their subspaces.

    The test is made at each one's preferred number of synergies; failing that, at the larger plausible numbers and a
    stricter significance level. Angles within ``tolerance`` degrees are always small enough, and ``permutations`` of
    the channels give the p-values.
    """
    at_preferred_counts = principal_angles(subspaces, pair, tolerance, permutations)
    if _any_shared(at_preferred_counts):
        return PairDecision(at_preferred_counts)

    first, second = (subspaces[name] for name in pair)
    at_larger_counts = {}
    for extra in range(1, max(len(first.plausible_counts), len(second.plausible_counts))):
        enlarged = {name: subspace.with_extra_components(extra) for name, subspace in subspaces.items()}
        at_larger_counts[extra] = principal_angles(enlarged, pair, tolerance, permutations)

    log_p_values = [np.log(candidates[0].evidence.p) for candidates in at_larger_counts.values()]
    mean_p = math.exp(np.mean(log_p_values)) if log_p_values else 1.0
    corrected_alpha = max(STRICT_ALPHA / math.comb(len(subspaces), 2), STRICT_MIN_EXCEEDANCES / len(permutations))
    if mean_p <= corrected_alpha:
        for extra, candidates in at_larger_counts.items():
            if _any_shared(candidates):
                return PairDecision(candidates, extra)
    return PairDecision(at_preferred_counts, advice=_advice(at_preferred_counts[0].evidence, first, second, mean_p))
