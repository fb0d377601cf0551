"""The paper's synthetic tensors: a random CP model of rank 5, plus Gaussian noise."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.seeds import generator_for

RANK = 5
NOISE_LEVEL = 0.1


def synthetic_tensor(shape: tuple[int, ...], generator: np.random.Generator, noise: str = "relative") -> Array:
    """``X + 0.1 ||X|| N / ||N||``, where X is a rank-5 CP model with unit-length normal columns and N is normal.

    That is ``noise="relative"``. With ``"absolute"``, the noise has a norm of 0.1 whatever that of X.
    After Akmal et al. (2019), doi:10.1109/ACCESS.2019.2931371.
    """
    factors = [generator.standard_normal((size, RANK)) for size in shape]
    first, second, third = (factor / np.linalg.norm(factor, axis=0) for factor in factors)
    low_rank = (first[:, None] * second) @ third.T
    gaussian = generator.standard_normal(shape)
    noise_norm = NOISE_LEVEL * np.linalg.norm(low_rank) if noise == "relative" else NOISE_LEVEL
    return low_rank + noise_norm / np.linalg.norm(gaussian) * gaussian


def draw_tensors(size: str, draws: int, noise: str, seed: int) -> Arrays:
    """``draws`` synthetic tensors of a size such as ``"60x50x40"``, named by their number from 1."""
    shape = tuple(map(int, size.split("x")))
    tensors = {}
    for draw in range(1, draws + 1):
        generator = generator_for(seed, "synthetic", size, draw)
        tensors[str(draw)] = synthetic_tensor(shape, generator, noise).astype(np.float32)
    return tensors
