"""Envelopes with known synergies."""

from typing import NamedTuple

import numpy as np

from emgtensor.arrays import Array
from emgtensor.synergies.similarity import unit

TRUTHS = ("shared", "none", "single")
CHANNELS, SAMPLES, REPETITIONS, WIDTH = 10, 100, 10, 0.12


class Planted(NamedTuple):
    tensor: Array
    movements: Array
    specific: Array
    shared: Array | None


def plant(truth: str, noise: float, overlap: float, generator: np.random.Generator, movements: int = 2) -> Planted:
    """Movements with two synergies of which one is ``"shared"``, with two and ``"none"`` shared, or a ``"single"`` one.

    Weights are squares of uniform numbers. Each synergy is active in one bell-shaped burst, whose height and time vary
    between repetitions. At ``overlap`` 0 a movement's bursts are over three widths apart, and at 1 they coincide.
    White noise has ``noise`` times the signal's SD, and the sum is clipped at zero.
    """
    own, second = (unit(generator.random((CHANNELS, movements)) ** 2) for _ in range(2))
    if truth == "shared":
        second[:] = second[:, :1]
    labels = np.repeat(np.arange(movements), REPETITIONS)
    time, signal = np.linspace(0, 1, SAMPLES)[:, None], np.zeros((SAMPLES, CHANNELS, len(labels)))
    for synergies, side in [(own, -1), (second, 1)][: 1 if truth == "single" else 2]:
        centres = 0.5 + side * 0.2 * (1 - overlap) + generator.normal(0, 0.02, len(labels))
        bursts = generator.lognormal(0, 0.2, len(labels)) * np.exp(-0.5 * ((time - centres) / WIDTH) ** 2)
        signal += bursts[:, None] * synergies[:, labels]
    tensor = np.maximum(signal + generator.normal(0, noise * signal.std(), signal.shape), 0)
    return Planted(tensor, labels, own, second[:, 0] if truth == "shared" else None)
