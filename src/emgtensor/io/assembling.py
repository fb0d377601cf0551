"""From the columns of a file to a recording."""

import re

import numpy as np

from emgtensor.core.arrays import Array, check_rate
from emgtensor.core.errors import InputError
from emgtensor.core.layout import GRIDS, Layout, grid_by_code
from emgtensor.core.parallel import excerpt
from emgtensor.core.recording import Recording, Signal
from emgtensor.io import names
from emgtensor.io.channel_selection import (
    SLOWEST_RATE,
    STATED_BY_FILE,
    ChannelRequest,
    abbreviated_list,
    select_by_header,
    select_by_samples,
)
from emgtensor.io.columns import Column, Contents, check_size

BLOCK_COLUMNS = 8  # Copied at a time, which suits the processor's cache.
BLOCK_ROWS = 2048  # Likewise.
EXCERPT_PIECES = 16  # Stretches of the recording, by which columns are judged.
PIECE_SAMPLES = 1024  # In each of them.
SAMPLE_COUNTER_RATE = 2  # Hz. A time column that gives this or less counts samples.
FASTEST_RATE = 100_000  # Hz.


def _layout_from_names(columns: list[Column]) -> Layout | None:
    """The grid whose electrodes the columns are, in order. OT Bioelettronica names each as ``GR08MM1305 (1)``.

    None unless the names number all the electrodes of a known grid, from 1.
    """
    for code in GRIDS:
        matches = [re.search(rf"{code} \((\d+)\)", column.name) for column in columns]
        electrodes = [int(match[1]) if match else 0 for match in matches]
        layout = grid_by_code(code)
        if electrodes == list(range(1, len(layout) + 1)):
            return layout
    return None


def _stack_columns(columns: list[Column]) -> Array:
    """The columns' values as samples x channels. Shorter columns end in NaN."""
    data = np.empty((0, len(columns)))
    for first_channel in range(0, len(columns), BLOCK_COLUMNS):
        block = [column.values() for column in columns[first_channel : first_channel + BLOCK_COLUMNS]]
        longest = max(map(len, block))
        if longest > len(data):
            check_size(longest, len(columns))
            longer = np.full((longest, len(columns)), np.nan)
            longer[: len(data)] = data
            data = longer
        for start in range(0, longest, BLOCK_ROWS):
            for channel, values in enumerate(block, first_channel):
                piece = values[start : start + BLOCK_ROWS]
                data[start : start + len(piece), channel] = piece
    return data


def _clean_samples(data: Array, columns: list[Column]) -> list[str]:
    """Turn infinities into NaN, in place, and return a note on them. Data that hold no signal are refused."""
    if len(data) < 2:
        raise InputError(f"holds {'a single sample' if len(data) else 'no samples'}. Export the whole recording.")
    infinite = np.isinf(data)
    data[infinite] = np.nan
    lowest = np.fmin.reduce(data)
    highest = np.fmax.reduce(data)
    if not (highest > lowest).any():
        fault = "every sample is missing" if np.isnan(lowest).all() else "every channel is constant"
        listed = abbreviated_list([column.name for column in columns])
        raise InputError(f"holds no signal: {fault} ({listed}). Check the export.")
    return [f"{infinite.sum()} infinite values are taken as missing."] if infinite.any() else []


def _sampling_rate(columns: list[Column], user_rate: float | None) -> tuple[float, list[str]]:
    """The rate of the EMG in Hz, which is the user's or else the file's, and a note if it is in doubt."""
    file_rate = next((column.rate for column in columns if column.rate), None)
    if user_rate:
        if file_rate and abs(user_rate / file_rate - 1) > 1e-3:
            return user_rate, [f"The file says {file_rate:g} Hz, but the given rate of {user_rate:g} Hz is used."]
        return user_rate, []
    if not file_rate:
        raise InputError("no sampling rate in the file and no time column. Pass --rate, for example --rate 2000.")
    # So slow a rate is refused, unless the format itself marks the channels as EMG.
    if file_rate <= SAMPLE_COUNTER_RATE and columns[0].reason != STATED_BY_FILE:
        raise InputError(
            f"gives a rate of {file_rate:g} Hz, which is no rate for EMG: its time may count samples or milliseconds. "
            "Pass --rate with the true one."
        )
    if SLOWEST_RATE <= file_rate <= FASTEST_RATE:
        return file_rate, []
    return file_rate, [f"The file's rate, {file_rate:g} Hz, is unusual for EMG. If it is wrong, pass --rate."]


def _is_clock_or_counter(column: Column) -> bool:
    """Whether the column is named as a time or a count of samples, has no unit, and is named as no muscle."""
    return bool(names.CLOCK.search(column.name)) and not column.unit and not names.is_muscle(column)


def _other_channels(columns: list[Column], rate: float, file_rate: float | None) -> tuple[list[Signal], list[str]]:
    """The measurements that are no EMG, and notes on those that cannot be read.

    Where the EMG's ``rate`` differs from its ``file_rate``, their rates are corrected in proportion.
    """
    others = []
    notes = []
    for column in columns:
        if column.signal or _is_clock_or_counter(column):
            continue
        try:
            values = np.array(column.values(), dtype=float)
        except InputError as error:
            notes.append(f"{column.name} is not kept with the other channels: {error}")
            continue
        if np.isnan(values).all():
            continue
        other_rate = rate
        if column.rate and column.rate != file_rate:
            other_rate = column.rate * rate / (file_rate or rate)
        others.append(Signal(column.name, column.unit, other_rate, values))
    return others, notes


def assemble(
    contents: Contents, user_rate: float | None, channels: ChannelRequest | None
) -> tuple[Recording, list[Column]]:
    """The recording, and every column with the reason why it is in it or not.

    ``user_rate`` (Hz) overrides the file's sampling rate. With ``channels`` None the EMG is chosen automatically: by
    names and units first, and then by an excerpt of the samples.
    """
    columns, indexes, notes = select_by_header(contents.columns, channels, contents.general_purpose)
    candidates = [columns[index] for index in indexes]
    data = _stack_columns(candidates)
    notes += _clean_samples(data, candidates)

    candidates, sample_notes = select_by_samples(candidates, excerpt(data, PIECE_SAMPLES, EXCERPT_PIECES))
    for index, column in zip(indexes, candidates, strict=True):
        columns[index] = column
    emg = [column for column in candidates if column.signal]
    if len(emg) < len(candidates):
        data = data.compress([bool(column.signal) for column in candidates], axis=1)
    left_out = [column.name for column in columns if not column.signal]
    if channels is None and left_out:
        notes.append(f"Not taken as signal: {abbreviated_list(left_out)}.")

    rate, rate_notes = _sampling_rate(emg, user_rate)
    file_rate = emg[0].rate
    others, other_notes = _other_channels(columns, rate, file_rate)
    # An event stays at its sample where the user corrects the rate.
    events = [event._replace(onset=event.onset * (file_rate or rate) / rate) for event in contents.events]
    emg_names = [column.name for column in emg]
    recording = Recording(
        data=data,
        rate=check_rate(rate),
        channels=emg_names,
        units=[column.unit for column in emg],
        layout=_layout_from_names(emg),
        notes=(*contents.notes, *sample_notes, *notes, *rate_notes, *other_notes),
        events=tuple(sorted(events)),
        start=contents.start,
        others=tuple(others),
        bad=tuple(name for name in contents.bad if name in emg_names),
    )
    return recording, columns
