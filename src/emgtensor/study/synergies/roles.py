"""Whether a method's synergies resemble the reference synergies of their own role: shared, or task-specific."""

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.synergies.similarity import column_correlations

ROLE_SCORES = ["shared_with_shared", "shared_with_specific", "specific_with_specific", "specific_with_shared"]


def role_correlations(found: Array, specific: Array, shared: Array) -> dict[str, float]:
    """The ``ROLE_SCORES``, each the mean over two movements. The found synergy is named first, the reference second.

    Args:
        found: Channels x 3: each movement's task-specific synergy, then the shared one.
        specific: Channels x 2: each movement's task-specific reference, which is planted or is NMF's.
        shared: Likewise, each movement's shared reference.
    """
    with_specific = column_correlations(found, specific)
    with_shared = column_correlations(found, shared)
    correlations = [with_shared[2], with_specific[2], np.diagonal(with_specific), np.diagonal(with_shared)]
    return {name: float(values.mean()) for name, values in zip(ROLE_SCORES, correlations, strict=True)}
