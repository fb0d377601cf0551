"""Starting factors: random ones, and spectral ones from the scattered entries."""

import math
from collections.abc import Sequence

import numpy as np

from emgtensor.core.arrays import Array, Seed
from emgtensor.core.errors import check_choice
from emgtensor.tensor.observed import Observed


def random_factors(shape: Sequence[int], rank: int, init: str, random_state: Seed, rms: float = 1.0) -> list[Array]:
    """One size x rank matrix for each mode: ``"uniform"`` on 0 to 1, standard ``"normal"``, or ``"scaled"``.

    Scaled factors are normal, with columns of one length that gives their CP model about the given ``rms``.
    """
    check_choice("init", init, ["scaled", "normal", "uniform"])
    generator = np.random.default_rng(random_state)
    draw = generator.random if init == "uniform" else generator.standard_normal
    factors = [draw((size, rank)) for size in shape]
    if init == "scaled":
        length = (rms**2 * math.prod(shape) / rank) ** (0.5 / len(shape))
        factors = [factor * (length / np.sqrt((factor * factor).sum(axis=0))) for factor in factors]
    return factors


def leading_vectors(observed: Observed, rank: int, generator: np.random.Generator) -> list[Array]:
    """Starting factors from each unfolding's Gram matrix; random for the first mode, which ALS solves for first.

    Zero filling inflates the Gram diagonal by the inverse of the observed share, so that is taken out first.
    """
    dense = np.zeros(observed.shape, dtype=np.float32)
    dense.ravel()[observed.positions] = observed.values
    factors = [generator.standard_normal((size, rank)) for size in observed.shape]
    for mode, size in enumerate(observed.shape):
        if mode == 0 or size**2 > dense.size:
            continue
        unfolded = np.moveaxis(dense, mode, -1).reshape(-1, size)
        gram = (unfolded.T @ unfolded).astype(float)
        gram[np.diag_indices(size)] *= len(observed.values) / dense.size
        vectors = np.linalg.eigh(gram)[1][:, ::-1][:, :rank]
        factors[mode][:, : vectors.shape[1]] = vectors
    return factors


def has_structure(residual: Array, indexes: tuple[Array, ...], shape: tuple[int, ...]) -> bool:
    """Whether the residual's energy differs between slices more than noise allows, as a missed component's would."""
    energy = residual * residual
    mean = energy.mean()
    excess, expected = 0.0, 0
    for index, size in zip(indexes, shape, strict=True):
        counts = np.bincount(index, minlength=size)
        deviations = np.bincount(index, energy, minlength=size) / mean - counts
        excess += float(np.sum(deviations**2 / (2 * np.maximum(counts, 1))))  # Chi-square under Gaussian noise.
        expected += size
    return excess > 2 * expected
