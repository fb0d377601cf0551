"""CP with a learned Gaussian prior on the rows of each factor, by variational Bayes.

Least squares lets a row with few observed entries take any value that fits them. Here each row is drawn towards the
mean row, as far as the noise outweighs its evidence. The prior and the noise are learned from the observed entries, so
the pull vanishes with the noise, and an empty slice gets the mean row.
"""

from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.compiled import kernel

EXACT = 1e-14  # Mean squared error, of values whose mean square is 1, below which a fit is as good as rounding allows.
MANY_ROWS = 4  # For each component.
STEADY_SWEEPS = 3  # The noise may fall and then rise, so one small change does not show that it has settled.
WIDE = 1e-9  # Added to a prior's variances as a share of their mean, so that it stays invertible.


class Posterior(NamedTuple):
    factors: list[Array]
    """The rows' posterior means."""
    noise: float
    iterations: int
    converged: bool


@kernel(fastmath=True)
def _gather(index: Array, places: Array, others: Array, moments: Array, values: Array, rank: int, sums: Array) -> None:
    """Add each entry to its row's normal equations. ``places`` has its row of ``moments`` in each mode.

    A row of ``moments`` or ``sums`` holds the ``rank`` first moments, then the second ones' lower triangle.
    """
    product = np.zeros(moments.shape[1])
    for entry in range(len(values)):
        first, last, target = moments[places[others[0], entry]], moments[places[others[-1], entry]], sums[index[entry]]
        for k in range(len(product)):
            product[k] = first[k] * last[k] if len(others) > 1 else first[k]
        for mode in range(1, len(others) - 1):
            for k in range(len(product)):
                product[k] *= moments[places[others[mode], entry], k]
        for k in range(rank):
            product[k] *= values[entry]
        for k in range(len(product)):
            target[k] += product[k]


@kernel(fastmath=True, error_model="numpy")
def _infer(sums: Array, precision: Array, pull: Array, noise: float, moments: Array) -> None:
    """Each row's posterior moments. The prior's ``precision`` and ``pull`` come multiplied by the noise variance."""
    rank = len(pull)
    inverse = np.zeros((rank, rank))
    for i in range(len(sums)):
        for r in range(rank):
            for s in range(r + 1):
                inverse[r, s] = inverse[s, r] = sums[i, rank + r * (r + 1) // 2 + s] + precision[r, s]
            inverse[r, r] *= 1 + 1e-13
        for p in range(rank):  # Gauss-Jordan in place, which needs no pivoting for a positive definite matrix.
            pivot, inverse[p, p] = 1 / inverse[p, p], 1.0
            for s in range(rank):
                inverse[p, s] *= pivot
            for r in range(rank):
                if r != p:
                    weight, inverse[r, p] = inverse[r, p], 0.0
                    for s in range(rank):
                        inverse[r, s] -= weight * inverse[p, s]
        for r in range(rank):
            mean = 0.0
            for s in range(rank):
                mean += inverse[r, s] * (sums[i, s] + pull[s])
            moments[i, r] = mean
            for s in range(r + 1):
                moments[i, rank + r * (r + 1) // 2 + s] = mean * moments[i, s] + noise * inverse[r, s]


def _prior(moments: Array, rank: int) -> tuple[Array, Array]:
    """The precision of the rows' distribution, and that times their mean."""
    average, second = moments.mean(axis=0), np.zeros((rank, rank))
    second[np.tril_indices(rank)] = average[rank:]
    second += np.tril(second, -1).T
    if len(moments) < MANY_ROWS * rank:  # Too few rows to learn more than their size from.
        return np.diag(1 / (second.diagonal() + WIDE * second.trace())), np.zeros(rank)
    spread = second - np.outer(average[:rank], average[:rank])
    precision = np.linalg.inv(spread + (WIDE * spread.trace() + 1e-13 * second.trace()) * np.eye(rank))
    return precision, precision @ average[:rank]


def settle(
    factors: list[Array], indexes: tuple[Array, ...], values: Array, noise: float, tol: float, max_iterations: int
) -> Posterior:
    """Sweep from ``factors``, and a first guess of the ``noise`` variance, until the noise settles."""
    rank, (rows, columns) = factors[0].shape[1], np.tril_indices(factors[0].shape[1])
    stacked, starts = np.vstack(factors), np.cumsum([0, *map(len, factors)])
    moments = np.hstack([stacked, stacked[:, rows] * stacked[:, columns]])
    by_mode = np.split(moments, starts[1:-1])
    places = np.array([index + int(start) for index, start in zip(indexes, starts, strict=False)])
    others = [np.delete(np.arange(len(factors)), mode) for mode in range(len(factors))]
    weights = np.concatenate([np.full(rank, -2.0), np.where(rows == columns, 1.0, 2.0)])
    iterations, steady, noise = 0, 0, max(noise, 2 * EXACT)
    while steady < STEADY_SWEEPS and noise > EXACT and iterations < max_iterations:
        for mode, own in enumerate(by_mode):
            sums, (precision, pull) = np.zeros_like(own), _prior(own, rank)
            _gather(indexes[mode], places, others[mode], moments, values, rank, sums)
            _infer(sums, noise * precision, noise * pull, noise, own)
        expected = float(values @ values + (sums * own).sum(axis=0) @ weights)
        previous, noise = noise, max(expected / len(values), EXACT)
        iterations, steady = iterations + 1, steady + 1 if abs(previous - noise) <= tol * noise else 0
    converged = steady == STEADY_SWEEPS or noise <= EXACT
    return Posterior([own[:, :rank].copy() for own in by_mode], noise, iterations, converged)
