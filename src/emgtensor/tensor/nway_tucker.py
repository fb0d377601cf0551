"""Third-order Tucker decomposition with a fixed core, by the algorithm of the N-way Toolbox for MATLAB.

See Andersson and Bro (2000), doi:10.1016/S0169-7439(00)00071-X. The model is
``x[i, j, k] = sum_pqr G[p, q, r] A[i, p] B[j, q] C[k, r]``, with A and B non-negative. The toolbox scales the columns
of B and C to length 1 after each update. A fixed core cannot take up that scale, so a sweep can raise the error, and
the result is a fixed point of the sweep and not a least-squares fit.
"""

import numpy as np
from tensorly.tucker_tensor import TuckerTensor

from emgtensor.core.arrays import Array
from emgtensor.core.compiled import kernel
from emgtensor.tensor.fit import Fit

# The toolbox's defaults. Each tolerance is a ratio of sums of squares.
MAX_SWEEPS = 1000
SWEEP_TOLERANCE = 1e-7
MAX_PASSES = 101  # Over a factor's columns, in one round.
PASS_TOLERANCE = 1e-10
MAX_ROUNDS = 101
ROUND_TOLERANCE = 1e-12
REDRAWING_SWEEPS = 10  # In so many first sweeps, a column that has vanished is drawn again.
VANISHED = 2.2e-16  # A column's sum of squares.


@kernel(error_model="numpy")
def _nonnegative_least_squares(factor: Array, projected: Array, gram: Array, total_squares: float) -> None:
    """In place, by coordinate descent: the non-negative ``factor`` whose normal equations have these two sides."""
    size, rank = factor.shape
    previous_residual = np.inf
    for _ in range(MAX_ROUNDS):
        for _ in range(MAX_PASSES):
            change = 0.0
            squares = 0.0
            for column in range(rank):
                for row in range(size):
                    weight = projected[row, column]
                    for other in range(rank):
                        if other != column:
                            weight -= factor[row, other] * gram[other, column]
                    weight /= gram[column, column]
                    if weight < 0:
                        weight = 0.0
                    change += (weight - factor[row, column]) ** 2
                    squares += factor[row, column] ** 2
                    factor[row, column] = weight
            if not change >= PASS_TOLERANCE * squares:  # Also if it is NaN.
                break

        residual = 0.0
        for row in range(size):
            for column in range(rank):
                difference = projected[row, column]
                for other in range(rank):
                    difference -= factor[row, other] * gram[other, column]
                residual += difference**2
        if not previous_residual - residual >= ROUND_TOLERANCE * total_squares:
            break
        previous_residual = residual


class _Sweeper:
    """Updates the three factors in turn. The arguments are those of ``nway_tucker``."""

    def __init__(
        self, tensor: Array, core: Array, generator: np.random.Generator, orthogonal: bool, unit_length: bool
    ) -> None:
        self.shape = tensor.shape
        self.unfolded = np.ascontiguousarray(tensor).reshape(len(tensor), -1)
        self.total_squares = float(np.vdot(self.unfolded, self.unfolded))
        self.core = core
        self.generator = generator
        self.orthogonal = orthogonal
        self.unit_length = unit_length

    def _nonnegative(self, start: Array, projected: Array, gram: Array) -> Array:
        factor = np.array(start, order="C")
        _nonnegative_least_squares(factor, np.ascontiguousarray(projected), gram, self.total_squares)
        return factor

    def _signed(self, projected: Array, gram: Array) -> Array:
        if self.orthogonal:
            left, _, right = np.linalg.svd(projected, full_matrices=False)
            return left @ right
        return np.linalg.solve(gram, projected.T).T

    def _finished(self, factor: Array, redraw: bool, scale: bool) -> Array:
        if redraw:
            vanished = np.sum(factor**2, axis=0) < VANISHED
            factor[:, vanished] = self.generator.random((len(factor), vanished.sum()))
        return factor / np.sqrt(np.sum(factor**2, axis=0)) if scale else factor

    def sweep(self, factors: list[Array], redraw: bool) -> list[Array]:
        """New factors. ``redraw`` replaces a column that has vanished by uniform numbers."""
        first, second, third = factors
        design = (second @ self.core @ third.T).reshape(len(self.core), -1)
        first = self._nonnegative(first, self.unfolded @ design.T, design @ design.T)
        first = self._finished(first, redraw, scale=False)

        # The other two modes need the data only as projected on the first factor.
        compressed = (first.T @ self.unfolded).reshape(-1, *self.shape[1:])
        first_gram = first.T @ first
        slices = self.core @ third.T
        second = self._nonnegative(second, *_normal_equations(compressed, slices, first_gram))
        second = self._finished(second, redraw, self.unit_length)

        slices = (second @ self.core).transpose(0, 2, 1)
        third = self._signed(*_normal_equations(compressed.transpose(0, 2, 1), slices, first_gram))
        return [first, second, self._finished(third, redraw, self.unit_length)]


def _normal_equations(compressed: Array, slices: Array, first_gram: Array) -> tuple[Array, Array]:
    """The projected data and the Gram matrix for F, in ``x[i] = sum_p A[i, p] F @ slices[p]``.

    ``compressed`` is the data multiplied by A' along the first mode, and ``first_gram`` is A' A.
    """
    transposed = slices.transpose(0, 2, 1)
    mixed = (first_gram @ slices.reshape(len(slices), -1)).reshape(slices.shape)
    return (compressed @ transposed).sum(axis=0), (mixed @ transposed).sum(axis=0)


def nway_tucker(
    tensor: Array,
    core: Array,
    start: list[Array],
    generator: np.random.Generator,
    *,
    smoother: Array | None = None,
    orthogonal: bool = False,
    unit_length: bool = True,
    max_sweeps: int = MAX_SWEEPS,
) -> Fit:
    """Fit the three factors by alternating least squares, until they stop changing.

    Where a column vanishes late, or an update is singular, the toolbox ends in NaN. This returns the factors of the
    last whole sweep instead, as a fit that has not converged and has fewer than ``max_sweeps`` iterations.

    Args:
        tensor: Complete, of the third order.
        core: It is kept as it is.
        start: The three factors, each size x rank.
        generator: For columns that vanish in the first sweeps.
        smoother: A matrix that multiplies the third factor at the end of each sweep.
        orthogonal: The third factor gets orthonormal columns, which is the toolbox's default, and is otherwise free.
        unit_length: False leaves out the scaling of columns, which gives plain alternating least squares.
        max_sweeps: Limit on sweeps.
    """
    sweeper = _Sweeper(tensor, core, generator, orthogonal, unit_length)
    factors = list(start)
    previous_entries = np.zeros(sum(factor.size for factor in start))
    sweeps = 0
    converged = False
    while sweeps < max_sweeps and not converged:
        try:
            with np.errstate(all="ignore"):
                updated = sweeper.sweep(factors, redraw=sweeps < REDRAWING_SWEEPS)
                if smoother is not None:
                    updated[2] = smoother @ updated[2]
        except np.linalg.LinAlgError:
            break
        entries = np.concatenate([factor.ravel() for factor in updated])
        squares = np.vdot(entries, entries)
        if not np.isfinite(squares):
            break
        change = entries - previous_entries
        converged = bool(np.vdot(change, change) < SWEEP_TOLERANCE * squares)
        factors = updated
        previous_entries = entries
        sweeps += 1

    design = (factors[1] @ core @ factors[2].T).reshape(len(core), -1)
    residual = sweeper.unfolded - factors[0] @ design
    return Fit(TuckerTensor((core, factors)), sweeps, converged, 0.5 * float(np.vdot(residual, residual)))
