"""Recovery and false discovery of a shared synergy, on planted data. Each method meets the same draws."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.seeds import generator_for
from emgtensor.study.storage import Row
from emgtensor.study.synergies.constrained import VARIANTS
from emgtensor.study.synergies.rivals import mean_activity
from emgtensor.synergies.constrained import ConstrainedTucker
from emgtensor.synergies.nmf_benchmark import nmf_benchmark
from emgtensor.synergies.sharing import find_shared
from emgtensor.synergies.similarity import column_correlations, unit_columns

RECOVERED, THRESHOLD = 0.9, 0.8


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
    own, second = (unit_columns(generator.random((CHANNELS, movements)) ** 2) for _ in range(2))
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


def _reported(
    method: str, planted: Planted, generator: np.random.Generator, constrained: Callable[..., ConstrainedTucker]
) -> dict[str, Array | None]:
    """The shared synergy that a method reports. NMF also runs with a threshold, which the paper does not have."""
    tensor, movements = planted.tensor, planted.movements
    if method == "nmf":
        found = nmf_benchmark(tensor[..., movements == 0], tensor[..., movements == 1], generator)
        shared = found.spatial[:, 2]
        return {"nmf": shared, "nmf_threshold": shared if found.correlation >= THRESHOLD else None}
    if method == "find_shared":
        return {method: find_shared(tensor, movements, generator, bootstraps=0).shared}
    if method == "mean_activity":
        return {method: mean_activity(tensor, movements)[:, 2]}
    return {method: constrained(tensor, movements, generator, **VARIANTS[method]).spatial[:, 2]}


def evaluate(
    method: str, noise: int, overlaps: list[int], draws: int, constrained: Callable[..., ConstrainedTucker], seed: int
) -> list[Row]:
    """A row for each draw. ``noise`` and ``overlaps`` are percentages."""
    rows = []
    for truth, overlap, draw in ((t, o, d) for t in TRUTHS for o in overlaps for d in range(draws)):
        generator = generator_for(seed, "planted", truth, noise, overlap, draw)
        planted = plant(truth, noise / 100, overlap / 100, generator)
        average = mean_activity(planted.tensor, planted.movements)[:, 2]
        for name, shared in _reported(method, planted, generator, constrained).items():
            row = {"data": "synthetic", "truth": truth, "noise": noise, "overlap": overlap, "method": name}
            alike = np.nan if shared is None or planted.shared is None else column_correlations(shared, planted.shared)
            scores = {
                "reported": 100.0 * (shared is not None),
                "recovered": np.nan if planted.shared is None else 100.0 * (alike >= RECOVERED),
                "with_planted": alike,
                "with_mean_activity": np.nan if shared is None else column_correlations(shared, average),
            }
            rows.append(row | scores)
    return rows
