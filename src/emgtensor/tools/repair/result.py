"""What a repair returns, and the recording while it is being repaired."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from emgtensor.completion.cross_validation import Gaps
from emgtensor.core.arrays import Array
from emgtensor.core.layout import Layout
from emgtensor.core.recording import Recording

UNTREATED = "left as recorded"


class State(IntEnum):
    """What a sample of a repaired recording is. Only ``RECORDED`` ones are as they were read.

    Attributes:
        RECORDED: Unchanged. Its value is 0, so ``states != 0`` marks every other sample.
        FILLED: It was missing or in a lost packet, and has been imputed.
        REBUILT: Its channel is bad throughout, and has been interpolated from the rest of the grid.
        MISSING: It is NaN, because nothing predicts it.
        PLACEHOLDER: Nothing predicts it, but ``fill_all`` asked for a number. It carries no information.
        ESTIMATED: It was clipped, or in a dropout, burst or motion artefact, and has been replaced by an estimate.
        CLEANED: Mains hum, or a motion artefact that lasts throughout, has been subtracted from it.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> data = np.random.default_rng(0).normal(size=(2000, 2))
        >>> data[:, 1] += 3 * np.sin(2 * np.pi * 50 * np.arange(2000) / 1000)
        >>> result = et.repair(et.Recording(data, 1000, ["biceps", "triceps"], ["uV", "uV"]))
        >>> [et.State(state).name for state in result.states[0]]
        ['RECORDED', 'CLEANED']
    """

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

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> data = np.random.default_rng(0).normal(size=(2000, 2))
        >>> data[:, 1] += 3 * np.sin(2 * np.pi * 50 * np.arange(2000) / 1000)
        >>> result = et.repair(et.Recording(data, 1000, ["biceps", "triceps"], ["uV", "uV"]))
        >>> channel, start, end, kind, treatment, expected_error = result.faults[0]
        >>> print(channel, start, end, kind, treatment, expected_error < 0.1)
        1 0 2000 mains cleaned True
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

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> data = np.random.default_rng(0).normal(size=(2000, 2))
        >>> data[:, 1] = 0
        >>> result = et.repair(et.Recording(data, 1000, ["biceps", "triceps"], ["uV", "uV"]))
        >>> print(result.recording.bad, result.bad[1].kind)
        ('triceps',) flat
        >>> result.notes[-1]
        'Bad channels were left as recorded: rebuilding needs a layout and some good channels.'
    """

    recording: Recording
    states: Array
    faults: list[Fault]
    bad: dict[int, Fault]
    gaps: list[Gaps]
    notes: list[str]


@dataclass
class Workspace:
    """A recording under repair, without its padding. The steps change it in place.

    Attributes:
        data: Samples x channels.
        states: A ``State`` for each sample.
        rate: Sampling rate in Hz.
        layout: The electrode grid, if there is one.
        is_envelope: Whether the data are envelopes and not raw EMG.
        treatable: A mask of the channels that the user has neither marked bad nor asked to keep.
        draw: Whether estimates are random draws, which keep the amplitude, and not expected values.
        faults: The faults so far, but for those of the channels that are bad throughout.
        notes: What could not be checked or done, and why.
        untrusted: True at the samples that are faulty and not yet replaced.
    """

    data: Array
    states: Array
    rate: float
    layout: Layout | None
    is_envelope: bool
    treatable: Array
    draw: bool
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    untrusted: Array = field(init=False)

    def __post_init__(self) -> None:
        self.untrusted = np.zeros(self.data.shape, bool)

    @property
    def channel_count(self) -> int:
        return self.data.shape[1]

    def trusted(self, rows: slice, channels: Array | list[int]) -> Array:
        """A copy of those rows and channels, with NaN at the faulty samples."""
        values = self.data[rows].take(channels, axis=1)
        values[self.untrusted[rows].take(channels, axis=1)] = np.nan
        return values
