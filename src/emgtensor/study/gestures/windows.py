"""One subject's labelled windows in one environment: in air, in recorded water, or in simulated water."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.errors import InputError
from emgtensor.core.seeds import generator_for
from emgtensor.core.session import REST, Session, Trial, middle_rows
from emgtensor.core.signals import band_pass

WINDOW_SECONDS = 0.2
ROUNDING_MARGIN = 1e-9  # So that 0.6 s holds three windows, although 0.6 / 0.2 < 3 in floating point.
MOTION_BAND = (2, 15)  # Hz, of the motion artefact in simulated water.
NOISE_SHARE = 0.1  # Of the typical RMS, for each of white noise and motion artefact at strength 1.


def labelled_windows(
    session: Arrays, environment: str, movements: list[str], training: int, seconds: float, subject: str, seed: int
) -> Arrays:
    """Cut every trial of a session into windows, and store them with what ``Task.of`` needs.

    Args:
        session: One subject's stored session.
        environment: ``normal`` (in air), ``water`` (recorded, else simulated) or such as ``water-50`` (simulated, at
            50 % strength).
        movements: The gestures of the paper's task. If empty, all but rest.
        training: How many of each movement's first repetitions train.
        seconds: How much of the centre of each trial is used.
        subject: The subject's name, for seeds and messages.
        seed: Seeds the simulated water.

    Returns:
        ``windows`` (windows x channels x samples) with the ``movement`` and ``trial`` of each; the ``movements`` and
        two ``channels`` of the paper's task; ``training``; the sampling ``rate``; the ``environment``'s name; and the
        ``strength`` of the water, which is 0 in air and NaN in recorded water.
    """
    recorded = Session.from_arrays(session)
    movements = movements or [name for name in recorded.movements if name.lower() not in REST]
    if min(len(recorded.of(movement)) for movement in movements) <= training:
        raise InputError(
            f"{subject}: no repetition is left to test after the first {training}. Lower gestures.training."
        )
    in_air = _filtered_trials(recorded, "normal")
    training_trials = [trial for trial in in_air if trial.repetition <= training and trial.movement in movements]

    if environment == "normal":
        trials = in_air
        strength = 0.0
    elif environment == "water" and any(trial.environment == "water" for trial in recorded.trials):
        trials = _filtered_trials(recorded, "water")
        strength = np.nan
    else:
        percent = int(environment.partition("-")[2] or 100)
        strength = percent / 100
        environment = "simulated water"
        typical_rms = float(np.median([trial.data.std(axis=0) for trial in training_trials]))
        trials = []
        for trial in in_air:
            generator = generator_for(seed, "water", subject, trial.movement, trial.repetition)
            submerged = simulate_water(trial.data, recorded.rate, strength, typical_rms, generator)
            trials.append(trial._replace(data=submerged))

    windows_by_trial = [central_windows(trial.data, recorded.rate, seconds) for trial in trials]
    counts = [len(windows) for windows in windows_by_trial]
    return {
        "windows": np.concatenate(windows_by_trial, dtype=np.float32),
        "movement": np.repeat([trial.movement for trial in trials], counts),
        "trial": np.repeat([trial.repetition for trial in trials], counts),
        "training": training,
        "movements": movements,
        "channels": _two_most_active_channels(training_trials, movements),
        "rate": recorded.rate,
        "environment": environment,
        "strength": strength,
    }


def _filtered_trials(recorded: Session, environment: str) -> list[Trial]:
    """Band-passed trials, with each movement's repetitions counted from 1. Rest gets no more than a movement has."""
    gestures = [name for name in recorded.movements if name.lower() not in REST]
    max_repetitions = max(len(recorded.of(name, environment)) for name in gestures)
    trials = []
    for movement in recorded.movements:
        for number, trial in enumerate(recorded.of(movement, environment)[:max_repetitions], 1):
            data = trial.data if recorded.envelope else band_pass(trial.data, recorded.rate)
            trials.append(trial._replace(data=data, repetition=number))
    return trials


def simulate_water(
    data: Array, rate: float, strength: float, typical_rms: float, generator: np.random.Generator
) -> Array:
    """One trial (samples x channels) in simulated water. Strength 0 changes nothing.

    At strength 1, a quarter of each channel is replaced by the mean of all (shunting); each channel is then divided by
    1.5 to 2, drawn for each trial (attenuation); and white noise and 2-15 Hz motion artefact are added, each at a tenth
    of ``typical_rms``, which is the subject's usual RMS in movement.
    """
    shunted_share = strength / (3 + strength)
    shunted = data + shunted_share * (data.mean(axis=1, keepdims=True) - data)
    attenuation = 1 + strength * generator.uniform(0.5, 1, data.shape[1])
    motion = band_pass(generator.standard_normal(data.shape), rate, *MOTION_BAND, order=2)
    white_noise = generator.standard_normal(data.shape)
    noise_rms = NOISE_SHARE * strength * typical_rms
    return shunted / attenuation + noise_rms * (white_noise + motion / motion.std(axis=0))


def central_windows(data: Array, rate: float, seconds: float) -> Array:
    """The central ``seconds`` of a trial (samples x channels), or what there is, as windows x channels x samples."""
    length = round(WINDOW_SECONDS * rate)
    requested_count = int(seconds / WINDOW_SECONDS + ROUNDING_MARGIN)
    count = min(requested_count, len(data) // length)
    return middle_rows(data, count * length).reshape(count, length, data.shape[1]).transpose(0, 2, 1)


def _two_most_active_channels(training_trials: list[Trial], movements: list[str]) -> list[int]:
    """The channel of most power in each of the last two movements, which are flexion and extension by default.

    No channel is taken twice.
    """
    channels: list[int] = []
    for movement in movements[-2:]:
        trial_powers = [np.mean(trial.data**2, axis=0) for trial in training_trials if trial.movement == movement]
        by_falling_power = np.argsort(-np.mean(trial_powers, axis=0))
        unused = [int(channel) for channel in by_falling_power if channel not in channels]
        channels += unused[:1]
    return channels
