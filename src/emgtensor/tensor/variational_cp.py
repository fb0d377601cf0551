"""CP with a learned Gaussian prior on the rows of each factor, by variational Bayes.

Least squares lets a row with few observed entries take any value that fits them. Here each row is drawn towards the
mean row, as far as the noise outweighs its evidence. The prior and the noise are learned from the observed entries, so
the shrinkage vanishes with the noise, and an empty slice gets the mean row.

The model is ``x[i, j, k] = sum_r A[i, r] B[j, r] C[k, r] + noise``, with each row of a factor drawn from N(m, S). It
resembles that of Zhao, Zhang and Cichocki (2015), doi:10.1109/TPAMI.2015.2392756, but each factor has its own m and S.

A row of ``moments`` or of ``sums`` holds ``rank`` first moments, and then the lower triangle of the second moments.
"""

from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.compiled import kernel

EXACT_FIT = 1e-14  # A mean squared error, of values whose mean square is 1, that rounding alone can cause.
MIN_ROWS_PER_COMPONENT = 4  # For a prior with a mean and a full covariance.
STEADY_SWEEPS = 3  # The noise variance may fall and then rise, so one small change does not show convergence.
PRIOR_JITTER = 1e-9  # Added to a prior's variances as a share of their sum, so that it stays invertible.


class Posterior(NamedTuple):
    """The result of variational Bayes. ``factors`` (size x rank) hold the rows' posterior means."""

    factors: list[Array]
    noise_variance: float
    iterations: int
    converged: bool


def fit_posterior(
    factors: list[Array],
    indexes: tuple[Array, ...],
    values: Array,
    noise_variance: float,
    tol: float,
    max_iterations: int,
) -> Posterior:
    """Fit a CP model by variational Bayes, from ``factors`` (each size x rank) and a guess of the noise variance.

    ``values`` are the observed entries, and ``indexes[mode]`` their indexes along that mode. Each sweep refits every
    factor's Gaussian prior and its rows' posteriors, until the noise variance's relative change stays within ``tol``.
    """
    order = len(factors)
    rank = factors[0].shape[1]
    rows, columns = np.tril_indices(rank)
    stacked = np.vstack(factors)
    # A row for each row of every factor: its ``rank`` means, then the lower triangle of its second moments.
    moments = np.hstack([stacked, stacked[:, rows] * stacked[:, columns]])
    offsets = np.cumsum([0, *map(len, factors[:-1])])
    moments_by_mode = np.split(moments, offsets[1:])  # Views, so updating them updates ``moments``.
    moment_rows = np.array([index + int(offset) for index, offset in zip(indexes, offsets, strict=True)])
    other_modes = [np.delete(np.arange(order), mode) for mode in range(order)]
    # E(x - model)^2 = x^2 - 2 x E(model) + E(model^2), where a second moment off the diagonal counts twice.
    error_weights = np.concatenate([np.full(rank, -2.0), np.where(rows == columns, 1.0, 2.0)])

    noise_variance = max(noise_variance, 2 * EXACT_FIT)
    iterations = 0
    steady_sweeps = 0
    while steady_sweeps < STEADY_SWEEPS and noise_variance > EXACT_FIT and iterations < max_iterations:
        for mode, mode_moments in enumerate(moments_by_mode):
            precision, weighted_mean = _fit_prior(mode_moments, rank)
            sums = np.zeros_like(mode_moments)
            _accumulate(indexes[mode], moment_rows, other_modes[mode], moments, values, rank, sums)
            _update_moments(
                sums, noise_variance * precision, noise_variance * weighted_mean, noise_variance, mode_moments
            )
        expected_squared_error = float(values @ values + (sums * mode_moments).sum(axis=0) @ error_weights)
        previous_variance = noise_variance
        noise_variance = max(expected_squared_error / len(values), EXACT_FIT)
        is_steady = abs(previous_variance - noise_variance) <= tol * noise_variance
        steady_sweeps = steady_sweeps + 1 if is_steady else 0
        iterations += 1
    converged = steady_sweeps == STEADY_SWEEPS or noise_variance <= EXACT_FIT
    means = [mode_moments[:, :rank].copy() for mode_moments in moments_by_mode]
    return Posterior(means, noise_variance, iterations, converged)


