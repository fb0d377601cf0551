"""One subject's EMG as the paper's time x channel x movement tensor, in which contraction and rest alternate."""

import math
from collections import Counter

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.errors import InputError
from emgtensor.core.session import REST, Session, Trial, middle_rows
from emgtensor.core.signals import band_pass

CHANNEL_COUNT = 6  # As in the paper.
MOST_REPETITIONS = 4  # Of each movement.
MOST_SEGMENTS_PER_REST = 5
PARTS_OF_A_SINGLE_TRIAL = 4
QUANTISATION_STEPS = 2**20  # Over the range of the tensor or channel.


def emg_tensor(session: Arrays, movements: list[str], samples: int | str, scaling: str) -> Arrays:
    """Time x six channels x movement, band-passed and scaled to [0, 1] as a ``"tensor"`` or by ``"channel"``.

    The channels are evenly spaced. A session of one trial has no movements; four successive parts take their place.
    ``samples`` may be ``"all"``, for the greatest length that the recordings allow. With the tensor come ``span``, the
    range that was scaled to 1, and ``active``, which is True at the times of contraction.
    """
    recorded = Session.from_arrays(session)
    if recorded.envelope:
        raise InputError("The completion study needs raw EMG, but these recordings are envelopes.")
    if len(recorded.trials) == 1:
        movements = [f"part {number}" for number in range(1, PARTS_OF_A_SINGLE_TRIAL + 1)]
        slices, active = _slices_of_single_trial(recorded, samples)
    else:
        movements = movements or [name for name in recorded.movements if name.lower() not in REST]
        slices, active = _slices_of_movements(recorded, movements, samples)
    tensor = np.stack(slices, axis=-1)
    evenly_spaced = np.unique(np.arange(CHANNEL_COUNT) * tensor.shape[1] // CHANNEL_COUNT)
    tensor = tensor[:, evenly_spaced]
    axes = (0, 2) if scaling == "channel" else None
    minimum = tensor.min(axis=axes, keepdims=True)
    span = np.ptp(tensor, axis=axes, keepdims=True)
    # Rounding removes the last bits, in which CPUs' filters differ and which CP-WOPT amplifies.
    scaled = np.round((tensor - minimum) / span * QUANTISATION_STEPS) / QUANTISATION_STEPS
    return {"tensor": scaled, "span": span, "movements": movements, "active": active, "rate": recorded.rate}


def _slices_of_single_trial(session: Session, samples: int | str) -> tuple[list[Array], Array]:
    """Four successive time x channel parts from the middle of the only trial; and when they are active: always."""
    data = session.trials[0].data
    length = samples if isinstance(samples, int) else len(data) // PARTS_OF_A_SINGLE_TRIAL
    middle = middle_rows(band_pass(data, session.rate), PARTS_OF_A_SINGLE_TRIAL * length)
    return np.split(middle, PARTS_OF_A_SINGLE_TRIAL), np.ones(length, dtype=bool)


def _slices_of_movements(session: Session, movements: list[str], samples: int | str) -> tuple[list[Array], Array]:
    """A time x channel slice for each movement, and the times at which the slices are active.

    A slice holds the movement's first repetitions in a row, each followed by rest if the session has any.
    """
    rests = [trial for trial in session.trials if _is_rest(trial)]
    repetitions = min(MOST_REPETITIONS, *(len(session.of(name)) for name in movements))
    contractions = [trial for name in movements for trial in session.of(name)[:repetitions]]
    active_in_cycle = [True, False] if rests else [True]
    if isinstance(samples, int):
        length = samples // (repetitions * len(active_in_cycle))
    else:
        length = _longest_segment(contractions, rests)
    segments = [middle_rows(band_pass(trial.data, session.rate), length) for trial in contractions]
    if rests:
        cycles = zip(segments, _rest_after_each(session, contractions, length), strict=True)
        segments = [segment for cycle in cycles for segment in cycle]
    active = np.tile(np.repeat(active_in_cycle, length), repetitions)
    return np.split(np.concatenate(segments), len(movements)), active


def _is_rest(trial: Trial) -> bool:
    """Whether the trial is rest, recorded in the normal environment."""
    return trial.movement.lower() in REST and trial.environment == "normal"


def _longest_segment(contractions: list[Trial], rests: list[Trial]) -> int:
    """The most samples that every contraction can give, with as many samples of rest that no other one uses."""
    shortest_trial = min(len(trial.data) for trial in [*contractions, *rests])
    if not rests:
        return shortest_trial
    segments_per_rest = math.ceil(len(contractions) / len(rests))
    shortest_rest = min(len(trial.data) for trial in rests)
    return min(shortest_trial, shortest_rest // segments_per_rest)


def _rest_after_each(session: Session, contractions: list[Trial], length: int) -> list[Array]:
    """``length`` samples of rest for each contraction, from the next rest in time that has a segment unused.

    A segment that stood in several movements could be copied from one into another's gap, which no real recording
    allows. So segments are used again only when all are gone.
    """
    segments = []
    rest_positions = []  # For each segment, the place of its trial in the session.
    for position, trial in enumerate(session.trials):
        if _is_rest(trial):
            for segment in _rest_segments(trial, session.rate, length):
                segments.append(segment)
                rest_positions.append(position)
    uses = Counter[int]()
    chosen = []
    for contraction in contractions:
        start = next(position for position, trial in enumerate(session.trials) if trial is contraction)
        trials_ahead = [(position - start) % len(session.trials) for position in rest_positions]
        best = min(range(len(segments)), key=lambda index: (uses[index], trials_ahead[index]))
        uses[best] += 1
        chosen.append(segments[best])
    return chosen


def _rest_segments(rest: Trial, rate: float, length: int) -> list[Array]:
    """Up to five band-passed segments of ``length`` samples from one trial of rest, the most central first.

    The ends of a rest are the likeliest to hold some of a contraction.
    """
    count = min(max(len(rest.data) // length, 1), MOST_SEGMENTS_PER_REST)
    segments = np.split(middle_rows(band_pass(rest.data, rate), count * length), count)
    centre = (count - 1) / 2
    return [segments[index] for index in sorted(range(count), key=lambda index: abs(index - centre))]
