"""Whether a CP model's estimate of the gaps can be trusted."""

import warnings

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.tensor.observed import Observed, Problem

MAX_GAP_ERROR = 0.5  # An error in the gaps, relative to the mean's, above which the data do not count as low-rank.
MAX_VARIANCE_RATIO = 2  # How many times the observed entries' variance a model may have over the whole tensor.
DEGENERATE_EIGENVALUE = 1e-8  # Of the components' Gram matrix, as a share of its largest.


class NotLowRankWarning(UserWarning):
    """The data do not fit a CP model of the given rank well enough for its estimate of the gaps to be trusted.

    Attributes:
        args: The message, which states the evidence, as a tuple of one string.

    Examples:
        >>> import warnings
        >>> import numpy as np
        >>> import emgtensor as et
        >>> generator = np.random.default_rng(0)
        >>> noise = generator.standard_normal((30, 8, 6))
        >>> observed = generator.random(noise.shape) > 0.2
        >>> with warnings.catch_warnings(record=True) as caught:
        ...     warnings.simplefilter("always", et.tensor.NotLowRankWarning)
        ...     fit = et.tensor.masked_cp(noise, rank=1, mask=observed)
        >>> caught[-1].category.__name__
        'NotLowRankWarning'
    """


def warn_not_low_rank(evidence: str, rank: int) -> None:
    """Give a ``NotLowRankWarning`` that quotes the ``evidence``, and points at the line that called the solver."""
    message = f"The data do not look like a tensor of rank {rank}: {evidence}. For raw EMG, use fill_gaps."
    warnings.warn(message, NotLowRankWarning, stacklevel=4)


def remove_channel_means(values: Array, channels: Array) -> Array:
    """The values, less the mean of their channel. ``channels`` holds each value's index along mode 1."""
    means = np.bincount(channels, values) / np.bincount(channels).clip(1)
    return values - means[channels]


def component_gram(factors: list[Array]) -> Array:
    """The inner products of a CP model's rank-one components, as rank x rank."""
    return np.prod([factor.T @ factor for factor in factors], axis=0)


def error_from_residual(problem: Problem, squared_error: float) -> float:
    """The error to expect in a CP model's gaps, relative to filling them with the means of the channels (mode 1).

    This is generalised cross-validation: the residual's norm is divided by 1 - parameters / observed entries.
    ``squared_error`` is the fit's sum over the observed entries.
    """
    observed, indexes, rank = problem
    entries = len(observed.values)
    baseline_error = np.linalg.norm(remove_channel_means(observed.values, indexes[1]))
    residual_freedom = max(1 - rank * sum(observed.shape) / entries, 1e-6)
    return float(np.sqrt(squared_error) / residual_freedom / max(baseline_error, 1e-6 * np.sqrt(entries)))


def has_degenerate_component(factors: list[Array]) -> bool:
    """Whether a CP component has vanished, or merged with another, as the ridge penalty of early sweeps can cause."""
    eigenvalues = np.linalg.eigvalsh(component_gram(factors))
    return bool(eigenvalues[0] < DEGENERATE_EIGENVALUE * eigenvalues[-1])


def has_excess_variance(factors: list[Array], observed: Observed) -> bool:
    """Whether a CP model strays much further from the observed mean than the data do, as it can only in the gaps."""
    data_mean = observed.values.mean()
    model_mean = np.prod([factor.mean(axis=0) for factor in factors], axis=0).sum()
    model_mean_square = component_gram(factors).sum() / np.prod(observed.shape, dtype=float)
    variance_about_data_mean = model_mean_square - 2 * data_mean * model_mean + data_mean**2
    rounding = 1e-9 * data_mean**2
    return bool(variance_about_data_mean > MAX_VARIANCE_RATIO * observed.values.var() + rounding)


def has_structure(residual: Array, indexes: tuple[Array, ...], shape: tuple[int, ...]) -> bool:
    """Whether the residual's energy differs between slices more than noise allows, as a missed component's would.

    ``residual`` has one value for each observed entry, and ``indexes[mode]`` each entry's slice along that mode.
    """
    energy = residual * residual
    mean_energy = energy.mean()
    chi_square = 0.0  # Under Gaussian noise, it has about one degree of freedom for each slice.
    for index, size in zip(indexes, shape, strict=True):
        counts = np.bincount(index, minlength=size)
        deviations = np.bincount(index, energy, minlength=size) / mean_energy - counts
        chi_square += float(np.sum(deviations**2 / (2 * np.maximum(counts, 1))))
    # Twice what noise alone would give.
    return chi_square > 2 * sum(shape)
