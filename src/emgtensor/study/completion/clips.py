"""Clips of all channels, and masks for the gaps that really occur in them. A mask is True where observed."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.seeds import generator_for
from emgtensor.core.session import REST, Session, middle_rows
from emgtensor.core.signals import band_pass
from emgtensor.study.completion.masks import pack, scattered

CLIP_SAMPLES = 4000
PASS_BAND = (20, 495)  # Hz.
PACKET_SECONDS = (0.005, 0.05)  # The shortest and the longest loss.


def band_passed(data: Array, rate: float) -> Array:
    """``data``, with time along its first axis, band-passed to 20-495 Hz."""
    return band_pass(data, rate, *PASS_BAND, order=4)


def cut_clips(session: Arrays, clips: int, subject: str, seed: int) -> Arrays:
    """The middle 4000 samples, unfiltered, of ``clips`` trials drawn from all movements but rest.

    The tensor is time x channel x clip. If a trial is shorter, all clips take its length.
    """
    recorded = Session.from_arrays(session)
    movement_trials = [trial for trial in recorded.trials if trial.movement.lower() not in REST]
    candidates = movement_trials or recorded.trials
    order = generator_for(seed, "clips", subject).permutation(len(candidates))
    chosen = [candidates[index] for index in order[:clips]]
    samples = min(CLIP_SAMPLES, *(len(trial.data) for trial in chosen))
    tensor = np.stack([middle_rows(trial.data, samples) for trial in chosen], axis=2)
    return {"tensor": tensor, "rate": recorded.rate}


def held_out_trials(windows: Arrays) -> Arrays:
    """The test trials of the gestures study, joined up from their windows and cut to the shortest one's length.

    The tensor is time x channel x trial, and ``movements`` names each trial's movement.
    """
    signals = windows["windows"]
    window_movements = windows["movement"]
    window_trials = windows["trial"]
    trials = []
    movements = []
    for movement, number in dict.fromkeys(zip(window_movements, window_trials, strict=True)):
        if number > windows["training"]:
            in_trial = (window_movements == movement) & (window_trials == number)
            trials.append(np.hstack(signals[in_trial]).T)
            movements.append(movement)
    shortest = min(map(len, trials))
    tensor = np.stack([trial[:shortest] for trial in trials], axis=2)
    return {"tensor": tensor, "rate": windows["rate"], "movements": movements}


def packets(shape: tuple[int, ...], percent: float, rate: float, generator: np.random.Generator) -> Array:
    """A mask of packet loss: stretches of 5 to 50 ms are lost on all channels, until ``percent`` of each clip is."""
    samples, _, clip_count = shape
    observed = np.ones((clip_count, samples), dtype=bool)
    for clip in observed:
        while 100 * (1 - clip.mean()) < percent:
            start = generator.integers(samples)
            length = max(1, round(generator.uniform(*PACKET_SECONDS) * rate))
            clip[start : start + length] = False
    return np.broadcast_to(observed.T[:, None], shape).copy()


def channel_dropout(shape: tuple[int, ...], percent: float, generator: np.random.Generator) -> Array:
    """A mask in which one channel of each clip is lost, in one stretch, for ``percent`` of its length."""
    samples, channel_count, clip_count = shape
    observed = np.ones(shape, dtype=bool)
    length = max(1, round(samples * percent / 100))
    for clip in range(clip_count):
        start = generator.integers(samples - length + 1)
        channel = generator.integers(channel_count)
        observed[start : start + length, channel, clip] = False
    return observed


def clip_masks(clips: Arrays, kind: str, subject: str, pattern: str, percent: int, seed: int) -> Arrays:
    """One packed mask, named ``all``, of the pattern ``"packets"``, ``"scattered"`` or ``"channel"``.

    ``kind`` goes into the seed, so that a subject's ``"clips"`` and ``"trials"`` get independent masks.
    """
    shape = clips["tensor"].shape
    generator = generator_for(seed, "mask", kind, subject, pattern, percent)
    if pattern == "packets":
        observed = packets(shape, percent, float(clips["rate"]), generator)
    elif pattern == "scattered":
        observed = scattered(shape, percent, generator)
    else:
        observed = channel_dropout(shape, percent, generator)
    return pack({"all": observed})
