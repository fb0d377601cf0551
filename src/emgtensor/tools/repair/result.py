"""What a repair returns, and the recording while it is worked on."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from emgtensor.completion.cross_validation import Gaps
from emgtensor.core.arrays import Array
from emgtensor.core.layout import Layout
from emgtensor.core.recording import Recording

LEFT = "left as recorded"


class State(IntEnum):
    """What a sample of a repaired recording is. Only ``RECORDED`` ones are as they were read."""

    RECORDED = 0
    FILLED = 1
    REBUILT = 2
    MISSING = 3
    PLACEHOLDER = 4
    ESTIMATED = 5
    CLEANED = 6


class Fault(NamedTuple):
    """One fault, and what was done about it.

    Attributes:
        channel: An index from 0, or None for all channels.
        start: Its first sample, from 0.
        end: The sample after its last.
        kind: Such as ``"dropout"``, ``"clipping"``, ``"mains"`` or ``"lost packets"``.
        treatment: ``"estimated"``, ``"cleaned"``, ``"rebuilt"``, ``"filled"``, ``"left missing"``, ``"placeholder"``
            or ``"left as recorded"``.
        expected_error: The RMS error left from ``start`` to ``end``, as a share of the true RMS there; None if unknown.
    """

    channel: int | None
    start: int
    end: int
    kind: str
    treatment: str
    expected_error: float | None = None


@dataclass(frozen=True)
class Repair:
    """A repaired recording, and the account of its repair.

    Attributes:
        recording: The repaired recording.
        states: Samples x channels: a ``State`` for each sample, which is 0 where it is as recorded.
        faults: Every fault, in time order. Gaps that were missing already are under ``gaps``.
        bad: The fault of each channel that is bad throughout, by index.
        gaps: Each kind of gap, with its method and the error to expect.
        notes: What could not be checked or done, and why.
    """

    recording: Recording
    states: Array
    faults: list[Fault]
    bad: dict[int, Fault]
    gaps: list[Gaps]
    notes: list[str]


@dataclass
class Work:
    """The steps of a repair change ``data`` and ``states`` in place. Only the ``free`` channels may be treated."""

    data: Array
    states: Array
    rate: float
    layout: Layout | None
    envelope: bool
    free: Array
    draw: bool
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    untrusted: Array = field(init=False)
    """True at the samples that are faulty and not yet mended."""

    def __post_init__(self) -> None:
        self.untrusted = np.zeros(self.data.shape, bool)

    def trusted(self, rows: slice, channels: Array | list[int]) -> Array:
        """A copy, with NaN at the faulty samples."""
        values = self.data[rows].take(channels, axis=1)
        values[self.untrusted[rows].take(channels, axis=1)] = np.nan
        return values
