"""Time x channel x repetition tensors of one subject's envelopes."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.session import Session
from emgtensor.synergies.envelopes import stack_repetitions


def prepare(session: Arrays, pairs: list[list[str]], length: str) -> Arrays:
    """All repetitions of the ``pairs`` of movements, each pair being one degree of freedom."""
    recorded = Session.from_arrays(session)
    trials = [trial for pair in pairs for movement in pair for trial in recorded.of(movement)]
    movements = [trial.movement for trial in trials]
    return {
        "tensor": stack_repetitions(recorded, trials, length),
        "movements": movements,
        "pairs": pairs,
        "unit": recorded.unit,
    }


def select(stored: Arrays, dof: int | str) -> tuple[Array, Array]:
    """The tensor and labels of one degree of freedom, counted from 1, or of several, such as ``"1-2"``."""
    wanted = np.asarray(stored["pairs"])[[int(number) - 1 for number in str(dof).split("-")]]
    chosen = np.isin(stored["movements"], wanted)
    return stored["tensor"][..., chosen], np.asarray(stored["movements"])[chosen]
