"""Which columns of a file are EMG, and why: first by their names, units and rates, and then by their samples."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError, suggest
from emgtensor.core.units import in_volts, standard_unit
from emgtensor.io import names
from emgtensor.io.columns import Column

ChannelRequest = str | Iterable[int | str]

# Reasons to take a column as EMG, from the strongest to the weakest.
REQUESTED = "asked for"
STATED_BY_FILE = "the file says so"
NAMED_AS_EMG = "named as EMG"
VOLTAGE = "a voltage"
UNOPPOSED = "nothing speaks against it"

# Reasons that a column's samples give against it.
CONSTANT = "it is constant"
LIKE_LABELS = "it holds a few whole numbers for long, as labels do"
LIKE_CLOCK = "it rises steadily, as a clock or counter does"

SLOWEST_RATE = 20  # Hz. Not even an envelope can be followed below this.
RATE_TOLERANCE = 1e-4  # Rates that differ by a smaller share are the same.
GRID_MULTIPLE = 4  # Arrays and armbands have a multiple of this many channels.
FEWEST_SAMPLES = 20  # To judge a column by.
RISING_SHARE = 0.97  # Of a clock's or counter's changes, so many go up. It falls where it wraps.
EQUAL_STEP_SHARE = 0.8  # Of a counter's steps, so many are the same.
LABEL_CHANGE_SHARE = 0.06  # A column of labels changes at no more of its samples than this.
MOST_LABELS = 64  # Nor has it more values.
SMOOTHNESS_RATIO = 30  # How many times less a slow column changes from sample to sample than EMG, for its size.
LISTED_NAMES = 6  # In a message.


def abbreviated_list(names: list[str]) -> str:
    """The first few names for a message, with long ones cut short, and how many more there are."""
    listed = ", ".join(name if len(name) < 40 else f"{name[:36]}..." for name in names[:LISTED_NAMES])
    if len(names) > LISTED_NAMES:
        return f"{listed} and {len(names) - LISTED_NAMES} more"
    return listed


def _excluded(column: Column, reason: str) -> Column:
    return column._replace(signal=False, reason=reason)


def _is_surely_emg(column: Column) -> bool:
    """Whether the user, the format or the column's own name says that it is EMG, and not only its unit or a guess."""
    return column.reason in (REQUESTED, STATED_BY_FILE, NAMED_AS_EMG)


def _requested_indexes(columns: list[Column], request: ChannelRequest) -> list[int]:
    """The indexes of the columns that the user asked for, each once, in the order asked.

    Integers are indexes from 0. Text is names, numbers from 1 or ranges such as ``1-8``, with commas between.
    """
    folded_names = [column.name.casefold() for column in columns]
    if isinstance(request, str):
        is_one_name = request.casefold() in folded_names  # A name may itself hold a comma.
        request = [request] if is_one_name else request.split(",")
    indexes = []
    for item in request:
        text = str(item).strip().casefold()
        if not isinstance(item, str):
            indexes.append(int(text))
        elif text in folded_names:
            indexes.append(folded_names.index(text))
        elif span := re.fullmatch(r"(\d{1,6})(?:\s*-\s*(\d{1,6}))?", text):
            indexes += range(int(span[1]) - 1, int(span[2] or span[1]))
        else:
            raise InputError(f"has no channel {item!r}. {suggest(item, [column.name for column in columns])}")
    if not indexes or min(indexes) < 0 or max(indexes) >= len(columns):
        raise InputError(
            f"has {len(columns)} channels, and not all of those asked for. `emgtensor inspect` lists them."
        )
    return list(dict.fromkeys(indexes))


def _judge_by_name(column: Column) -> Column:
    """The column with ``signal`` and ``reason`` set: as the file says, or else by its name and unit."""
    if column.signal is not None:
        stated = STATED_BY_FILE if column.signal else "the file says that it is none"
        return column._replace(reason=column.reason or stated)
    if reason := names.reason_to_exclude(column):
        return _excluded(column, reason)
    if names.is_named_emg(column):
        return column._replace(signal=True, reason=NAMED_AS_EMG)
    return column._replace(signal=True, reason=VOLTAGE if in_volts(column.unit) else UNOPPOSED)


