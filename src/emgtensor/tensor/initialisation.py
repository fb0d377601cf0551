"""Starting factors: random ones, and spectral ones from the observed entries."""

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


def spectral_factors(observed: Observed, rank: int, generator: np.random.Generator) -> list[Array]:
    """Starting CP factors, each size x rank: the leading eigenvectors of each zero-filled unfolding's Gram matrix.

    Two kinds of mode get random factors: the first, which alternating least squares solves for first, and one whose
    Gram matrix would be larger than the tensor.
    """
    dense = np.zeros(observed.shape, dtype=np.float32)
    dense.ravel()[observed.positions] = observed.values
    observed_share = len(observed.values) / dense.size
    factors = random_factors(observed.shape, rank, "normal", generator)
    for mode, size in enumerate(observed.shape):
        if mode == 0 or size**2 > dense.size:
            continue
        unfolded = np.moveaxis(dense, mode, -1).reshape(-1, size)
        gram = (unfolded.T @ unfolded).astype(float)
        gram[np.diag_indices(size)] *= observed_share  # Zero filling inflates the diagonal by the inverse of this.
        eigenvectors = np.linalg.eigh(gram)[1]
        leading = eigenvectors[:, ::-1][:, :rank]
        factors[mode][:, : leading.shape[1]] = leading
    return factors
