"""One subject's arrays, and which of their channels count as poor before any fault is added."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emgtensor.channels.neighbours import OFFSETS, correlations
from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.errors import InputError, suggest
from emgtensor.core.layout import Layout
from emgtensor.core.session import Session, middle_rows
from emgtensor.core.signals import band_pass

SCREEN = 0.5  # The least correlation that a sound channel has with one around it.
SLOW, SLOW_SHARE, SLOW_RATIO = 20, 0.2, 5  # Hz; and the share of power below that, in itself and over the median's.


class Grid(NamedTuple):
    name: str
    data: Array
    rate: float
    layout: Layout
    poor: Array


def screen(data: Array, rate: float, layout: Layout) -> Array:
    """A stand-in for the raters, who saw each channel among its neighbours, in time and in frequency.

    A channel is poor if it is unlike all around it, or if motion artefact is a large part of it and not of the rest.
    """
    neighbours = layout.neighbours(OFFSETS[8])
    alike = np.take_along_axis(correlations(np.cov(data.T)), neighbours, axis=1)
    unlike = np.where(neighbours >= 0, alike, 0).max(axis=1) < SCREEN
    power = np.abs(np.fft.rfft(data - data.mean(axis=0), axis=0)) ** 2
    slow = power[np.fft.rfftfreq(len(data), 1 / rate) < SLOW].sum(axis=0) / power.sum(axis=0).clip(1e-300)
    return unlike | (slow > max(SLOW_SHARE, SLOW_RATIO * np.median(slow)))


def prepare(session: Arrays, seconds: float, band: list[float] | None, rated: dict[str, list[int]] | None) -> Arrays:
    """The middle ``seconds`` of each trial, filtered to ``band`` if given. ``rated`` has each array's poor channels."""
    recorded = Session.from_arrays(session)
    repeated = len(recorded.trials) > len(recorded.movements)
    names = [f"{t.movement} {t.repetition} {t.environment}" if repeated else t.movement for t in recorded.trials]
    widths = {name: trial.data.shape[1] for name, trial in zip(names, recorded.trials, strict=True)}
    for name, channels in (rated or {}).items():
        if name not in names or not all(1 <= channel <= widths[name] for channel in channels):
            raise InputError(f"The label file names array {name!r}, channels {channels}. {suggest(name, names)}")
    stored = {"names": names, "rate": recorded.rate, "unit": recorded.unit, "labelled": rated is not None}
    for name, trial in zip(names, recorded.trials, strict=True):
        grid = recorded.grid if trial.grid is None else trial.grid
        if grid is None:
            raise InputError("The channels study needs a grid. Set `layout` in the config.")
        data = band_pass(trial.data, recorded.rate, band[0], band[1], order=4) if band else trial.data
        data = middle_rows(data, min(len(trial.data), round(seconds * recorded.rate)))
        labelled = np.isin(np.arange(widths[name]) + 1, (rated or {}).get(name, []))
        poor = screen(data, recorded.rate, Layout(grid)) if rated is None else labelled
        stored |= {f"data {name}": data.astype(np.float32), f"grid {name}": grid, f"poor {name}": poor}
    return stored


def grids_in(stored: Arrays, leave_out: list[str] | None = None) -> Iterator[Grid]:
    for name in stored["names"].tolist():
        if name not in (leave_out or []):
            data = np.asfortranarray(stored[f"data {name}"], dtype=float)  # Faults replace whole channels.
            grid = stored[f"grid {name}" if f"grid {name}" in stored else "grid"]  # Format 1 has one for all.
            yield Grid(name, data, float(stored["rate"]), Layout(grid), stored[f"poor {name}"])
