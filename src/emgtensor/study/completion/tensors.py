"""The tensors that the completion study deletes from."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.errors import InputError
from emgtensor.core.session import REST, Session, Trial, middle_rows
from emgtensor.core.signals import band_pass

CHANNELS, REPETITIONS = 6, 4
PIECES_OF_A_REST = 5


def _rests(session: Session, bursts: list[Trial], length: int) -> Iterator[Array]:
    """A piece of rest for each burst, from the next rest in time that has one unused.

    A piece that stood in several movements could be copied from one into another's gap, which no real recording
    allows. So pieces are used again only when all are gone.
    """
    pieces, used = [], Counter[int]()
    for place, trial in enumerate(session.trials):
        if trial.movement.lower() in REST and trial.environment == "normal":
            count = min(max(len(trial.data) // length, 1), PIECES_OF_A_REST)
            whole = middle_rows(band_pass(trial.data, session.rate), count * length)
            pieces += [(place, piece) for piece in _from_the_middle(np.split(whole, count))]
    for burst in bursts:
        start = next(place for place, trial in enumerate(session.trials) if trial is burst)
        chosen = min(range(len(pieces)), key=lambda k: (used[k], (pieces[k][0] - start) % len(session.trials)))
        used[chosen] += 1
        yield pieces[chosen][1]


def _from_the_middle(pieces: list[Array]) -> list[Array]:
    """The ends of a rest are the likeliest to hold some of a contraction."""
    return [pieces[k] for k in sorted(range(len(pieces)), key=lambda k: abs(2 * k + 1 - len(pieces)))]


def _longest(bursts: list[Trial], rests: list[Trial]) -> int:
    """The greatest length of a burst for which each has rest of its own."""
    longest = min(len(trial.data) for trial in [*bursts, *rests])
    each = math.ceil(len(bursts) / len(rests)) if rests else 1
    return min([longest, *(len(trial.data) // each for trial in rests)])


def _bursts(session: Session, movements: list[str], samples: int | str) -> tuple[list[Array], Array]:
    """For each movement, its first repetitions in a row, each followed by rest; and when it is active."""
    rests = [trial for trial in session.trials if trial.movement.lower() in REST and trial.environment == "normal"]
    repetitions = min(REPETITIONS, *(len(session.of(name)) for name in movements))
    bursts = [trial for name in movements for trial in session.of(name)[:repetitions]]
    parts = 2 if rests else 1
    length = samples // (repetitions * parts) if isinstance(samples, int) else _longest(bursts, rests)
    pieces = [[middle_rows(band_pass(trial.data, session.rate), length) for trial in bursts]]
    if rests:
        pieces.append(list(_rests(session, bursts, length)))
    in_turn = np.concatenate([piece for cycle in zip(*pieces, strict=True) for piece in cycle])
    return np.split(in_turn, len(movements)), np.tile(np.repeat([True, False][:parts], length), repetitions)


def emg_tensor(session: Arrays, movements: list[str], samples: int | str, scaling: str) -> Arrays:
    """Time x six channels x movement, band-passed and scaled to [0, 1] as a ``"tensor"`` or by ``"channel"``.

    The channels are evenly spaced. A session of one trial has no movements; four successive parts stand in for them.
    ``samples`` may be ``"all"``, for the greatest length that the recordings allow.
    """
    recorded = Session.from_arrays(session)
    if recorded.envelope:
        raise InputError("The completion study needs raw EMG, but these recordings are envelopes.")
    if len(recorded.trials) == 1:
        samples = samples if isinstance(samples, int) else len(recorded.trials[0].data) // 4
        slices = np.split(middle_rows(band_pass(recorded.trials[0].data, recorded.rate), 4 * samples), 4)
        movements, active = [f"part {number}" for number in range(1, 5)], np.ones(samples, dtype=bool)
    else:
        movements = movements or [name for name in recorded.movements if name.lower() not in REST]
        slices, active = _bursts(recorded, movements, samples)
    tensor = np.stack(slices, axis=-1)
    tensor = tensor[:, np.unique(np.arange(CHANNELS) * tensor.shape[1] // CHANNELS)]
    axes = (0, 2) if scaling == "channel" else None
    low, span = tensor.min(axis=axes, keepdims=True), np.ptp(tensor, axis=axes, keepdims=True)
    # Rounding to 2**-20 of the range removes the last bits, in which CPUs' filters differ and which CP-WOPT amplifies.
    scaled = np.round((tensor - low) / span * 2**20) / 2**20
    return {"tensor": scaled, "span": span, "movements": movements, "active": active, "rate": recorded.rate}
