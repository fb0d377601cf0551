"""Clips of all channels, and the gaps that really occur in them."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.seeds import generator_for
from emgtensor.core.session import REST, Session, middle_rows
from emgtensor.core.signals import band_pass
from emgtensor.study.completion.masks import pack, scattered

SAMPLES, BAND, PACKET = 4000, (20, 495), (0.005, 0.05)


def filtered(data: Array, rate: float) -> Array:
    return band_pass(data, rate, *BAND, order=4)


def cut(session: Arrays, clips: int, subject: str, seed: int) -> Arrays:
    """The middle 4000 samples, unfiltered, of trials drawn from all movements but rest: time x channel x clip."""
    recorded = Session.from_arrays(session)
    trials = [trial for trial in recorded.trials if trial.movement.lower() not in REST] or recorded.trials
    chosen = [trials[k] for k in generator_for(seed, "clips", subject).permutation(len(trials))[:clips]]
    samples = min(SAMPLES, *(len(trial.data) for trial in chosen))
    return {"tensor": np.stack([middle_rows(trial.data, samples) for trial in chosen], axis=2), "rate": recorded.rate}


def held_out_trials(windows: Arrays) -> Arrays:
    """The test trials of the gestures study, joined up from their windows: time x channel x trial."""
    stored, movement, trial = windows["windows"], windows["movement"], windows["trial"]
    names = [pair for pair in dict.fromkeys(zip(movement, trial, strict=True)) if pair[1] > windows["training"]]
    pieces = [np.hstack(stored[(movement == name) & (trial == number)]).T for name, number in names]
    tensor = np.stack([piece[: min(map(len, pieces))] for piece in pieces], axis=2)
    return {"tensor": tensor, "rate": windows["rate"], "movements": [name for name, _ in names]}


def packets(shape: tuple[int, ...], percent: float, rate: float, generator: np.random.Generator) -> Array:
    """Stretches of 5 to 50 ms are lost on all channels, until ``percent`` of each clip is."""
    seen = np.ones((shape[2], shape[0]), dtype=bool)
    for clip in seen:
        while 100 * (1 - clip.mean()) < percent:
            start = generator.integers(len(clip))
            clip[start : start + max(1, round(generator.uniform(*PACKET) * rate))] = False
    return np.broadcast_to(seen.T[:, None], shape).copy()


def channel(shape: tuple[int, ...], percent: float, generator: np.random.Generator) -> Array:
    """One channel of each clip is lost for ``percent`` of its length."""
    seen, length = np.ones(shape, dtype=bool), max(1, round(shape[0] * percent / 100))
    for clip in range(shape[2]):
        start = generator.integers(shape[0] - length + 1)
        seen[start : start + length, generator.integers(shape[1]), clip] = False
    return seen


def masks(clips: Arrays, kind: str, subject: str, pattern: str, percent: int, seed: int) -> Arrays:
    shape, generator = clips["tensor"].shape, generator_for(seed, "mask", kind, subject, pattern, percent)
    if pattern == "packets":
        return pack({"all": packets(shape, percent, float(clips["rate"]), generator)})
    return pack({"all": (scattered if pattern == "scattered" else channel)(shape, percent, generator)})
