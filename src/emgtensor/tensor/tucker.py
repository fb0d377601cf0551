"""Non-negative Tucker decomposition, and non-negative PARAFAC as its special case."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from tensorly.cp_tensor import CPTensor
from tensorly.tucker_tensor import TuckerTensor

from emgtensor.core.arrays import Array, Seed, as_float
from emgtensor.core.errors import InputError, check_choice
from emgtensor.tensor.fit import Fit, check_rank, in_numpy
from emgtensor.tensor.tucker_als import BY_COLUMN, CLIPPED, FIXED, FREE, alternate

PASSES = 3  # Inner passes cost little beside the two products with the data.
RUN = 4  # Sweeps between leaps.
Outcome = tuple[float, int, bool]


def _with_leaps(sweep: Callable[[int], Outcome], blocks: list[Array], max_sweeps: int) -> Outcome:
    """HALS creeps along shallow valleys. Between runs of a few sweeps, leap on in the direction that the last one took.

    A leap is kept only if the error has fallen by the end of the next run; leaps grow while they pay.
    """
    error, sweeps, converged = sweep(min(RUN, max_sweeps))
    before, reach = [block.copy() for block in blocks], 1.0
    while not converged and sweeps < max_sweeps:
        now = [block.copy() for block in blocks]
        for block, old in zip(blocks, before, strict=True):
            np.maximum(block + reach * (block - old), 0.1 * block, out=block)
        tried, taken, settled = sweep(min(RUN, max_sweeps - sweeps))
        before, sweeps = now, sweeps + taken
        if tried <= error:
            error, converged, reach = tried, settled, min(1.3 * reach, 1.0)
        else:
            for block, old in zip(blocks, now, strict=True):
                block[:] = old
            reach /= 2
    return error, sweeps, converged


def fit_tucker(
    tensor: Array,
    core: Array,
    factors: list[Array],
    rules: list[int],
    smoother: Array | None = None,
    passes: int = PASSES,
    tol: float = 1e-6,
    max_iterations: int = 1000,
) -> Fit:
    """Alternate from a start, with one rule of ``tucker_als`` for each factor and then for the core."""
    flat, rows = core.astype(float).ravel(), tuple(np.array(factor.T, dtype=float, order="C") for factor in factors)
    data = np.array(tensor, order="C").reshape(len(tensor), -1)
    free = next((mode for mode, rule in enumerate(rules) if rule != FIXED), None)
    scale, start = 1.0, np.linalg.norm(TuckerTensor((core, [np.linalg.qr(f, "r") for f in factors])).to_tensor())
    if free is not None and start > 0:  # With model and data at one scale, no component is clipped away at once.
        scale = float(np.linalg.norm(data) / start) or 1.0
        data /= scale
    smoother = np.empty((0, 0)) if smoother is None else smoother
    ranks, sizes = np.array(core.shape), np.array([len(core), *tensor.shape[1:]])
    sweep = partial(alternate, data, flat, rows, ranks, sizes, np.array(rules), smoother, passes, tol)
    if set(rules) <= {BY_COLUMN, FIXED}:
        moving = [block for block, rule in zip([*rows, flat], rules, strict=True) if rule != FIXED]
        error, sweeps, converged = _with_leaps(sweep, moving, max_iterations)
    else:
        error, sweeps, converged = sweep(max_iterations)
    [*rows, flat][free or 0][:] *= scale
    return Fit(TuckerTensor((flat.reshape(core.shape), [f.T for f in rows])), sweeps, converged, 0.5 * error * scale**2)


def _complete(tensor: ArrayLike) -> Array:
    dense = as_float(tensor)
    if dense.ndim < 2 or not dense.size:
        raise InputError(f"A tensor needs at least two modes, but the array has shape {dense.shape}.")
    if not np.isfinite(dense).all():
        raise InputError("The tensor has missing or infinite values. Fill them first, for example with fill_gaps.")
    return dense


@in_numpy
def nonnegative_tucker(
    tensor: ArrayLike,
    ranks: Sequence[int],
    random_state: Seed = 0,
    *,
    fixed_core: ArrayLike | None = None,
    fixed_factors: Mapping[int, ArrayLike] | None = None,
    signed_core: bool = False,
    clipping: str = "column",
    tol: float = 1e-6,
    max_iterations: int = 1000,
) -> Fit:
    """Fit a Tucker model with non-negative factors and core, from a uniform random start.

    Args:
        tensor: Complete array of any order. It is fastest with its longest mode first.
        ranks: The core's size along each mode.
        random_state: Seed of the start.
        fixed_core: A core to keep as it is.
        fixed_factors: Factors (size x rank) to keep as they are, by mode.
        signed_core: Leave the core unconstrained.
        clipping: ``"column"`` (HALS), which never raises the error, or ``"block"``: solve, then zero the negatives.
        tol: Stop when the squared error's relative change falls below this.
        max_iterations: Limit on sweeps.

    >>> tensor = np.einsum("i,j,k->ijk", [1.0, 2, 3], [1.0, 2], [4.0, 5])
    >>> np.allclose(nonnegative_tucker(tensor, [1, 1, 1]).model.to_tensor(), tensor)
    True
    """
    dense, generator = _complete(tensor), np.random.default_rng(random_state)
    check_choice("clipping", clipping, ["column", "block"])
    if np.shape(ranks) != (dense.ndim,):
        raise InputError(f"Give one rank for each of the tensor's {dense.ndim} modes, not {ranks!r}.")
    shapes = [(size, check_rank(rank)) for size, rank in zip(dense.shape, ranks, strict=True)]
    blocks = [generator.random(shape) for shape in [*shapes, tuple(ranks)]]
    rules = [BY_COLUMN if clipping == "column" else CLIPPED] * len(blocks)
    rules[-1] = FREE if signed_core else rules[-1]
    for mode in fixed_factors or {}:
        check_choice("mode", mode, range(dense.ndim))
    for place, block in {**(fixed_factors or {}), **({} if fixed_core is None else {-1: fixed_core})}.items():
        if np.shape(block) != blocks[place].shape:
            raise InputError(f"A fixed block has shape {np.shape(block)}, but the ranks need {blocks[place].shape}.")
        blocks[place], rules[place] = as_float(block), FIXED
    return fit_tucker(dense, blocks[-1], blocks[:-1], rules, tol=tol, max_iterations=max_iterations)


def superdiagonal(rank: int, order: int) -> Array:
    core = np.zeros((rank,) * order)
    np.fill_diagonal(core, 1)
    return core


def nonnegative_parafac(tensor: Array, rank: int, random_state: Seed = 0, clipping: str = "column") -> Fit:
    """A Tucker model whose core is fixed to ones on the superdiagonal."""
    core = superdiagonal(rank, tensor.ndim)
    fit = nonnegative_tucker(tensor, core.shape, random_state, fixed_core=core, clipping=clipping)
    return Fit(CPTensor((np.ones(rank), fit.model.factors)), fit.iterations, fit.converged, fit.loss)


def core_consistency(tensor: Array, factors: list[Array], scaling: str = "first") -> float:
    """100 where the least-squares core for these CP factors is superdiagonal. Below 50 the model is doubtful.

    The value depends on where the components' scale sits: in the ``"first"`` factor, or ``"equal"`` in all.
    """
    norms = np.maximum([np.linalg.norm(factor, axis=0) for factor in factors], 1e-100)
    shares = np.eye(len(factors))[0] if scaling == "first" else np.full(len(factors), 1 / len(factors))
    scaled = [f / norm * norms.prod(axis=0) ** share for f, norm, share in zip(factors, norms, shares, strict=True)]
    core, rank = TuckerTensor((tensor, [np.linalg.pinv(f) for f in scaled])).to_tensor(), norms.shape[1]
    return float(100 * (1 - np.sum((core - superdiagonal(rank, tensor.ndim)) ** 2) / rank))
