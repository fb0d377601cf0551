"""What a time column says: the sampling rate, and where samples were lost."""

import re
from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.io.columns import SECONDS

TIME = re.compile(
    r"(?:t|x|elapsed|(?:elapsed|rel\w*|unix)?[ _]?time(?:[ _]?stamps?|s)?|.*time series|.*timestamp\w*_cal"
    r"|zeit|temps|tiempo|tempo|seconds|secs?|ms)(?:[ _]?(?<=[ _])(s|secs?|seconds|ms|us))?",
    re.IGNORECASE,
)
EPOCH = 1e9, 4e9  # Seconds since 1970, from 2001 to 2096.
JITTER, PAUSE = 0.15, 20  # In steps: how far a regular clock strays, and a pause in an irregular one.


class Clock(NamedTuple):
    rate: float
    places: Array
    """The sample that each time falls on, from 0."""
    notes: list[str]


def time_unit(name: str, unit: str) -> str | None:
    """The unit of a column of times, empty if unknown; None for any other column."""
    found = TIME.fullmatch(name.strip())
    if not found or (unit and unit.lower() not in SECONDS) or (name.lower() == "x" and not unit):
        return None
    return (unit or found[1] or name * (name.lower() in SECONDS)).lower()


def unit_since_1970(time: float) -> str:
    """The unit in which ``time`` is a date of our age; empty if there is none."""
    return next((unit for unit in ("s", "ms", "us") if EPOCH[0] < time * SECONDS[unit] < EPOCH[1]), "")


def _counts(steps: Array, offsets: Array) -> tuple[Array, bool]:
    """How many samples each step of the clock spans, and whether the clock is regular."""
    positive = steps[steps > 0]
    usual, smallest = float(np.median(positive)), positive.min()
    if np.mean(np.abs(steps / usual - 1) > 0.25) > 0.01 and np.abs(offsets).max() <= 1.01 * smallest:
        return np.ones(len(steps)), True  # Times rounded to fewer digits than the rate needs.
    # A loop that logs its own time has uneven steps, and loses nothing in a slow turn.
    regular = (
        np.mean(np.abs(steps / usual - np.round(steps / usual)) > JITTER) < 0.1 and np.mean(steps < usual / 2) < 0.1
    )
    jumps = steps > (1.5 * usual if regular else max(3 * np.percentile(positive, 95), PAUSE * usual))
    counts = np.where(jumps, np.round(steps / steps[~jumps].mean()), 1)
    return counts, bool(regular)


def read_clock(times: Array, unit: str, stated: float | None, given: float | None, lines: Array) -> Clock:
    """``stated`` is the rate in the file's header and ``given`` the user's. ``lines`` number the rows, for messages."""
    steps = np.diff(times)
    if (steps < 0).any() or not steps.any():
        where = f"runs backwards at line {lines[1:][steps < 0][0]}" if steps.any() else "never advances"
        raise InputError(f"its time column {where}. Sort the rows, or delete that column and pass --rate.")
    counts, regular = _counts(steps, times - np.linspace(times[0], times[-1], len(times)))
    if counts.sum() > 100 * len(times) + 1e6:
        raise InputError(
            f"its time column leaps by {steps.max():g} at line {lines[steps.argmax() + 1]}. Split the file there."
        )
    per_unit, known = counts.sum() / (times[-1] - times[0]), given or stated
    unit = unit or unit_since_1970(times[0])
    if not unit and known:
        unit = min(("s", "ms", "us"), key=lambda name: abs(np.log(per_unit / SECONDS[name] / known)))
    elif not unit and per_unit < 10:
        raise InputError(
            f"its time column has steps of {1 / per_unit:g} and no unit. Name it 'time (ms)', or pass --rate."
        )
    rate = per_unit / SECONDS[unit or "s"]
    single = steps[counts == 1]
    doubt = (np.ptp(single) if len(single) else 0) / (times[-1] - times[0]) + 1e-9
    rate = next((near for digits in range(4) if abs((near := round(rate, digits)) / rate - 1) <= doubt), rate)
    if stated and not given and abs(rate / stated - 1) > 0.02 + doubt:
        raise InputError(
            f"its header says {stated:g} Hz, but its time column {rate:g} Hz. Pass --rate with the right one."
        )
    notes = (
        [] if regular else ["The time column is irregular. Samples are taken as evenly spaced, but for long pauses."]
    )
    return Clock(float(stated or rate), np.r_[0, np.cumsum(counts)].astype(int), notes)


def at_places(values: Array, places: Array) -> Array:
    """Each value at its sample, with NaN where a clock or counter shows that rows were lost."""
    placed = np.full(places[-1] + 1, np.nan)
    placed[places[: len(values)]] = values
    return placed
