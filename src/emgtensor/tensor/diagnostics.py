"""Whether a CP model's estimate of the gaps can be trusted."""

import warnings

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.tensor.least_squares import Problem
from emgtensor.tensor.observed import Observed

POOR = 0.5  # An error in the gaps, relative to the mean's, above which the data do not count as low-rank.
WILD = 2  # How many times the observed entries' variance a model may have over the whole tensor.


class NotLowRankWarning(UserWarning):
    """The data do not fit a CP model of the given rank well enough for its estimate of the gaps to be trusted."""


def warn_not_low_rank(evidence: str, rank: int) -> None:
    message = f"The data do not look like a tensor of rank {rank}: {evidence}. For raw EMG, use fill_gaps."
    warnings.warn(message, NotLowRankWarning, stacklevel=4)


def about_channel_means(values: Array, channels: Array) -> Array:
    """The values, less the mean of their slice of mode 1."""
    return values - (np.bincount(channels, values) / np.bincount(channels).clip(1))[channels]


def error_from_residual(problem: Problem, squared_error: float) -> float:
    """The error to expect in the gaps, relative to the mean's, by generalised cross-validation."""
    observed, indexes, rank = problem
    spread = np.linalg.norm(about_channel_means(observed.values, indexes[1]))
    free_share = max(1 - rank * sum(observed.shape) / len(observed.values), 1e-6)
    return float(np.sqrt(squared_error) / free_share / max(spread, 1e-6 * np.sqrt(len(observed.values))))


def lost_a_component(factors: list[Array]) -> bool:
    """Whether a component has vanished, or merged with another, as the opening ridge can make a weak one do."""
    strengths = np.linalg.eigvalsh(np.prod([factor.T @ factor for factor in factors], axis=0))
    return bool(strengths[0] < 1e-8 * strengths[-1])


def runs_wild(factors: list[Array], observed: Observed) -> bool:
    """Whether the model strays much further from the observed mean than the data do, which it can only in the gaps."""
    entries, level = np.prod(observed.shape, dtype=float), observed.values.mean()
    mean = np.prod([factor.mean(axis=0) for factor in factors], axis=0).sum()
    mean_square = np.prod([factor.T @ factor for factor in factors], axis=0).sum() / entries
    return bool(mean_square - 2 * level * mean + level**2 > WILD * observed.values.var() + 1e-9 * level**2)
