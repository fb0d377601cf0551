"""Seeds that follow from the names of a condition, never from its position or the order of jobs."""

from hashlib import sha256

import numpy as np


def seed_for(*names: object) -> int:
    """A 32-bit seed that depends only on the text of ``names``, so it is the same in every run and process.

    >>> seed_for("3dc/2", 60) == seed_for("3dc/2", "60") != seed_for("3dc/26", 0)
    True
    """
    return int.from_bytes(sha256("\0".join(map(str, names)).encode()).digest()[:4], "big")


def generator_for(*names: object) -> np.random.Generator:
    """A random generator with the seed of these names."""
    return np.random.default_rng(seed_for(*names))
