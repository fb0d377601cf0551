"""What every reader gives: the columns of a file, before any are chosen as EMG."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event
from emgtensor.core.units import VOLTS

MOST_CHANNELS = 4096  # A header that claims more is likely damaged.
MOST_VALUES = 2_000_000_000  # 16 GB of floats.
NO_UNIT = r"a\.?u\.?|adu|nu|raw|(?:adc )?counts?|adc|bits?|lsb|n/a|unitless|no[ _]units?"
SECONDS = {"s": 1, "sec": 1, "secs": 1, "seconds": 1, "ms": 1e-3, "msec": 1e-3, "us": 1e-6, "µs": 1e-6, "min": 60}
OTHER_UNITS = (
    r"m?g|m/s\^?[2²]?|(?:deg|°|rad)(?:/s(?:ec)?)?|deg ?c|°c|degrees?|dps|k?n|n[.·]?mm?|[cm]?m|kg|lbs?|%.*|bpm|hz|k?pa"
    r"|mmhg|cmh2o|[uµ]t|mgauss|k?ohms?|rpm|l/(?:s|min)|m/\(s\^2\)|m/s|rad|microsiemens?"
)
UNIT = re.compile(rf"{VOLTS}|{NO_UNIT}|{'|'.join(SECONDS)}|{OTHER_UNITS}", re.IGNORECASE)


class Column(NamedTuple):
    """One channel of a file, EMG or not.

    Attributes:
        name: Its name, without the unit.
        unit: Its unit; empty if the file gives none.
        rate: Its sampling rate in Hz, if the file gives one.
        values: A function that reads its samples, so that they are read only when needed.
        signal: Whether it is EMG. A reader leaves None unless the format says; ``channel_selection`` decides the rest.
        description: What else the file says of it, such as its device.
        reason: Why it is EMG, or is not.
        has_name: False where the file gives no name, or only a number.
    """

    name: str
    unit: str
    rate: float | None
    values: Callable[[], Array]
    signal: bool | None = None
    description: str = ""
    reason: str = ""
    has_name: bool = True


@dataclass
class Contents:
    """What a format's reader finds in a file, BEFORE any column is chosen as EMG.

    It holds no recording yet. ``reading.FileContents`` is the result after that choice.

    Attributes:
        columns: Every channel, in the file's order.
        notes: What the reader left out or had to assume.
        events: Markers and comments.
        start: The date and time of the first sample, if the file says.
        bad: Names of the channels that are marked as bad.
        general_purpose: The file is of a system that records anything, so a voltage alone does not make a column EMG.
        format: The name of the format, for people.
        origin: The time of the first sample on the file's own clock, in seconds.
    """

    columns: list[Column]
    notes: list[str] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    start: datetime | None = None
    bad: list[str] = field(default_factory=list)
    general_purpose: bool = False
    format: str = ""
    origin: float = 0.0


def check_size(samples: int, channels: int) -> None:
    """Refuse an absurd size. Call it with what a header claims, before anything of that size is allocated."""
    if channels > MOST_CHANNELS or int(samples) * int(channels) > MOST_VALUES:
        raise InputError(
            f"claims {samples} samples of {channels} channels, beyond the limit of {MOST_CHANNELS} channels and "
            f"{MOST_VALUES:,} values. If that is real, split the recording; if not, the file is damaged."
        )


def truncation_error(promised: object, actual: object) -> InputError:
    """The error for a file that holds less than its header says. ``reading.read_all`` puts the file's name first."""
    return InputError(f"is truncated: its header promises {promised}, but it holds {actual}. Copy or export it again.")


def split_unit(label: str) -> tuple[str, str]:
    """A name without its unit, and the unit.

    >>> split_unit("Biceps (1) [uV]"), split_unit("Biceps,mV"), split_unit("Biceps (left)")
    (('Biceps (1)', 'uV'), ('Biceps', 'mV'), ('Biceps (left)', ''))
    """
    match = re.fullmatch(r"(.+?)\s*(?:\(([^()]*)\)|\[([^][]*)\]|,([^,()[\]]*))", label.strip(), re.DOTALL)
    if match:
        ending = match[match.lastindex or 0].strip()
        if UNIT.fullmatch(ending):
            return match[1], ending
    return label.strip(), ""


def matrix_columns(
    matrix: Array, labels: list[str], rate: float | None, units: list[str] | None = None
) -> list[Column]:
    """The columns of a matrix of samples x channels. Without ``units``, they are looked for in the labels."""
    names_and_units = list(zip(labels, units, strict=True)) if units else [split_unit(label) for label in labels]
    return [
        Column(name, unit, rate, partial(np.asarray, matrix[:, index]))
        for index, (name, unit) in enumerate(names_and_units)
    ]
