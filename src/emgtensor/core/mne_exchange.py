"""Between a recording and MNE, which is an optional extra."""

import re
import warnings
from datetime import UTC, timedelta
from typing import Any

import numpy as np

from emgtensor.core.arrays import true_spans
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event, Recording, Signal
from emgtensor.core.units import in_volts

MISSING = "BAD_missing"
VOLTAGES = ("emg", "eeg", "ecg", "eog", "bio")


def _emg_channels(names: list[str], kinds: list[str]) -> list[int]:
    """MNE takes every channel of an EDF file for EEG, so without types the names decide."""
    typed = [k for k, kind in enumerate(kinds) if kind == "emg"]
    named = [k for k, name in enumerate(names) if re.search("emg", name, re.IGNORECASE) and kinds[k] != "stim"]
    if chosen := typed or named:
        return chosen
    if chosen := [k for k, kind in enumerate(kinds) if kind == "eeg"]:
        warnings.warn("No channel has the type 'emg', so those of type 'eeg' are taken.", stacklevel=4)
        return chosen
    raise InputError("No channel has the type 'emg'. Set it with raw.set_channel_types.")


def from_mne(raw: Any) -> Recording:
    if not hasattr(raw, "annotations") or not hasattr(raw, "first_time"):
        raise InputError(f"This needs MNE's continuous data, a Raw, and not a {type(raw).__name__}.")
    names, kinds, rate = list(raw.ch_names), raw.get_channel_types(), float(raw.info["sfreq"])
    chosen, values, events = _emg_channels(names, kinds), raw.get_data(), []
    for note in raw.annotations:
        onset, duration = float(note["onset"] - raw.first_time), float(note["duration"])
        if note["description"] == MISSING:
            rows = [names.index(name) for name in note.get("ch_names", ())] or chosen
            values[rows, max(round(onset * rate), 0) : round((onset + duration) * rate)] = np.nan
        else:
            events.append(Event(onset, duration, str(note["description"])))
    others = [
        Signal(name, "V" if kind in VOLTAGES else "", rate, values[k].copy())
        for k, (name, kind) in enumerate(zip(names, kinds, strict=True))
        if k not in chosen
    ]
    channels, start = [names[k] for k in chosen], raw.info["meas_date"]
    return Recording(
        np.ascontiguousarray(values[chosen].T),
        rate,
        channels,
        ["V"] * len(chosen),
        events=tuple(events),
        start=start and start + timedelta(seconds=raw.first_time),
        others=tuple(others),
        bad=tuple(name for name in channels if name in raw.info["bads"]),
    )


def to_mne(recording: Recording) -> Any:
    try:
        import mne
    except ImportError:
        raise ImportError("This needs MNE. Install it with: pip install mne") from None

    rate, scales = recording.rate, [in_volts(unit) for unit in recording.units]
    if None in scales:
        warnings.warn("Some channels have no unit of voltage. MNE takes their values for volts.", stacklevel=3)
    beside = [other for other in recording.others if other.rate == rate and len(other.data) == len(recording.data)]
    if len(beside) < len(recording.others):
        left = [other.name for other in recording.others if other.name not in [each.name for each in beside]]
        warnings.warn(f"MNE holds one rate and length, so {', '.join(left)} is left out.", stacklevel=3)
    names = [*recording.channels, *(other.name for other in beside)]
    values = np.vstack([(recording.data * [scale or 1 for scale in scales]).T, *(other.data for other in beside)])
    info = mne.create_info(names, rate, ["emg"] * len(scales) + ["misc"] * len(beside))
    raw = mne.io.RawArray(values, info, verbose="error")
    raw.info["bads"] = list(recording.bad)
    if start := recording.start:
        raw.set_meas_date(start.astimezone(UTC) if start.tzinfo else start.replace(tzinfo=UTC))
    notes: list[tuple[float, float, str, list[str]]] = [(*event, []) for event in recording.events]
    for name, own in zip(raw.ch_names, recording.data.T, strict=False):
        notes += [(first / rate, (end - first) / rate, MISSING, [name]) for first, end in true_spans(np.isnan(own))]
    if notes:
        onsets, durations, texts, channels = map(list, zip(*notes, strict=True))
        raw.set_annotations(mne.Annotations(onsets, durations, texts, ch_names=channels))
    return raw
