"""How alike synergies are."""

import numpy as np

from emgtensor.arrays import Array


def unit(vectors: Array) -> Array:
    """Columns scaled to length 1; a zero column stays zero."""
    return vectors / np.maximum(np.linalg.norm(vectors, axis=0), 1e-300)


def pearson(first: Array, second: Array) -> Array:
    """The correlation of each column of ``first`` with each of ``second``; 0 for a constant column.

    >>> float(pearson(np.array([1.0, 2, 3]), np.array([6.0, 4, 2])).round(9))
    -1.0
    """
    return unit(first - first.mean(axis=0)).T @ unit(second - second.mean(axis=0))
