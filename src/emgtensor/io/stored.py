"""A recording as named arrays, which is how NPZ and MAT files written here hold it."""

from collections.abc import Mapping
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np

from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event, Recording
from emgtensor.io.columns import Column, Contents, of_matrix

KEY = "emgtensor_format"
FORMAT = 2  # It adds events, the start, bad and other channels. A recording with none of these is still written as 1.


def texts(value: Any) -> list[str]:
    return [str(np.ravel(each)[0]).strip() if np.size(each) else "" for each in np.ravel(np.array(value, dtype=object))]


def as_variables(recording: Recording) -> dict[str, Any]:
    """Lists are of text."""
    extra: dict[str, Any] = {}
    if events := recording.events:
        extra["event_onsets"] = np.array([event.onset for event in events], dtype=float)
        extra["event_durations"] = np.array([event.duration for event in events], dtype=float)
        extra["event_texts"] = [event.text for event in events]
    if others := recording.others:
        extra["other_names"], extra["other_units"] = [each.name for each in others], [each.unit for each in others]
        extra["other_rates"] = np.array([each.rate for each in others], dtype=float)
        extra |= {f"other_{number}": np.asarray(each.data, dtype=float) for number, each in enumerate(others, 1)}
    if recording.start:
        extra["start"] = [recording.start.isoformat()]
    if recording.bad:
        extra["bad"] = list(recording.bad)
    named = {"channels": list(recording.channels), "units": list(recording.units)}
    return {"data": recording.data, "rate": recording.rate, KEY: FORMAT if extra else 1} | named | extra


def from_variables(stored: Mapping[str, Any]) -> Contents:
    """MATLAB's reader drops every axis of length 1, so shapes are restored from the names."""
    if int(np.ravel(stored[KEY])[0]) > FORMAT:
        raise InputError("was written by a later emgtensor. Upgrade to read it.")

    def listed(name: str, length: int = 0) -> list[str]:
        found = texts(stored.get(name, []))
        return found + [""] * (length - len(found))

    channels, rate = listed("channels", 1), float(np.ravel(stored["rate"])[0])
    columns = of_matrix(np.reshape(stored["data"], (-1, len(channels))), channels, rate, listed("units", len(channels)))
    contents = Contents([column._replace(signal=True) for column in columns], bad=listed("bad"))
    rates = np.ravel(stored.get("other_rates", [])).tolist()
    described = zip(listed("other_names", len(rates)), listed("other_units", len(rates)), rates, strict=True)
    for number, (name, unit, own) in enumerate(described, 1):
        contents.columns.append(Column(name, unit, own, partial(np.ravel, stored[f"other_{number}"]), False))
    onsets, durations = (np.ravel(stored.get(name, [])).tolist() for name in ("event_onsets", "event_durations"))
    contents.events = list(map(Event, onsets, durations, listed("event_texts", len(onsets))))
    contents.start = next(map(datetime.fromisoformat, listed("start")), None)
    return contents
