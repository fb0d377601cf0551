"""One subject's recordings, in the form that every loader gives and every study takes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.errors import InputError, suggest

REST = ("neutral", "rest")


class Trial(NamedTuple):
    """One repetition of one movement, as samples x channels."""

    data: Array
    movement: str
    repetition: int
    environment: str = "normal"
    grid: Array | None = None
    """For a trial on an array of its own, whose channels may differ from the other trials'."""


@dataclass(frozen=True)
class Session:
    """Trials in time order. ``grid`` holds channel indexes, with -1 where there is no electrode."""

    trials: list[Trial]
    rate: float
    unit: str
    envelope: bool = False
    grid: Array | None = None

    @property
    def movements(self) -> list[str]:
        """The movements' names, each once, in order of first appearance."""
        return list(dict.fromkeys(trial.movement for trial in self.trials))

    def of(self, movement: str, environment: str = "normal") -> list[Trial]:
        """The trials of a movement under one recording condition (``environment``), by repetition number."""
        repetitions = [trial for trial in self.trials if (trial.movement, trial.environment) == (movement, environment)]
        if not repetitions:
            raise InputError(
                f"The recordings have no movement {movement!r} in the {environment} environment. "
                f"Set the study's movements in the config. {suggest(movement, self.movements)}"
            )
        return sorted(repetitions, key=lambda trial: trial.repetition)

    def to_arrays(self) -> Arrays:
        """The session as named arrays, for an .npz file.

        All trials' samples lie end to end in ``data``, and ``ends`` has the row after each. A trial with fewer channels
        is padded with zeros, and its own electrode grid says how many it has.
        """
        signals, movements, repetitions, environments, grids = zip(*self.trials, strict=True)
        widest = max(signal.shape[1] for signal in signals)
        padded = [_padded_to(signal, widest) for signal in signals]
        named_grids = {"grid": self.grid} | {f"grid {number}": grid for number, grid in enumerate(grids)}
        return {
            "data": np.concatenate(padded, dtype=np.float32),
            "ends": np.cumsum([len(signal) for signal in signals]),
            "movements": movements,
            "repetitions": repetitions,
            "environments": environments,
            "rate": self.rate,
            "unit": self.unit,
            "envelope": self.envelope,
        } | {name: grid for name, grid in named_grids.items() if grid is not None}

    @classmethod
    def from_arrays(cls, stored: Arrays) -> "Session":
        """The session that ``to_arrays`` stored."""
        pieces = np.split(stored["data"].astype(float), stored["ends"][:-1])
        labels = zip(*(stored[name].tolist() for name in ("movements", "repetitions", "environments")), strict=True)
        trials = []
        for number, (data, (movement, repetition, environment)) in enumerate(zip(pieces, labels, strict=True)):
            grid = stored.get(f"grid {number}")
            channels = data.shape[1] if grid is None else grid.max() + 1
            trials.append(Trial(data[:, :channels], movement, repetition, environment, grid))
        return cls(trials, float(stored["rate"]), str(stored["unit"]), bool(stored["envelope"]), stored.get("grid"))


def _padded_to(signal: Array, channels: int) -> Array:
    """With columns of zeros added, up to that many channels."""
    if signal.shape[1] == channels:
        return signal
    return np.pad(signal, [(0, 0), (0, channels - signal.shape[1])])


def middle_rows(data: Array, samples: int) -> Array:
    """The central ``samples`` rows."""
    if samples > len(data):
        raise InputError(f"A trial has {len(data)} samples, but the config asks for {samples}. Ask for fewer.")
    start = (len(data) - samples) // 2
    return data[start : start + samples]
