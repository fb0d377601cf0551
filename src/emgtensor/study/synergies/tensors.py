"""Time x channel x repetition tensors of one subject's envelopes."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.session import Session
from emgtensor.synergies.envelopes import stack_repetitions


def envelope_tensor(session: Arrays, pairs: list[list[str]], length: str) -> Arrays:
    """One tensor of all repetitions of the ``pairs`` of movements, with the movement of each repetition.

    Each pair is one degree of freedom. ``length`` says how repetitions get equal lengths: ``resample`` or ``onset``.
    """
    recorded = Session.from_arrays(session)
    trials = [trial for pair in pairs for movement in pair for trial in recorded.of(movement)]
    return {
        "tensor": stack_repetitions(recorded, trials, length),
        "movements": [trial.movement for trial in trials],
        "pairs": pairs,
        "unit": recorded.unit,
    }


def select_dof(stored: Arrays, dof: int | str) -> tuple[Array, Array]:
    """The tensor of one degree of freedom, counted from 1, or of several, such as ``"1-2"``; and each repetition's
    movement."""
    pair_indices = [int(number) - 1 for number in str(dof).split("-")]
    pairs = np.asarray(stored["pairs"])[pair_indices]
    movements = np.asarray(stored["movements"])
    in_pairs = np.isin(movements, pairs)
    return stored["tensor"][..., in_pairs], movements[in_pairs]
