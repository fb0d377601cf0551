"""Recovery and false discovery of a shared synergy, on synthetic data in which the synergies are planted."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from emgtensor.core.arrays import Array
from emgtensor.core.seeds import generator_for
from emgtensor.study.storage import Row
from emgtensor.study.synergies.constrained import VARIANTS
from emgtensor.study.synergies.rivals import mean_activity
from emgtensor.study.synergies.roles import role_correlations
from emgtensor.synergies.constrained import ConstrainedTucker
from emgtensor.synergies.nmf_benchmark import nmf_benchmark
from emgtensor.synergies.sharing import find_shared
from emgtensor.synergies.similarity import column_correlations, unit_columns

TRUTHS = ("shared", "none", "single")  # See ``plant``.
OWN_MODEL = "own_model"  # One more truth: see ``plant_own_model``.
CHANNELS = 10
SAMPLES = 100  # Of a repetition.
REPETITIONS = 10  # Of each movement.

# Times are shares of a repetition's length.
BURST_WIDTH = 0.12  # The SD of a burst's Gaussian.
BURST_OFFSET = 0.2  # From the middle of the repetition to each burst, where the bursts overlap least.
BURST_TIME_SD = 0.02  # Between repetitions.
BURST_LOG_HEIGHT_SD = 0.2  # Between repetitions.
LOG_WEIGHT_SD = 0.5  # Between repetitions, in the paper's own model. The moving average leaves about 0.3.

RECOVERY_THRESHOLD = 0.9  # A synergy is recovered if it correlates at least so well with the planted one.
NMF_THRESHOLD = 0.8  # Thresholded NMF calls a pair of synergies shared from this correlation.


class Planted(NamedTuple):
    """Synthetic envelopes, and the synergies that made them.

    Attributes:
        tensor: Time x channel x repetition.
        movements: Each repetition's movement, counted from 0.
        specific: Channels x movements: each movement's first synergy, which is task-specific.
        shared: The shared synergy's weight on each channel, or None.
    """

    tensor: Array
    movements: Array
    specific: Array
    shared: Array | None


class Reported(NamedTuple):
    """A method's shared synergy, or None; its task-specific ones, if they are scored; and whether it broke down."""

    shared: Array | None
    specific: Array | None = None
    degenerate: bool = False


def gaussian_bursts(n_samples: int, centres: Array) -> Array:
    """Time x repetition: a bell-shaped burst of height 1 at each of ``centres``, on a time axis from 0 to 1."""
    time = np.linspace(0, 1, n_samples)[:, None]
    return np.exp(-0.5 * ((time - centres) / BURST_WIDTH) ** 2)


def plant(truth: str, noise: float, overlap: float, generator: np.random.Generator, movements: int = 2) -> Planted:
    """Movements with two synergies of which one is ``"shared"``, with two and ``"none"`` shared, or a ``"single"`` one.

    Weights are squares of uniform numbers. Each synergy is active in one bell-shaped burst, whose height and time vary
    between repetitions. At ``overlap`` 0 a movement's bursts are over three widths apart, and at 1 they coincide.
    White noise has ``noise`` times the signal's SD, and the sum is clipped at zero.
    """
    first_synergies = unit_columns(generator.random((CHANNELS, movements)) ** 2)
    second_synergies = unit_columns(generator.random((CHANNELS, movements)) ** 2)
    shared = None
    if truth == "shared":
        second_synergies[:] = second_synergies[:, :1]
        shared = second_synergies[:, 0]

    offset = BURST_OFFSET * (1 - overlap)
    synergies_and_times = [(first_synergies, 0.5 - offset)]
    if truth != "single":
        synergies_and_times.append((second_synergies, 0.5 + offset))

    labels = np.repeat(np.arange(movements), REPETITIONS)
    signal = np.zeros((SAMPLES, CHANNELS, len(labels)))
    for synergies, mean_time in synergies_and_times:
        centres = mean_time + generator.normal(0, BURST_TIME_SD, len(labels))
        heights = generator.lognormal(0, BURST_LOG_HEIGHT_SD, len(labels))
        activations = heights * gaussian_bursts(SAMPLES, centres)
        signal += activations[:, None] * synergies[:, labels]
    return Planted(_with_noise(signal, noise, generator), labels, first_synergies, shared)


