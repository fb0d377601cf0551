"""How many synergies a movement has, from how well they predict repetitions that they were not fitted to.

All functions take the second moments of the repetitions: repetitions x channels x channels.
"""

import numpy as np

from emgtensor.core.arrays import Array

NOTHING, SOMETHING = 0.025, 0.04  # Falls in the log error of predicting a channel from the rest.
MATERIAL = 0.02  # Of a movement's energy.
FURTHER = 2
NEGLIGIBLE = 1e-3  # Likewise. Rounding and clipping make components this small.


def _left_out(moments: Array) -> tuple[Array, Array]:
    """For each repetition, the eigenvalues and eigenvectors of all the others, the largest first."""
    values, vectors = np.linalg.eigh(moments.sum(axis=0) - moments)
    return values[:, ::-1].clip(1e-12 * values.max()), vectors[..., ::-1]


def held_out_energy(moments: Array) -> Array:
    """The share of a new repetition's energy that each component holds."""
    vectors = _left_out(moments)[1]
    energy = np.sum(vectors * (moments @ vectors), axis=1)
    return energy.sum(axis=0) / energy.sum()


def held_out_gains(moments: Array) -> Array:
    """How far each component from the second lowers the log error of predicting a held-out channel from the rest.

    The prediction is that of probabilistic PCA. A component that is only a channel's own noise gains nothing.
    """
    (values, vectors), errors = _left_out(moments), []
    for count in range(1, moments.shape[1]):
        variances = np.where(np.arange(values.shape[1]) < count, values, values[:, count:].mean(axis=1, keepdims=True))
        precision = vectors / variances[:, None] @ vectors.swapaxes(1, 2)
        squares = np.sum(precision @ moments * precision, axis=2) / precision.diagonal(axis1=1, axis2=2) ** 2
        errors.append(np.log(squares.sum(axis=1).clip(1e-300)).mean())
    return -np.diff(errors)


def plausible_counts(moments: Array) -> range:
    """As many as it takes to leave mere noise. Where structure goes on without end, those that hold enough to matter.

    Real envelopes are of the second kind: neighbouring channels share their fluctuations, down to the smallest. A few
    more are then plausible too. At most half of the channels count, because two larger subspaces always meet.
    """
    energy, gains = held_out_energy(moments), held_out_gains(moments)
    most = max(len(energy) // 2, 1)
    material = int(np.logical_and.accumulate(energy[1:most] >= MATERIAL).sum()) + 1
    useful = int(np.logical_and.accumulate((gains >= SOMETHING)[: most - 1] & (energy[1:most] >= NEGLIGIBLE)).sum()) + 1
    rest = np.abs(gains[useful - 1 :])[energy[useful : len(gains) + 1] >= NEGLIGIBLE / 10]
    only_noise = len(gains) >= useful + 1 and (rest < NOTHING).all()
    count = max(useful, material) if only_noise else material
    return range(count, (count if only_noise else min(count + FURTHER, most)) + 1)
