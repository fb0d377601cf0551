"""A recording: its samples, and what is known about them."""

from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from emgtensor.core.arrays import Array, as_signal
from emgtensor.core.layout import Layout

if TYPE_CHECKING:
    import mne
    import pandas as pd


class Event(NamedTuple):
    """A marker or comment. ``onset`` is in seconds from the first sample, and ``duration`` is 0 for a moment."""

    onset: float
    duration: float
    text: str


class Signal(NamedTuple):
    """A channel that is no EMG, such as a force or a trigger, at its own rate. It starts with the recording."""

    name: str
    unit: str
    rate: float
    data: Array


@dataclass(frozen=True, eq=False)
class Recording:
    """EMG at one sampling rate, and what came with it.

    Attributes:
        data: Samples x channels, with NaN where missing.
        rate: Samples a second.
        channels: A name for each channel.
        units: A unit for each channel; empty where the file gives none.
        layout: The electrode grid, where the file names a known one.
        notes: What the reader left out or had to assume.
        events: Markers and comments.
        start: When the first sample was taken, if the file says.
        others: The file's other channels.
        bad: Names of the channels that a BIDS sidecar or MNE marks as bad. ``repair`` rebuilds them.
    """

    data: Array
    rate: float
    channels: list[str]
    units: list[str]
    layout: Layout | None = None
    notes: tuple[str, ...] = ()
    events: tuple[Event, ...] = ()
    start: datetime | None = None
    others: tuple[Signal, ...] = ()
    bad: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if type(self.data) is not np.ndarray:
            object.__setattr__(self, "data", as_signal(self.data))
        object.__setattr__(self, "events", tuple(Event(*event) for event in self.events))
        object.__setattr__(self, "others", tuple(Signal(*other) for other in self.others))

    @classmethod
    def from_mne(cls, raw: "mne.io.BaseRaw") -> "Recording":
        """The EMG channels of an MNE recording, in volts, with its annotations, bad channels and other channels."""
        from emgtensor.core.mne_exchange import from_mne

        return from_mne(raw)

    def to_mne(self) -> "mne.io.RawArray":
        """In volts, as MNE expects. Gaps stay NaN, and are annotated as ``BAD_missing``."""
        from emgtensor.core.mne_exchange import to_mne

        return to_mne(self)

    def to_dataframe(self) -> "pd.DataFrame":
        """A copy of the EMG, with a column for each channel and the time in seconds as its index."""
        import pandas as pd

        time = pd.Index(np.arange(len(self.data)) / self.rate, name="time")
        return pd.DataFrame(self.data, time, self.channels, copy=True)
