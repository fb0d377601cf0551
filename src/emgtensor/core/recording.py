"""A recording: its samples, what is known about them, and its exchange with MNE, which is an optional extra."""

import re
import warnings
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from emgtensor.core.arrays import Array, as_signal, true_spans
from emgtensor.core.errors import InputError
from emgtensor.core.layout import Layout
from emgtensor.core.units import in_volts

if TYPE_CHECKING:
    import mne
    import pandas as pd

GAP_ANNOTATION = "BAD_missing"
MNE_VOLTAGE_TYPES = ("emg", "eeg", "ecg", "eog", "bio")


class Event(NamedTuple):
    """A marker or comment in a recording, such as a heel strike.

    Attributes:
        onset: Seconds from the first sample.
        duration: Seconds; 0 for a moment.
        text: The label or comment.

    Examples:
        >>> import emgtensor as et
        >>> et.Event(1.5, 0.0, "heel strike")
        Event(onset=1.5, duration=0.0, text='heel strike')
    """

    onset: float
    duration: float
    text: str


class Signal(NamedTuple):
    """A channel that is not EMG, such as a force or a trigger. It starts with the recording.

    Attributes:
        name: The channel's name.
        unit: Its unit; empty where the file gives none.
        rate: Its own sampling rate in Hz, which may differ from the EMG's.
        data: Its samples, in one dimension.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> force = et.Signal("force", "N", 100.0, np.zeros(250))
        >>> len(force.data) / force.rate
        2.5
    """

    name: str
    unit: str
    rate: float
    data: Array


@dataclass(frozen=True, eq=False)
class Recording:
    """EMG at one sampling rate, and what came with it.

    Attributes:
        data: Samples x channels, with NaN where missing.
        rate: The sampling rate in Hz.
        channels: A name for each channel.
        units: A unit for each channel; empty where the file gives none.
        layout: The electrode grid, where the file names a known one.
        notes: What the reader left out or had to assume.
        events: Markers and comments.
        start: When the first sample was taken, if the file says.
        others: The file's channels that are not EMG.
        bad: Names of the channels that a BIDS sidecar or MNE marks as bad. ``repair`` rebuilds them.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> recording = et.Recording(np.zeros((2000, 2)), 1000.0, ["biceps", "triceps"], ["mV", "mV"])
        >>> len(recording.data) / recording.rate
        2.0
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
        """Turn array-like data into samples x channels, and plain tuples into ``Event`` and ``Signal``."""
        if type(self.data) is not np.ndarray:
            object.__setattr__(self, "data", as_signal(self.data))
        object.__setattr__(self, "events", tuple(Event(*event) for event in self.events))
        object.__setattr__(self, "others", tuple(Signal(*other) for other in self.others))

    @classmethod
    def from_mne(cls, raw: "mne.io.BaseRaw") -> "Recording":
        """Take the EMG of an MNE recording, with its annotations, bad channels and other channels.

        Args:
            raw: MNE's continuous data. The EMG is its channels of type ``emg``; failing that, those with EMG in their
                name; failing that, with a warning, those of type ``eeg``.

        Returns:
            The recording in volts. Samples that are annotated as ``BAD_missing`` are NaN.

        Raises:
            InputError: If ``raw`` is not continuous data, or has no channel that could be EMG.

        Examples:
            >>> import mne
            >>> import numpy as np
            >>> import emgtensor as et
            >>> info = mne.create_info(["biceps", "force"], 1000.0, ["emg", "misc"])
            >>> recording = et.Recording.from_mne(mne.io.RawArray(np.zeros((2, 500)), info, verbose="error"))
            >>> recording.channels, recording.units, recording.others[0].name
            (['biceps'], ['V'], 'force')
        """
        if not hasattr(raw, "annotations") or not hasattr(raw, "first_time"):
            raise InputError(f"This needs MNE's continuous data, a Raw, and not a {type(raw).__name__}.")
        names = list(raw.ch_names)
        types = raw.get_channel_types()
        rate = float(raw.info["sfreq"])
        emg_rows = _emg_rows(names, types)
        values, events = _values_and_events(raw, emg_rows)
        others = [
            Signal(name, "V" if types[row] in MNE_VOLTAGE_TYPES else "", rate, values[row].copy())
            for row, name in enumerate(names)
            if row not in emg_rows
        ]
        channels = [names[row] for row in emg_rows]
        measurement_date = raw.info["meas_date"]
        return Recording(
            np.ascontiguousarray(values[emg_rows].T),
            rate,
            channels,
            ["V"] * len(channels),
            events=tuple(events),
            start=measurement_date + timedelta(seconds=raw.first_time) if measurement_date else None,
            others=tuple(others),
            bad=tuple(name for name in channels if name in raw.info["bads"]),
        )

    def to_mne(self) -> "mne.io.RawArray":
        """Convert to MNE's continuous data.

        Returns:
            The EMG in volts, as MNE expects, with the events and bad channels. Gaps stay NaN, and are annotated as
            ``BAD_missing``. Other channels come as type ``misc`` if they have the EMG's sampling rate and length, and
            are otherwise left out with a warning.

        Raises:
            ImportError: If MNE is not installed.

        Examples:
            >>> import numpy as np
            >>> import emgtensor as et
            >>> raw = et.Recording(np.full((500, 1), 2.0), 1000.0, ["biceps"], ["mV"]).to_mne()
            >>> raw.get_channel_types(), float(raw.get_data()[0, 0])
            (['emg'], 0.002)
        """
        try:
            import mne
        except ImportError:
            raise ImportError("This needs MNE. Install it with: pip install mne") from None

        scales = [in_volts(unit) for unit in self.units]
        if None in scales:
            warnings.warn("Some channels have no unit of voltage. MNE takes their values for volts.", stacklevel=2)
        volts = self.data * [scale or 1 for scale in scales]
        others = _others_for_mne(self)
        names = [*self.channels, *(other.name for other in others)]
        info = mne.create_info(names, self.rate, ["emg"] * len(scales) + ["misc"] * len(others))
        raw = mne.io.RawArray(np.vstack([volts.T, *(other.data for other in others)]), info, verbose="error")
        raw.info["bads"] = list(self.bad)
        if start := self.start:
            raw.set_meas_date(start.astimezone(UTC) if start.tzinfo else start.replace(tzinfo=UTC))
        if annotations := _annotations(self, raw.ch_names):
            onsets, durations, texts, channels = map(list, zip(*annotations, strict=True))
            raw.set_annotations(mne.Annotations(onsets, durations, texts, ch_names=channels))
        return raw

    def to_dataframe(self) -> "pd.DataFrame":
        """Convert the EMG to a pandas table.

        Returns:
            A copy of the EMG, with a column for each channel and the time in seconds as its index.

        Examples:
            >>> import numpy as np
            >>> import emgtensor as et
            >>> table = et.Recording(np.zeros((3, 2)), 1000.0, ["biceps", "triceps"], ["mV", "mV"]).to_dataframe()
            >>> table.columns.tolist(), table.index.tolist()
            (['biceps', 'triceps'], [0.0, 0.001, 0.002])
        """
        import pandas as pd

        time = pd.Index(np.arange(len(self.data)) / self.rate, name="time")
        return pd.DataFrame(self.data, time, self.channels, copy=True)


def _emg_rows(names: list[str], types: list[str]) -> list[int]:
    """Which of MNE's channels are EMG. It takes every channel of an EDF file for EEG, so names may have to decide."""
    if by_type := [row for row, kind in enumerate(types) if kind == "emg"]:
        return by_type
    named_emg = [row for row, name in enumerate(names) if re.search("emg", name, re.IGNORECASE)]
    if by_name := [row for row in named_emg if types[row] != "stim"]:
        return by_name
    if eeg_rows := [row for row, kind in enumerate(types) if kind == "eeg"]:
        warnings.warn("No channel has the type 'emg', so those of type 'eeg' are taken.", stacklevel=3)
        return eeg_rows
    raise InputError("No channel has the type 'emg'. Set it with raw.set_channel_types.")