def _prefer_named_emg(columns: list[Column], general_purpose: bool) -> tuple[list[Column], list[str]]:
    """The columns and notes. Where some are surely EMG, the others need more than a voltage to count.

    They need a muscle's name; or the same unit as the EMG, in a file that is not of a ``general_purpose`` system. That
    is one that records any kind of signal. Surely EMG means that the user, the format or the name says so.
    """
    # Empty if no column is surely EMG, and then none is left out. An unknown rate counts as fast enough.
    emg_units = {
        standard_unit(column.unit)
        for column in columns
        if column.signal and _is_surely_emg(column) and (column.rate or SLOWEST_RATE) >= SLOWEST_RATE
    }
    judged = []
    left_out = []
    for column in columns:
        if emg_units and column.signal and not _is_surely_emg(column) and not names.is_muscle(column):
            if names.OTHER_BIOPOTENTIAL.search(column.name):
                column = _excluded(column, "it is named as another biopotential")
            elif general_purpose or standard_unit(column.unit) not in emg_units:
                column = _excluded(column, "others are named as EMG, and it is not")
                left_out.append(column.name)
        judged.append(column)
    if not left_out:
        return judged, []
    listed = abbreviated_list(left_out)
    return judged, [f"Left out, as others are named as EMG and they are not: {listed}. --channels takes them."]


def _keep_one_rate(columns: list[Column], requested: bool) -> tuple[list[Column], list[str]]:
    """The columns and notes, with EMG at other sampling rates left out; or an error, if the user ``requested`` it.

    The fastest of those that are surely EMG sets the rate; else the fastest of all.
    """
    selected = [column for column in columns if column.signal]
    surely_emg = [column for column in selected if _is_surely_emg(column) and (column.rate or 0) >= SLOWEST_RATE]
    rate = max(column.rate or 0 for column in surely_emg or selected)
    at_other_rates = [column for column in selected if column.rate and abs(column.rate / rate - 1) > RATE_TOLERANCE]
    if not at_other_rates:
        return columns, []
    listed = abbreviated_list([f"{column.name} ({column.rate:g} Hz)" for column in at_other_rates])
    if requested:
        raise InputError(f"has mixed rates, and nothing is resampled: {listed} beside {rate:g} Hz. Choose one rate's.")
    left_out = {column.name for column in at_other_rates}
    judged = [_excluded(column, "it has another rate") if column.name in left_out else column for column in columns]
    return judged, [f"Mixed rates: read the channels at {rate:g} Hz, and left out {listed}. --channels picks others."]


def select_by_header(
    columns: list[Column], request: ChannelRequest | None, general_purpose: bool
) -> tuple[list[Column], list[int], list[str]]:
    """Choose the EMG, all at one sampling rate, as the user requests or else by names and units.

    Returns:
        All columns with their ``signal`` and ``reason`` set, the indexes of those chosen, and notes.
    """
    if request is not None:
        indexes = _requested_indexes(columns, request)
        columns = [
            column._replace(signal=True, reason=REQUESTED) if index in indexes else _excluded(column, "not asked for")
            for index, column in enumerate(columns)
        ]
        columns, _ = _keep_one_rate(columns, requested=True)
        return columns, indexes, []
    columns, name_notes = _prefer_named_emg([_judge_by_name(column) for column in columns], general_purpose)
    if not any(column.signal for column in columns):
        listed = abbreviated_list([column.name for column in columns])
        raise InputError(f"has no channel that looks like EMG ({listed}). Pass --channels.")
    columns, rate_notes = _keep_one_rate(columns, requested=False)
    indexes = [index for index, column in enumerate(columns) if column.signal]
    return columns, indexes, name_notes + rate_notes


def _reason_against_samples(values: Array) -> str | None:
    """Why one column's samples cannot be EMG: they are constant, or like labels or a clock. NaN are passed over.

    None if they may be EMG, or are too few to judge.
    """
    values = values[~np.isnan(values)]
    if len(values) < FEWEST_SAMPLES:
        return None
    steps = np.diff(values)
    changes = steps[steps != 0]
    if not len(changes):
        return CONSTANT
    are_whole = np.array_equal(values, np.round(values))
    if are_whole and len(changes) <= LABEL_CHANGE_SHARE * len(values) and len(np.unique(values)) <= MOST_LABELS:
        return LIKE_LABELS
    if len(changes) > 2:
        rising_share = np.mean(changes > 0)
        equal_step_share = np.mean(changes == abs(np.median(changes)))
        if rising_share >= RISING_SHARE or equal_step_share >= EQUAL_STEP_SHARE:
            return LIKE_CLOCK
    return None


