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

PASSES = 3  # Over each block in a sweep. They cost little beside the two products with the data.
SWEEPS_PER_EXTRAPOLATION = 4
EXTRAPOLATION_GROWTH = 1.3  # The step's factor after an extrapolation that lowered the error.
EXTRAPOLATION_FLOOR = 0.1  # The share of its value that an entry keeps at least, so that it stays non-negative.
Outcome = tuple[float, int, bool]  # The squared error, the number of sweeps, and whether they converged.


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

    The model of a third-order tensor is ``x[i, j, k] = sum_pqr G[p, q, r] A[i, p] B[j, q] C[k, r]`` (Kolda and Bader
    2009, doi:10.1137/07070111X). Its squared error is minimised by hierarchical alternating least squares (HALS;
    Cichocki and Phan 2009, doi:10.1587/transfun.E92.A.708).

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

    Returns:
        The fit, whose ``model`` is a ``TuckerTensor`` with a ``core`` and size x rank ``factors``.

    Raises:
        InputError: If the tensor has missing or infinite values, or the ranks or fixed blocks do not match its shape.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> tensor = np.einsum("i,j,k->ijk", [1.0, 2, 3], [1.0, 2], [4.0, 5])
        >>> fit = et.tensor.nonnegative_tucker(tensor, ranks=[1, 1, 1])
        >>> np.allclose(fit.model.to_tensor(), tensor)
        True
    """
    dense = _as_complete_tensor(tensor)
    generator = np.random.default_rng(random_state)
    check_choice("clipping", clipping, ["column", "block"])
    if np.shape(ranks) != (dense.ndim,):
        raise InputError(f"Give one rank for each of the tensor's {dense.ndim} modes, not {ranks!r}.")

    # The blocks are the factors, and then the core.
    factor_shapes = [(size, check_rank(rank)) for size, rank in zip(dense.shape, ranks, strict=True)]
    blocks = [generator.random(shape) for shape in [*factor_shapes, tuple(ranks)]]
    rules = [BY_COLUMN if clipping == "column" else CLIPPED] * len(blocks)
    if signed_core:
        rules[-1] = FREE

    fixed_blocks = dict(fixed_factors or {})
    for mode in fixed_blocks:
        check_choice("mode", mode, range(dense.ndim))
    if fixed_core is not None:
        fixed_blocks[-1] = fixed_core
    for index, block in fixed_blocks.items():
        if np.shape(block) != blocks[index].shape:
            raise InputError(f"A fixed block has shape {np.shape(block)}, but the ranks need {blocks[index].shape}.")
        blocks[index] = as_float(block)
        rules[index] = FIXED
    return fit_tucker(dense, blocks[-1], blocks[:-1], rules, tol=tol, max_iterations=max_iterations)


def _as_complete_tensor(tensor: ArrayLike) -> Array:
    """The tensor as floats. It must have two modes or more, and only finite values."""
    dense = as_float(tensor)
    if dense.ndim < 2 or not dense.size:
        raise InputError(f"A tensor needs at least two modes, but the array has shape {dense.shape}.")
    if not np.isfinite(dense).all():
        raise InputError("The tensor has missing or infinite values. Fill them first, for example with fill_gaps.")
    return dense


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
    """Fit a Tucker model by alternating least squares, from a starting ``core`` and size x rank ``factors``.

    ``rules`` has one update rule of ``tucker_als`` for each factor, and then one for the core. A ``smoother``
    (size x size) multiplies the last factor after each of its updates.
    """
    flat_core = core.astype(float).ravel()
    transposed_factors = tuple(np.array(factor.T, dtype=float, order="C") for factor in factors)
    blocks = [*transposed_factors, flat_core]
    free_blocks = [block for block, rule in zip(blocks, rules, strict=True) if rule != FIXED]
    unfolded = np.array(tensor, order="C").reshape(len(tensor), -1)

    scale = 1.0
    start_norm = _tucker_norm(core, factors)
    if free_blocks and start_norm > 0:  # With model and data at one scale, no component is clipped away at once.
        scale = float(np.linalg.norm(unfolded) / start_norm) or 1.0
        unfolded /= scale

    if smoother is None:
        smoother = np.empty((0, 0))
    ranks = np.array(core.shape)
    sizes = np.array([len(core), *tensor.shape[1:]])
    run_sweeps = partial(
        alternate, unfolded, flat_core, transposed_factors, ranks, sizes, np.array(rules), smoother, passes, tol
    )
    if set(rules) <= {BY_COLUMN, FIXED}:
        error, sweeps, converged = _sweep_with_extrapolation(run_sweeps, free_blocks, max_iterations)
    else:
        error, sweeps, converged = run_sweeps(max_iterations)

    if free_blocks:
        free_blocks[0] *= scale
    model = TuckerTensor((flat_core.reshape(core.shape), [factor.T for factor in transposed_factors]))
    return Fit(model, sweeps, converged, 0.5 * error * scale**2)


def _tucker_norm(core: Array, factors: list[Array]) -> np.floating:
    """The norm of a Tucker model, without forming it: the Q of a factor's QR decomposition changes no norm."""
    triangles = [np.linalg.qr(factor, "r") for factor in factors]
    return np.linalg.norm(TuckerTensor((core, triangles)).to_tensor())


