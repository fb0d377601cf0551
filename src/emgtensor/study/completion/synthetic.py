"""The paper's synthetic tensors."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.seeds import generator_for

RANK, NOISE = 5, 0.1


def synthetic_tensor(shape: tuple[int, ...], generator: np.random.Generator, noise: str = "relative") -> Array:
    """Rank 5 with unit-length normal columns, plus noise whose norm is 0.1: ``"relative"`` or ``"absolute"``."""
    a, b, c = (f / np.linalg.norm(f, axis=0) for f in (generator.standard_normal((size, RANK)) for size in shape))
    clean = (a[:, None] * b) @ c.T
    error = generator.standard_normal(shape)
    return clean + NOISE * (np.linalg.norm(clean) if noise == "relative" else 1) / np.linalg.norm(error) * error


def tensors(size: str, draws: int, noise: str, seed: int) -> Arrays:
    """``draws`` tensors of a size such as ``"60x50x40"``, named by their number from 1."""
    shape = tuple(map(int, size.split("x")))
    return {
        str(draw): synthetic_tensor(shape, generator_for(seed, "synthetic", size, draw), noise).astype(np.float32)
        for draw in range(1, draws + 1)
    }