def _are_far_smoother(data: Array) -> Array:
    """Which columns of samples x channels are slow beside the roughest, as a force or an angle is beside raw EMG.

    Roughness is the variance of the first difference over the variance of the samples.
    """
    if len(data) < FEWEST_SAMPLES:
        return np.zeros(data.shape[1], bool)
    observed = np.ma.masked_invalid(data)
    difference_variance = np.ma.var(observed[1:] - observed[:-1], axis=0)
    roughness = (difference_variance / np.ma.var(observed, axis=0)).filled(np.nan)
    return roughness * SMOOTHNESS_RATIO < np.fmax.reduce(roughness)


def _have_channel_names(columns: list[Column]) -> list[bool]:
    """Whether each column is surely EMG, or is named as an electrode would be: by a muscle, or in a numbered series."""
    series_sizes = Counter(names.without_numbers(column.name) for column in columns if column.has_name)

    def is_named_like_electrode(column: Column) -> bool:
        in_series = series_sizes[names.without_numbers(column.name)] > 1
        return column.has_name and (names.is_muscle(column) or in_series)

    return [_is_surely_emg(column) or is_named_like_electrode(column) for column in columns]


def _is_dead_channel(
    column: Column, index: int, reasons_against: list[str | None], have_channel_names: list[bool]
) -> bool:
    """Whether a constant column without a channel's name is likely an electrode, and not a setting or label.

    The two lists have an entry for every column, and ``index`` is this one's. ``reasons_against`` says why a column's
    samples cannot be EMG (None if they can), and ``have_channel_names`` whether it is named as EMG or as an electrode.
    """
    if in_volts(column.unit):
        return True
    if column.has_name:
        return not any(have_channel_names)  # If others are named as electrodes and this one is not, it is none.
    # A nameless column is an electrode if it lies between live channels, or makes up a usual number of channels.
    is_at_edge = all(reasons_against[index:]) or all(reasons_against[: index + 1])
    possible_electrodes = sum(reason in (None, CONSTANT) for reason in reasons_against)
    return not is_at_edge or possible_electrodes % GRID_MULTIPLE == 0


def select_by_samples(columns: list[Column], excerpt: Array) -> tuple[list[Column], list[str]]:
    """Check the chosen columns against an ``excerpt`` of their samples x channels.

    Returns:
        The columns, with constants, labels, clocks and counters excluded, and notes.
    """
    have_channel_names = _have_channel_names(columns)
    reasons_against = [_reason_against_samples(values) for values in excerpt.T]
    judged = list(columns)
    notes = []
    for index, (column, reason) in enumerate(zip(columns, reasons_against, strict=True)):
        if reason is None or column.reason in (REQUESTED, STATED_BY_FILE):
            continue
        has_channel_name = have_channel_names[index]
        if reason == CONSTANT and has_channel_name:
            continue
        if reason == CONSTANT and _is_dead_channel(column, index, reasons_against, have_channel_names):
            if not in_volts(column.unit):
                notes.append(f"{column.name} is constant, and is taken as a dead channel. --channels leaves it out.")
        elif _is_surely_emg(column) or (has_channel_name and reason == LIKE_LABELS and names.is_muscle(column)):
            notes.append(f"{column.name} is named as EMG, but {reason}. --channels leaves it out.")
        else:
            judged[index] = _excluded(column, reason)
            notes.append(f"{column.name} is left out: {reason}. --channels takes it.")

    selected = np.flatnonzero([bool(column.signal) for column in judged])
    if not len(selected):
        if all(reason == CONSTANT for reason in reasons_against):
            return columns, []  # All are constant in the excerpt, but the signal may lie outside it.
        raise InputError(f"has no channel that looks like EMG. {notes[0]}")
    smooth_columns = [judged[index] for index in selected[_are_far_smoother(excerpt[:, selected])]]
    if suspects := [column.name for column in smooth_columns if not _is_surely_emg(column)]:
        notes.append(
            f"Far smoother than the rest, so perhaps no EMG: {abbreviated_list(suspects)}. --channels leaves them out."
        )
    return judged, notes
