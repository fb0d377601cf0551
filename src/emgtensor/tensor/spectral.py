"""Low-rank structure that can be seen in scattered entries without fitting a model."""

import numpy as np

from emgtensor.arrays import Array
from emgtensor.tensor.observed import Observed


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
