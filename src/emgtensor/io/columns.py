"""What every reader gives: the columns of a file, before any are chosen as signal."""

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

MOST_CHANNELS, MOST_VALUES = 4096, 2_000_000_000
NO_UNIT = r"a\.?u\.?|adu|nu|raw|(?:adc )?counts?|adc|bits?|lsb|n/a|unitless|no[ _]units?"
SECONDS = {"s": 1, "sec": 1, "secs": 1, "seconds": 1, "ms": 1e-3, "msec": 1e-3, "us": 1e-6, "µs": 1e-6, "min": 60}
OTHER = (
    r"m?g|m/s\^?[2²]?|(?:deg|°|rad)(?:/s(?:ec)?)?|deg ?c|°c|degrees?|dps|k?n|n[.·]?mm?|[cm]?m|kg|lbs?|%.*|bpm|hz|k?pa"
    r"|mmhg|cmh2o|[uµ]t|mgauss|k?ohms?|rpm|l/(?:s|min)|m/\(s\^2\)|m/s|rad|microsiemens?"
)
UNIT = re.compile(rf"{VOLTS}|{NO_UNIT}|{'|'.join(SECONDS)}|{OTHER}", re.IGNORECASE)


class Column(NamedTuple):
    """``values`` reads the samples when they are wanted. ``signal`` is set where the format itself says.

    ``about`` is what else the file tells of the column, such as its device. ``reason`` is why it is EMG, or is not.
    """

    name: str
    unit: str
    rate: float | None
    values: Callable[[], Array]
    signal: bool | None = None
    about: str = ""
    reason: str = ""
    named: bool = True


@dataclass
class Contents:
    """A ``mixed`` file is of a system that records anything, so that a voltage alone does not make a column EMG.

    ``origin`` is the time of the first sample on the file's own clock, in seconds.
    """

    columns: list[Column]
    notes: list[str] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    start: datetime | None = None
    bad: list[str] = field(default_factory=list)
    mixed: bool = False
    format: str = ""
    origin: float = 0.0


def check_size(samples: int, channels: int) -> None:
    """Called with what a header claims, before anything of that size is made."""
    if channels > MOST_CHANNELS or int(samples) * int(channels) > MOST_VALUES:
        raise InputError(
            f"claims {samples} samples of {channels} channels, beyond the limit of {MOST_CHANNELS} channels and "
            f"{MOST_VALUES:,} values. If that is real, split the recording; if not, the file is damaged."
        )


def cut_short(expected: object, found: object) -> InputError:
    return InputError(f"is truncated: its header promises {expected}, but it holds {found}. Copy or export it again.")


def split_unit(label: str) -> tuple[str, str]:
    """A name without its unit, and the unit.

    >>> split_unit("Biceps (1) [uV]"), split_unit("Biceps,mV"), split_unit("Biceps (left)")
    (('Biceps (1)', 'uV'), ('Biceps', 'mV'), ('Biceps (left)', ''))
    """
    found = re.fullmatch(r"(.+?)\s*(?:\(([^()]*)\)|\[([^][]*)\]|,([^,()[\]]*))", label.strip(), re.DOTALL)
    if found and UNIT.fullmatch(unit := found[found.lastindex or 0].strip()):
        return found[1], unit
    return label.strip(), ""


def of_matrix(matrix: Array, labels: list[str], rate: float | None, units: list[str] | None = None) -> list[Column]:
    """The columns of samples x channels."""
    named = list(zip(labels, units, strict=True)) if units else [split_unit(label) for label in labels]
    return [Column(name, unit, rate, partial(np.asarray, matrix[:, k])) for k, (name, unit) in enumerate(named)]
