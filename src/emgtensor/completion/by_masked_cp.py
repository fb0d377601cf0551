"""CP-WOPT's objective, minimised by our solver."""

from emgtensor.arrays import Array, Seed
from emgtensor.completion.result import Completion
from emgtensor.tensor.masked import masked_cp


def complete(tensor: Array, rank: int, random_state: Seed = 0) -> Completion:
    """Raw EMG leaves a flat objective and a structured residual, so the study stops sooner and restarts once."""
    fit = masked_cp(tensor, rank, None, random_state, tol=1e-3, max_starts=2)
    return Completion(fit.model.to_tensor(), fit.converged)
