"""Random starting factors."""

import math
from collections.abc import Sequence

import numpy as np

from emgtensor.arrays import Array, Seed
from emgtensor.errors import check_choice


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
