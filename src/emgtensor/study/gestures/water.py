"""Simulated water: a stated degradation of recordings made in air. It is a model, fitted to no real water data."""

import numpy as np

from emgtensor.arrays import Array
from emgtensor.filters import band_pass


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
