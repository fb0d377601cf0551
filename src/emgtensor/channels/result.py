"""What a detector returns."""

from dataclasses import dataclass

import numpy as np

from emgtensor.core.arrays import Array


@dataclass(frozen=True)
class BadChannels:
    """The outcome of a search for bad channels.

    Attributes:
        bad: Indexes of the flagged channels, from 0, rising.
        reasons: Why each was flagged, by index.
        scores: One finite number for each channel: its worst measure over that measure's limit. 1 or more is flagged.
        notes: Checks that could not run on this recording, and why.
    """

    bad: list[int]
    reasons: dict[int, str]
    scores: Array
    notes: tuple[str, ...] = ()


def flag(checks: dict[str, Array], notes: tuple[str, ...] = ()) -> BadChannels:
    """Combine checks whose limit is 1. The first that fails names the reason."""
    scores = np.nan_to_num(np.array(list(checks.values())), nan=0.0).clip(0, 1000)
    bad, names = np.flatnonzero(scores.max(axis=0) >= 1).tolist(), list(checks)
    return BadChannels(bad, {c: names[int(np.argmax(scores[:, c] >= 1))] for c in bad}, scores.max(axis=0), notes)
