"""One subject's electrode arrays, and which of their channels count as poor before any fault is added."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emgtensor.channels.neighbours import OFFSETS, correlations
from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.errors import InputError, suggest
from emgtensor.core.layout import Layout
from emgtensor.core.session import Session, middle_rows
from emgtensor.core.signals import band_pass

LEAST_CORRELATION = 0.5  # A good channel correlates at least this well with one of its eight neighbours.
MOTION_CUTOFF_HZ = 20  # Power below this counts as motion artefact.
MOTION_SHARE = 0.2  # A poor channel has more than this share of its power there,
MOTION_RATIO = 5  # and more than this many times the median channel's share.
POWER_FLOOR = 1e-300  # Avoids 0 / 0 on a flat channel.


class Grid(NamedTuple):
    """One trial of one electrode array, which the paper calls an array."""

    name: str
    data: Array
    """Time x channel."""
    rate: float
    layout: Layout
    poor: Array
    """True for each channel that is poor as recorded."""


def screen_channels(data: Array, rate: float, layout: Layout) -> Array:
    """True for each poor channel: a substitute for the raters, who saw it among its neighbours, in time and frequency.

    A channel is poor if it correlates with none around it, or if motion artefact is a large part of it and not of the
    other channels.
    """
    neighbours = layout.neighbours(OFFSETS[8])
    neighbour_correlations = np.take_along_axis(correlations(np.cov(data.T)), neighbours, axis=1)
    best_correlation = np.where(neighbours >= 0, neighbour_correlations, 0).max(axis=1)
    is_uncorrelated = best_correlation < LEAST_CORRELATION

    power = np.abs(np.fft.rfft(data - data.mean(axis=0), axis=0)) ** 2
    frequencies = np.fft.rfftfreq(len(data), 1 / rate)
    motion_share = power[frequencies < MOTION_CUTOFF_HZ].sum(axis=0) / power.sum(axis=0).clip(POWER_FLOOR)
    has_motion_artefact = motion_share > max(MOTION_SHARE, MOTION_RATIO * np.median(motion_share))
    return is_uncorrelated | has_motion_artefact


def cut_arrays(session: Arrays, seconds: float, band: list[float] | None, rated: dict[str, list[int]] | None) -> Arrays:
    """The middle ``seconds`` of each trial, filtered to ``band`` (Hz) if given, in the form that ``grids_in`` reads.

    ``rated`` has each array's poor channels, from 1. If it is None, ``screen_channels`` finds them.
    """
    recorded = Session.from_arrays(session)
    names = _array_names(recorded)
    channel_counts = {name: trial.data.shape[1] for name, trial in zip(names, recorded.trials, strict=True)}
    for name, channels in (rated or {}).items():
        if name not in names or not all(1 <= channel <= channel_counts[name] for channel in channels):
            raise InputError(f"The label file names array {name!r}, channels {channels}. {suggest(name, names)}")
    stored = {"names": names, "rate": recorded.rate, "unit": recorded.unit, "labelled": rated is not None}
    for name, trial in zip(names, recorded.trials, strict=True):
        grid = recorded.grid if trial.grid is None else trial.grid
        if grid is None:
            raise InputError("The channels study needs a grid. Set `layout` in the config.")
        data = band_pass(trial.data, recorded.rate, band[0], band[1], order=4) if band else trial.data
        samples = min(len(trial.data), round(seconds * recorded.rate))
        data = middle_rows(data, samples)
        if rated is None:
            poor = screen_channels(data, recorded.rate, Layout(grid))
        else:
            poor = np.isin(np.arange(channel_counts[name]) + 1, rated.get(name, []))
        stored |= {f"data {name}": data.astype(np.float32), f"grid {name}": grid, f"poor {name}": poor}
    return stored


def _array_names(session: Session) -> list[str]:
    """A name for each trial: its movement, with its repetition and environment if any movement is repeated."""
    if len(session.trials) > len(session.movements):
        return [f"{trial.movement} {trial.repetition} {trial.environment}" for trial in session.trials]
    return [trial.movement for trial in session.trials]


def grids_in(stored: Arrays, leave_out: list[str] | None = None) -> Iterator[Grid]:
    """Each array that ``cut_arrays`` stored, except those named in ``leave_out``."""
    for name in stored["names"].tolist():
        if leave_out and name in leave_out:
            continue
        data = np.asfortranarray(stored[f"data {name}"], dtype=float)  # Faults replace whole channels.
        grid_key = f"grid {name}" if f"grid {name}" in stored else "grid"  # Format 1 has one grid for all arrays.
        yield Grid(name, data, float(stored["rate"]), Layout(stored[grid_key]), stored[f"poor {name}"])