def _values_and_events(raw: "mne.io.BaseRaw", emg_rows: list[int]) -> tuple[Array, list[Event]]:
    """MNE's channels x samples with NaN in the annotated gaps, and its other annotations as events."""
    rate = float(raw.info["sfreq"])
    values = raw.get_data()
    events = []
    for annotation in raw.annotations:
        onset = float(annotation["onset"] - raw.first_time)
        duration = float(annotation["duration"])
        if annotation["description"] == GAP_ANNOTATION:
            rows = [raw.ch_names.index(name) for name in annotation.get("ch_names", ())] or emg_rows
            values[rows, max(round(onset * rate), 0) : round((onset + duration) * rate)] = np.nan
        else:
            events.append(Event(onset, duration, str(annotation["description"])))
    return values, events


def _others_for_mne(recording: Recording) -> list[Signal]:
    """The channels that are not EMG but have its sampling rate and length, as MNE needs. Warns of the rest."""
    matching = [
        other for other in recording.others if other.rate == recording.rate and len(other.data) == len(recording.data)
    ]
    if len(matching) < len(recording.others):
        matching_names = {other.name for other in matching}
        left_out = [other.name for other in recording.others if other.name not in matching_names]
        warnings.warn(f"MNE holds one rate and length, so {', '.join(left_out)} is left out.", stacklevel=3)
    return matching


def _annotations(recording: Recording, mne_names: list[str]) -> list[tuple[float, float, str, list[str]]]:
    """The onset, duration, text and channels of MNE's annotation for each event, and for each gap of each channel."""
    annotations: list[tuple[float, float, str, list[str]]] = [(*event, []) for event in recording.events]
    # The names of any channels that are not EMG come last, and are not reached.
    for name, values in zip(mne_names, recording.data.T, strict=False):
        for first, end in true_spans(np.isnan(values)):
            annotations.append((first / recording.rate, (end - first) / recording.rate, GAP_ANNOTATION, [name]))
    return annotations
