"""The two scores of a completion."""

import numpy as np

from emgtensor.arrays import Array


def rme(truth: Array, estimate: Array) -> float:
    """The paper's relative mean error: the norm of the error over the norm of the data, on all entries.

    >>> rme(np.array([3.0, 4.0]), np.array([3.0, 3.0]))
    0.2
    """
    return float(np.linalg.norm(truth - estimate) / np.linalg.norm(truth))


def gap_error(truth: Array, estimate: Array, observed: Array, means: Array) -> float:
    """Error on the missing samples alone, relative to filling them with the channel ``means``.

    0 is perfect and 1 is no better than the mean. Unlike RME it ignores any offset, so scaling a signal to [0, 1]
    cannot flatter a method.
    """
    return float(np.linalg.norm((truth - estimate)[~observed]) / np.linalg.norm((truth - means)[~observed]))
