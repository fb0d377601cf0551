"""How the files that emgtensor writes hold a recording: as named arrays in NPZ and MAT, and with marks in EDF."""

import re
from collections.abc import Mapping
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np

from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event, Recording
from emgtensor.io.columns import Column, Contents, matrix_columns

VERSION_KEY = "emgtensor_format"
VERSION = 2  # It adds events, the start, bad and other channels. A recording with none of these is written as 1.

# EDF has no NaN, and whole records only. Each signal's transducer field gives its true length, and gaps are annotated.
EDF_VERSION = 2
EDF_TRANSDUCER = f"emgtensor {EDF_VERSION}: {{samples}} samples of {{role}}, gaps annotated"
EDF_TRANSDUCER_PATTERN = re.compile(r"emgtensor (?P<version>\d+): (?P<samples>\d+) samples(?: of (?P<role>\w+))?")
EDF_GAP = "BAD_missing"
EDF_PADDING = "BAD_ACQ_SKIP"  # As in MNE.
EDF_CHANNEL_SEPARATOR = "@@"  # Between an annotation's text and the label of its channel, as in MNE.
EDF_NO_DATE = datetime(1985, 1, 1)  # EDF+ writes this for a date that is unknown or withheld.


def as_strings(value: Any) -> list[str]:
    """A flat list of trimmed strings, from a string, an array of strings or a MATLAB cell array."""
    cells = np.ravel(np.array(value, dtype=object))
    return [str(np.ravel(cell)[0]).strip() if np.size(cell) else "" for cell in cells]


def as_variables(recording: Recording) -> dict[str, Any]:
    """The recording as named values. Numbers are in arrays, and text is in lists."""
    optional: dict[str, Any] = {}
    if events := recording.events:
        optional["event_onsets"] = np.array([event.onset for event in events], dtype=float)
        optional["event_durations"] = np.array([event.duration for event in events], dtype=float)
        optional["event_texts"] = [event.text for event in events]
    if others := recording.others:
        optional["other_names"] = [other.name for other in others]
        optional["other_units"] = [other.unit for other in others]
        optional["other_rates"] = np.array([other.rate for other in others], dtype=float)
        for number, other in enumerate(others, 1):
            optional[f"other_{number}"] = np.asarray(other.data, dtype=float)
    if recording.start:
        optional["start"] = [recording.start.isoformat()]
    if recording.bad:
        optional["bad"] = list(recording.bad)
    return {
        "data": recording.data,
        "rate": recording.rate,
        VERSION_KEY: VERSION if optional else 1,
        "channels": list(recording.channels),
        "units": list(recording.units),
        **optional,
    }


def from_variables(variables: Mapping[str, Any]) -> Contents:
    """The inverse of ``as_variables``. MATLAB's reader drops every axis of length 1, so shapes follow the names."""
    if int(np.ravel(variables[VERSION_KEY])[0]) > VERSION:
        raise InputError("was written by a later emgtensor. Upgrade to read it.")

    def strings(name: str, least: int = 0) -> list[str]:
        """Padded with empty strings to ``least``, as MATLAB's reader drops a lone empty one."""
        stored = as_strings(variables.get(name, []))
        return stored + [""] * (least - len(stored))

    def numbers(name: str) -> list[float]:
        """The variable as a flat list; empty if it is absent."""
        return np.ravel(variables.get(name, [])).tolist()

    channels = strings("channels", 1)
    rate = float(np.ravel(variables["rate"])[0])
    data = np.reshape(variables["data"], (-1, len(channels)))
    columns = matrix_columns(data, channels, rate, strings("units", len(channels)))
    contents = Contents([column._replace(signal=True) for column in columns], bad=strings("bad"))

    other_rates = numbers("other_rates")
    other_names = strings("other_names", len(other_rates))
    other_units = strings("other_units", len(other_rates))
    for number, (name, unit, other_rate) in enumerate(zip(other_names, other_units, other_rates, strict=True), 1):
        values = partial(np.ravel, variables[f"other_{number}"])
        contents.columns.append(Column(name, unit, other_rate, values, signal=False))

    onsets = numbers("event_onsets")
    contents.events = list(map(Event, onsets, numbers("event_durations"), strings("event_texts", len(onsets))))
    if start := strings("start"):
        contents.start = datetime.fromisoformat(start[0])
    return contents
