"""When samples were taken: the rate and the lost samples from a time column or packet counter, and start dates."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.io.columns import SECONDS

TIME_NAME = re.compile(
    r"(?:t|x|elapsed|(?:elapsed|rel\w*|unix)?[ _]?time(?:[ _]?stamps?|s)?|.*time series|.*timestamp\w*_cal"
    r"|zeit|temps|tiempo|tempo|seconds|secs?|ms)(?:[ _]?(?<=[ _])(?P<unit>s|secs?|seconds|ms|us))?",
    re.IGNORECASE,
)
USUAL_UNITS = ("s", "ms", "us")  # Tried for a time column that states none.
EARLIEST_UNIX_TIME = 1e9  # Seconds since 1970: the year 2001.
LATEST_UNIX_TIME = 4e9  # The year 2096.
JITTER = 0.15  # Steps by which a regular clock may stray.
PAUSE = 20  # Steps that make a pause in an irregular clock.
SLOWEST_WITHOUT_UNIT = 10  # Hz. Times that give less, if read as seconds, may well be milliseconds.
HEADER_TOLERANCE = 0.02  # The share by which a header's rate may differ from that of the time column.

COUNTER_NAME = re.compile(
    r"n?seq\w*|sample[ _]?(?:index|counter|number|no\.?)|(?:packet|package)[ _]?\w*|counter", re.IGNORECASE
)
COUNTER_REGULARITY = 0.7  # The share of steps that must be the usual one, for a column to be a counter.
MOST_LOST = 10  # Times the rows that arrived. More is a counter that was reset.


class Clock(NamedTuple):
    """What a time column shows.

    Attributes:
        rate: The sampling rate in Hz.
        sample_indexes: The sample that each time falls on, from 0. It skips those that were lost.
        notes: What had to be assumed.
    """

    rate: float
    sample_indexes: Array
    notes: list[str]


def time_unit(name: str, unit: str) -> str | None:
    """The unit of a column of times, empty if unknown; None for any other column."""
    match = TIME_NAME.fullmatch(name.strip())
    if not match:
        return None
    if unit:
        return unit.lower() if unit.lower() in SECONDS else None
    if name.lower() == "x":  # Without a unit of time, it may be a coordinate.
        return None
    if match["unit"]:
        return match["unit"].lower()
    return name.lower() if name.lower() in SECONDS else ""


def unix_time_unit(time: float) -> str:
    """The unit in which ``time``, counted from 1970, is a date of this century; empty if there is none."""
    return next((unit for unit in USUAL_UNITS if EARLIEST_UNIX_TIME < time * SECONDS[unit] < LATEST_UNIX_TIME), "")


def _samples_per_step(times: Array, steps: Array) -> tuple[Array, bool]:
    """How many samples each of the ``steps`` between ``times`` spans, and whether the clock is regular.

    ``steps`` is ``np.diff(times)``. A step spans 1 sample, or n + 1 where n were lost. A clock is regular if over 90%
    of its steps are near a whole multiple of the median step, and under 10% are less than half of it.
    """
    positive_steps = steps[steps > 0]
    usual_step = float(np.median(positive_steps))
    relative_steps = steps / usual_step

    # Times that are rounded to fewer digits than the rate needs have uneven steps, but stay close to a straight line.
    uneven_share = np.mean(np.abs(relative_steps - 1) > 0.25)
    residuals = times - np.linspace(times[0], times[-1], len(times))
    if uneven_share > 0.01 and np.abs(residuals).max() <= 1.01 * positive_steps.min():
        return np.ones(len(steps)), True

    # A loop that logs its own time has uneven steps, and loses nothing in a slow turn.
    jittered_share = np.mean(np.abs(relative_steps - np.round(relative_steps)) > JITTER)
    short_share = np.mean(steps < usual_step / 2)
    is_regular = bool(jittered_share < 0.1 and short_share < 0.1)
    threshold = 1.5 * usual_step if is_regular else max(3 * np.percentile(positive_steps, 95), PAUSE * usual_step)
    is_jump = steps > threshold
    return np.where(is_jump, np.round(steps / steps[~is_jump].mean()), 1), is_regular


def _infer_unit(first_time: float, samples_per_unit: float, known_rate: float | None) -> str:
    """The unit of times that state none: that of a Unix time, or that which best gives a known rate, or seconds.

    It is one of ``s``, ``ms`` and ``us``. ``samples_per_unit`` is the sampling rate in the column's own unit, and
    ``known_rate`` is in Hz.
    """
    if unit := unix_time_unit(first_time):
        return unit
    if known_rate:
        return min(USUAL_UNITS, key=lambda unit: abs(np.log(samples_per_unit / SECONDS[unit] / known_rate)))
    if samples_per_unit < SLOWEST_WITHOUT_UNIT:
        raise InputError(
            f"its time column has steps of {1 / samples_per_unit:g} and no unit. Name it 'time (ms)', or pass --rate."
        )
    return "s"


def _roundest_rate(rate: float, relative_uncertainty: float) -> float:
    """The rate with the fewest decimals, up to three, that lies within the uncertainty."""
    for decimals in range(4):
        rounded = round(rate, decimals)
        if abs(rounded / rate - 1) <= relative_uncertainty:
            return rounded
    return rate


def read_clock(
    times: Array, unit: str, header_rate: float | None, user_rate: float | None, line_numbers: Array
) -> Clock:
    """The sampling rate of a time column, and the samples that were lost between its rows.

    Args:
        times: The column, without NaN.
        unit: A key of ``SECONDS``; empty if unknown.
        header_rate: The rate in Hz that the file states, if any. It is used unless the times contradict it.
        user_rate: The rate in Hz that the user gave, if any. It decides an unknown unit.
        line_numbers: The line of each time in the file, for messages.
    """
    steps = np.diff(times)
    if (steps < 0).any() or not steps.any():
        fault = f"runs backwards at line {line_numbers[1:][steps < 0][0]}" if steps.any() else "never advances"
        raise InputError(f"its time column {fault}. Sort the rows, or delete that column and pass --rate.")
    samples_per_step, is_regular = _samples_per_step(times, steps)
    if samples_per_step.sum() > 100 * len(times) + 1e6:  # A leap that would make the recording nearly all gap.
        line = line_numbers[steps.argmax() + 1]
        raise InputError(f"its time column leaps by {steps.max():g} at line {line}. Split the file there.")

    duration = times[-1] - times[0]
    samples_per_unit = samples_per_step.sum() / duration
    unit = unit or _infer_unit(times[0], samples_per_unit, user_rate or header_rate)
    single_steps = steps[samples_per_step == 1]
    step_spread = np.ptp(single_steps) if len(single_steps) else 0
    # The duration, and so the rate, is known only to within the spread of the steps.
    relative_uncertainty = step_spread / duration + 1e-9
    rate = _roundest_rate(samples_per_unit / SECONDS[unit], relative_uncertainty)
    if header_rate and not user_rate and abs(rate / header_rate - 1) > HEADER_TOLERANCE + relative_uncertainty:
        raise InputError(
            f"its header says {header_rate:g} Hz, but its time column {rate:g} Hz. Pass --rate with the right one."
        )

    notes = []
    if not is_regular:
        notes.append("The time column is irregular. Samples are taken as evenly spaced, but for long pauses.")
    sample_indexes = np.r_[0, np.cumsum(samples_per_step)].astype(int)
    return Clock(float(header_rate or rate), sample_indexes, notes)


def _counter_modulus(counts: Array, step: float) -> float | None:
    """The count at which a counter wraps; None where it falls back from no one value, as a restarted one does.

    ``step`` is the counter's usual increase. ``counts`` must fall at least once.
    """
    highest = counts.max()
    before_falls = counts[:-1][np.diff(counts) < 0]
    power_of_two = 2 ** np.ceil(np.log2(highest + 1))
    # It reaches a power of two; or it comes close, as when packets were lost at its only wrap.
    if highest + step >= power_of_two or (len(before_falls) < 2 and highest >= 0.9 * power_of_two):
        return float(power_of_two)
    # It falls only once, or mostly from its highest count.
    if len(before_falls) == 1 or np.mean(before_falls == highest) >= 0.5:
        return float(highest - counts.min() + step)
    return None


def read_counter(counts: Array) -> Array | None:
    """The sample that each row of a packet counter falls on, from 0; None if no row was lost, or this is no counter.

    A counter may wrap, go up in twos, or count packets of several rows.

    >>> read_counter(np.array([12, 13, 14, 15, 0, 1, 4, 5, 6])).tolist()
    [0, 1, 2, 3, 4, 5, 8, 9, 10]
    """
    if len(counts) < 5 or not np.array_equal(counts, np.round(counts)) or counts.min() < 0:
        return None
    steps = np.diff(counts)
    changes = np.flatnonzero(steps)
    if len(changes) < 3:
        return None
    usual_step = np.median(steps[changes])
    if usual_step <= 0 or np.mean(steps[changes] == usual_step) < COUNTER_REGULARITY:
        return None
    if (steps < 0).any():
        modulus = _counter_modulus(counts, usual_step)
        steps = np.maximum(steps, 0) if modulus is None else steps % modulus
    rows_per_packet = int(np.median(np.diff(changes)))
    lost_packets = np.maximum(np.round(steps / usual_step) - 1, 0)
    lost_rows = lost_packets * rows_per_packet
    if not 0 < lost_rows.sum() <= MOST_LOST * len(counts):
        return None
    return np.r_[0, np.cumsum(lost_rows + 1)].astype(int)


def counter_note(name: str, sample_indexes: Array) -> str:
    """The note on the samples that the counter of this name shows to be lost.

    ``sample_indexes`` is the sample that each row falls on, from 0, as ``read_counter`` gives it.
    """
    lost = sample_indexes[-1] + 1 - len(sample_indexes)
    return f"The counter {name!r} skips {lost} samples, which are gaps."


def insert_gaps(values: Array, sample_indexes: Array) -> Array:
    """Each value at its sample, with NaN where a clock or counter shows that rows were lost.

    ``sample_indexes`` is the sample that each row falls on, from 0 and rising. If ``values`` is shorter, NaN follow.
    """
    with_gaps = np.full(sample_indexes[-1] + 1, np.nan)
    with_gaps[sample_indexes[: len(values)]] = values
    return with_gaps


def parse_datetime(text: str) -> datetime | None:
    """A date that starts with its year, and a time. One like 1/2/2024 could be either of two days, and gives None.

    >>> str(parse_datetime("2019-1-23 15:30:28.5"))
    '2019-01-23 15:30:28.500000'
    """
    match = re.search(r"(\d{4})[-/](\d\d?)[-/](\d\d?)\D+(\d\d?):(\d\d?):(\d\d?(?:[.,]\d+)?)", text)
    if not match:
        return None
    year, month, day, hour, minute = map(int, match.groups()[:5])
    seconds = float(match[6].replace(",", "."))
    try:
        return datetime(year, month, day, hour, minute) + timedelta(seconds=seconds)
    except ValueError:
        return None