def plant_own_model(noise: float, generator: np.random.Generator) -> Planted:
    """Two movements that follow the paper's [1,3,3] model exactly, before the noise of ``plant`` is added.

    All three synergies have one time course. A task-specific synergy has weight only in its movement's repetitions,
    and the shared one in all. Those weights vary smoothly, and their columns have length 1, as the toolbox's do.
    """
    synergies = unit_columns(generator.random((CHANNELS, 3)) ** 2)
    labels = np.repeat([0, 1], REPETITIONS)
    is_active = np.column_stack([labels == 0, labels == 1, np.ones(len(labels))])
    weights = uniform_filter1d(generator.lognormal(0, LOG_WEIGHT_SD, is_active.shape), 3, axis=0)
    time_course = gaussian_bursts(SAMPLES, np.array([0.5]))
    signal = time_course[:, None] * (synergies @ unit_columns(is_active * weights).T)
    return Planted(_with_noise(signal, noise, generator), labels, synergies[:, :2], synergies[:, 2])


def _with_noise(signal: Array, noise: float, generator: np.random.Generator) -> Array:
    white_noise = generator.normal(0, noise * signal.std(), signal.shape)
    return np.maximum(signal + white_noise, 0)


def _reported_synergies(
    method: str, planted: Planted, generator: np.random.Generator, constrained: Callable[..., ConstrainedTucker]
) -> dict[str, Reported]:
    """What a method reports, under the method's name.

    NMF gives a second entry, with a threshold, which the paper does not have.
    """
    tensor = planted.tensor
    movements = planted.movements
    if method == "nmf":
        benchmark = nmf_benchmark(tensor[..., movements == 0], tensor[..., movements == 1], generator)
        shared = benchmark.spatial[:, 2]
        return {
            "nmf": Reported(shared, benchmark.spatial[:, :2]),
            "nmf_threshold": Reported(shared if benchmark.correlation >= NMF_THRESHOLD else None),
        }
    if method == "find_shared":
        return {method: Reported(find_shared(tensor, movements, generator, bootstraps=0).shared)}
    if method == "mean_activity":
        means = mean_activity(tensor, movements)
        return {method: Reported(means[:, 2], means[:, :2])}
    model = constrained(tensor, movements, generator, **VARIANTS[method])
    return {method: Reported(model.spatial[:, 2], model.spatial[:, :2], model.degenerate)}


def _score_synergy(reported: Array | None, planted: Planted) -> Row:
    """Whether a shared synergy is reported and the planted one recovered (0 or 100 %), and the reported one's
    correlations with the planted one and with the mean activity. A score that does not apply is NaN."""
    scores: Row = {
        "reported": 0.0,
        "recovered": np.nan if planted.shared is None else 0.0,
        "with_planted": np.nan,
        "with_mean_activity": np.nan,
    }
    if reported is None:
        return scores
    scores["reported"] = 100.0
    average = mean_activity(planted.tensor, planted.movements)[:, 2]
    scores["with_mean_activity"] = column_correlations(reported, average)
    if planted.shared is not None:
        scores["with_planted"] = column_correlations(reported, planted.shared)
        if scores["with_planted"] >= RECOVERY_THRESHOLD:
            scores["recovered"] = 100.0
    return scores


def _score_roles(reported: Reported, planted: Planted) -> Row:
    """Each reported synergy's correlations with the planted ones, where both have a shared and two specific ones."""
    if reported.shared is None or reported.specific is None or planted.shared is None:
        return {}
    found = np.column_stack([reported.specific, reported.shared])
    return role_correlations(found, planted.specific, np.column_stack([planted.shared, planted.shared]))


def evaluate_recovery(
    method: str, noise: int, overlaps: list[int], draws: int, constrained: Callable[..., ConstrainedTucker], seed: int
) -> list[Row]:
    """One method's scores, with a row for each truth, overlap and draw. Every method gets the same draws.

    ``noise`` and ``overlaps`` are percentages. ``constrained`` is ``constrained_tucker`` with the study's settings.
    """
    rows = []
    conditions = [*product(TRUTHS, overlaps), (OWN_MODEL, 100)]
    for (truth, overlap), draw in product(conditions, range(draws)):
        generator = generator_for(seed, "planted", truth, noise, overlap, draw)
        if truth == OWN_MODEL:
            planted = plant_own_model(noise / 100, generator)
        else:
            planted = plant(truth, noise / 100, overlap / 100, generator)
        for name, reported in _reported_synergies(method, planted, generator, constrained).items():
            labels = {"data": "synthetic", "truth": truth, "noise": noise, "overlap": overlap, "method": name}
            scores = _score_synergy(reported.shared, planted) | _score_roles(reported, planted)
            rows.append(labels | {"draw": draw + 1, "degenerate": float(reported.degenerate)} | scores)
    return rows
