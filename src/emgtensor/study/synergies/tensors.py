"""Time x channel x repetition tensors of one subject's envelopes."""

import numpy as np

from emgtensor.arrays import Array
from emgtensor.study.datasets.session import Session, Trial
from emgtensor.study.storage import Arrays
from emgtensor.synergies.envelopes import envelope

SAMPLES, ONSET_RATE = 500, 100


def stack(recorded: Session, trials: list[Trial], length: str = "resample") -> Array:
    """Envelopes of 500 samples: each whole trial (``"resample"``), or up to 5 s from its ``"onset"`` at 100 Hz."""
    shortest, found = min(len(trial.data) for trial in trials), []
    from_onset = np.arange(0, shortest, recorded.rate / ONSET_RATE)[:SAMPLES]
    for trial in trials:
        data = trial.data if recorded.envelope else envelope(trial.data, recorded.rate)
        at = from_onset if length == "onset" else np.linspace(0, len(data) - 1, SAMPLES)
        found.append(np.column_stack([np.interp(at, np.arange(len(data)), channel) for channel in data.T]))
    return np.stack(found, axis=2)


def prepare(session: Arrays, pairs: list[list[str]], length: str) -> Arrays:
    """All repetitions of the ``pairs`` of movements, each pair being one degree of freedom."""
    recorded = Session.from_arrays(session)
    trials = [trial for pair in pairs for movement in pair for trial in recorded.of(movement)]
    movements = [trial.movement for trial in trials]
    return {"tensor": stack(recorded, trials, length), "movements": movements, "pairs": pairs, "unit": recorded.unit}


def select(stored: Arrays, dof: int | str) -> tuple[Array, Array]:
    """The tensor and labels of one degree of freedom, counted from 1, or of several, such as ``"1-2"``."""
    wanted = np.asarray(stored["pairs"])[[int(number) - 1 for number in str(dof).split("-")]]
    chosen = np.isin(stored["movements"], wanted)
    return stored["tensor"][..., chosen], np.asarray(stored["movements"])[chosen]