def _fit_prior(moments: Array, rank: int) -> tuple[Array, Array]:
    """The precision of the Gaussian distribution of one factor's rows, and that precision times their mean.

    ``moments`` has, for each factor row, its ``rank`` means and then the lower triangle of its second moments.
    """
    average = moments.mean(axis=0)
    mean = average[:rank]
    second_moment = np.zeros((rank, rank))
    second_moment[np.tril_indices(rank)] = average[rank:]
    second_moment += np.tril(second_moment, -1).T
    if len(moments) < MIN_ROWS_PER_COMPONENT * rank:  # Too few rows to learn more than their size from.
        variances = second_moment.diagonal() + PRIOR_JITTER * second_moment.trace()
        return np.diag(1 / variances), np.zeros(rank)
    covariance = second_moment - np.outer(mean, mean)
    jitter = PRIOR_JITTER * covariance.trace() + 1e-13 * second_moment.trace()
    precision = np.linalg.inv(covariance + jitter * np.eye(rank))
    return precision, precision @ mean


@kernel(fastmath=True)
def _accumulate(
    index: Array, moment_rows: Array, other_modes: Array, moments: Array, values: Array, rank: int, sums: Array
) -> None:
    """Add each observed entry to the expected normal equations of its CP factor row, ``sums[index[entry]]``.

    A row of ``sums`` holds ``rank`` right-hand sides, then the Gram matrix's lower triangle. A row of ``moments`` holds
    a factor row's means and second moments likewise. ``moment_rows[mode, entry]`` is the entry's row of ``moments``.
    """
    product = np.zeros(moments.shape[1])
    for entry in range(len(values)):
        first = moments[moment_rows[other_modes[0], entry]]
        last = moments[moment_rows[other_modes[-1], entry]]
        target = sums[index[entry]]
        for k in range(len(product)):
            product[k] = first[k] * last[k] if len(other_modes) > 1 else first[k]
        for middle in range(1, len(other_modes) - 1):
            for k in range(len(product)):
                product[k] *= moments[moment_rows[other_modes[middle], entry], k]
        for k in range(rank):
            product[k] *= values[entry]
        for k in range(len(product)):
            target[k] += product[k]


@kernel(fastmath=True, error_model="numpy")
def _update_moments(sums: Array, precision: Array, weighted_mean: Array, noise_variance: float, moments: Array) -> None:
    """Write each CP factor row's posterior moments into ``moments``, given its normal equations in ``sums``.

    A row of either holds ``rank`` first-order terms, then a lower triangle of second-order ones, row by row.
    ``precision`` and ``weighted_mean`` are the prior's, from ``_fit_prior``, multiplied by the noise variance.
    """
    rank = len(weighted_mean)
    inverse = np.zeros((rank, rank))
    for i in range(len(sums)):
        for r in range(rank):
            for s in range(r + 1):
                inverse[r, s] = inverse[s, r] = sums[i, rank + r * (r + 1) // 2 + s] + precision[r, s]
            inverse[r, r] *= 1 + 1e-13
        for p in range(rank):  # Gauss-Jordan in place, which needs no pivoting for a positive definite matrix.
            pivot = 1 / inverse[p, p]
            inverse[p, p] = 1.0
            for s in range(rank):
                inverse[p, s] *= pivot
            for r in range(rank):
                if r != p:
                    weight = inverse[r, p]
                    inverse[r, p] = 0.0
                    for s in range(rank):
                        inverse[r, s] -= weight * inverse[p, s]
        for r in range(rank):
            mean = 0.0
            for s in range(rank):
                mean += inverse[r, s] * (sums[i, s] + weighted_mean[s])
            moments[i, r] = mean
            for s in range(r + 1):
                moments[i, rank + r * (r + 1) // 2 + s] = mean * moments[i, s] + noise_variance * inverse[r, s]
