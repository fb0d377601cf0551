"""One subject's labelled windows in one environment."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.errors import InputError
from emgtensor.core.seeds import generator_for
from emgtensor.core.session import REST, Session, Trial, middle_rows
from emgtensor.core.signals import band_pass

WINDOW = 0.2  # Seconds.


def submerge(data: Array, rate: float, strength: float, typical: float, generator: np.random.Generator) -> Array:
    """One trial in simulated water. Strength 0 changes nothing; ``typical`` is the subject's usual RMS in movement.

    At strength 1, a quarter of each channel is replaced by the mean of all (shunting); each channel is then divided by
    1.5 to 2, drawn for each trial (attenuation); and white noise and 2-15 Hz motion artefact are added, each at a tenth
    of ``typical``.
    """
    shunted = data + strength / (3 + strength) * (data.mean(axis=1, keepdims=True) - data)
    attenuated = shunted / (1 + strength * generator.uniform(0.5, 1, data.shape[1]))
    motion = band_pass(generator.standard_normal(data.shape), rate, 2, 15, order=2)
    return attenuated + 0.1 * strength * typical * (generator.standard_normal(data.shape) + motion / motion.std(axis=0))


def cut(data: Array, rate: float, seconds: float) -> Array:
    """The central ``seconds``, or what there is, as windows x channels x samples."""
    length = round(WINDOW * rate)
    count = min(int(seconds / WINDOW + 1e-9), len(data) // length)
    return middle_rows(data, count * length).reshape(count, length, data.shape[1]).transpose(0, 2, 1)


def _two_channels(training: list[Trial], movements: list[str]) -> list[int]:
    """The channel most active in each of the last two movements, which are flexion and extension by default."""
    chosen: list[int] = []
    for movement in movements[-2:]:
        activity = np.mean([np.mean(trial.data**2, axis=0) for trial in training if trial.movement == movement], axis=0)
        chosen += [int(channel) for channel in np.argsort(-activity) if channel not in chosen][:1]
    return chosen


def _numbered(recorded: Session, environment: str) -> list[Trial]:
    """Filtered trials, with each movement's repetitions counted from 1. Rest gets no more than a movement has."""
    most = max(len(recorded.of(name, environment)) for name in recorded.movements if name.lower() not in REST)
    return [
        trial._replace(
            data=trial.data if recorded.envelope else band_pass(trial.data, recorded.rate), repetition=number
        )
        for movement in recorded.movements
        for number, trial in enumerate(recorded.of(movement, environment)[:most], 1)
    ]


def prepare(
    session: Arrays, environment: str, movements: list[str], training: int, seconds: float, subject: str, seed: int
) -> Arrays:
    """``environment`` is ``normal``, ``water`` (recorded, else simulated) or ``water-50`` (simulated, at 50 %
    strength)."""
    recorded = Session.from_arrays(session)
    movements = movements or [name for name in recorded.movements if name.lower() not in REST]
    if min(len(recorded.of(movement)) for movement in movements) <= training:
        raise InputError(
            f"{subject}: no repetition is left to test after the first {training}. Lower gestures.training."
        )
    trials = _numbered(recorded, "normal")
    known = [trial for trial in trials if trial.repetition <= training and trial.movement in movements]
    name, strength = environment, 0.0
    if environment == "water" and any(trial.environment == "water" for trial in recorded.trials):
        trials, strength = _numbered(recorded, "water"), np.nan
    elif environment != "normal":
        name, strength = "simulated water", int(environment.partition("-")[2] or 100) / 100
        typical = float(np.median([trial.data.std(axis=0) for trial in known]))
        for index, trial in enumerate(trials):
            generator = generator_for(seed, "water", subject, trial.movement, trial.repetition)
            trials[index] = trial._replace(data=submerge(trial.data, recorded.rate, strength, typical, generator))
    pieces = [cut(trial.data, recorded.rate, seconds) for trial in trials]
    counts = [len(piece) for piece in pieces]
    return {
        "windows": np.concatenate(pieces, dtype=np.float32),
        "movement": np.repeat([trial.movement for trial in trials], counts),
        "trial": np.repeat([trial.repetition for trial in trials], counts),
        "training": training,
        "movements": movements,
        "channels": _two_channels(known, movements),
        "rate": recorded.rate,
        "environment": name,
        "strength": strength,
    }