def _sweep_with_extrapolation(run_sweeps: Callable[[int], Outcome], blocks: list[Array], max_sweeps: int) -> Outcome:
    """HALS creeps along shallow valleys. So after each run of a few sweeps, extrapolate the change that it made.

    An extrapolation is undone unless the error has fallen by the end of the next run. The step grows while it succeeds.
    ``run_sweeps`` changes the ``blocks`` in place.
    """
    error, sweeps, converged = run_sweeps(min(SWEEPS_PER_EXTRAPOLATION, max_sweeps))
    previous_blocks = [block.copy() for block in blocks]
    step = 1.0
    while not converged and sweeps < max_sweeps:
        checkpoint = [block.copy() for block in blocks]
        for block, previous in zip(blocks, previous_blocks, strict=True):
            np.maximum(block + step * (block - previous), EXTRAPOLATION_FLOOR * block, out=block)
        new_error, new_sweeps, new_converged = run_sweeps(min(SWEEPS_PER_EXTRAPOLATION, max_sweeps - sweeps))
        previous_blocks = checkpoint
        sweeps += new_sweeps
        if new_error <= error:
            error = new_error
            converged = new_converged
            step = min(EXTRAPOLATION_GROWTH * step, 1.0)
        else:
            for block, saved in zip(blocks, checkpoint, strict=True):
                block[:] = saved
            step /= 2
    return error, sweeps, converged


def superdiagonal(rank: int, order: int) -> Array:
    """The core that makes a Tucker model a CP model: 1 where all indexes are equal, and 0 elsewhere."""
    core = np.zeros((rank,) * order)
    np.fill_diagonal(core, 1)
    return core


def nonnegative_parafac(tensor: Array, rank: int, random_state: Seed = 0, clipping: str = "column") -> Fit:
    """A Tucker model whose core is fixed to ones on the superdiagonal."""
    core = superdiagonal(rank, tensor.ndim)
    fit = nonnegative_tucker(tensor, core.shape, random_state, fixed_core=core, clipping=clipping)
    return Fit(CPTensor((np.ones(rank), fit.model.factors)), fit.iterations, fit.converged, fit.loss)


def core_consistency(tensor: Array, factors: list[Array], scaling: str = "first", *, divisor: str = "rank") -> float:
    """The core consistency diagnostic (CORCONDIA) of Bro and Kiers (2003), doi:10.1002/cem.801.

    It is ``100 (1 - |G - I|^2 / rank)``, where G is the least-squares core for these CP factors and I is superdiagonal.
    Below 50 the model is doubtful. The value depends on where the components' scale sits: in the ``"first"`` factor,
    or ``"equal"`` in all. The N-way Toolbox takes equal scales, and has ``|G|^2`` for a ``divisor`` (``"core"``) in
    place of the ``"rank"``.
    """
    order = len(factors)
    rank = factors[0].shape[1]
    column_norms = np.maximum([np.linalg.norm(factor, axis=0) for factor in factors], 1e-100)
    component_norms = column_norms.prod(axis=0)
    exponents = np.eye(order)[0] if scaling == "first" else np.full(order, 1 / order)
    inverses = [
        np.linalg.pinv(factor / norms * component_norms**exponent)
        for factor, norms, exponent in zip(factors, column_norms, exponents, strict=True)
    ]
    core = TuckerTensor((tensor, inverses)).to_tensor()
    deviation = np.sum((core - superdiagonal(rank, tensor.ndim)) ** 2)
    return float(100 * (1 - deviation / (np.sum(core**2) if divisor == "core" else rank)))
