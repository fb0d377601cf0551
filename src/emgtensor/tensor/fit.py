"""What the solvers share: their result, the check on a rank, and working in NumPy under any tensorly back end."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
import tensorly as tl

from emgtensor.core.errors import InputError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Fit:
    """A fitted decomposition and how its solver ended.

    Attributes:
        model: A tensorly ``CPTensor`` or ``TuckerTensor``; ``model.to_tensor()`` is the estimate.
        iterations: Iterations that the solver took.
        converged: False if a limit stopped the solver before its tolerance was met.
        loss: Half the squared error on the fitted entries.
        expected_error: The error to expect in the gaps, relative to filling them with the mean of their slice of
            mode 1: 0 is perfect and 1 is no better. None where the solver gives no estimate of it.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> tensor = np.einsum("i,j,k->ijk", [1.0, 2, 3], [1.0, 2, 4], [1.0, 5])
        >>> fit = et.tensor.masked_cp(tensor, rank=1)
        >>> fit.converged
        True
        >>> [factor.shape for factor in fit.model.factors]
        [(3, 1), (3, 1), (2, 1)]
    """

    model: Any
    iterations: int
    converged: bool
    loss: float
    expected_error: float | None = None


def check_rank(rank: int) -> int:
    """The rank as an int, which must be at least 1."""
    if not isinstance(rank, int | np.integer) or rank < 1:
        raise InputError(f"The rank must be a whole number of at least 1, not {rank!r}.")
    return int(rank)


def in_numpy(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A decorator: run with tensorly's NumPy back end, and convert a returned ``Fit`` to the caller's back end."""

    @wraps(function)
    def wrapped(*arguments: Arguments.args, **options: Arguments.kwargs) -> Any:
        if tl.get_backend() == "numpy":
            return function(*arguments, **options)
        with tl.backend_context("numpy", local_threadsafe=True):
            result = function(*arguments, **options)
        return replace(result, model=_in_current_backend(result.model)) if isinstance(result, Fit) else result

    return wrapped


def _in_current_backend(model: Any) -> Any:
    """A copy of a ``CPTensor`` or ``TuckerTensor`` whose arrays belong to tensorly's current back end."""

    def convert(array: Any) -> Any:
        return tl.tensor(array.copy(), dtype=tl.backend.float64)

    weights_or_core, factors = model
    return type(model)((convert(weights_or_core), [convert(factor) for factor in factors]))
