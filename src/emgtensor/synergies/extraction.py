"""The synergies of one task, by non-negative matrix factorisation (NMF), and how many there are."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from sklearn.decomposition import non_negative_factorization
from sklearn.exceptions import ConvergenceWarning

from emgtensor.core.arrays import Array, Seed, as_signal
from emgtensor.core.errors import InputError, check_choice
from emgtensor.synergies.envelopes import is_signed

# Counts are tried up to three quarters of the channels, within these bounds.
MIN_COUNTS_TRIED = 4
MAX_COUNTS_TRIED = 10

STARTS = 5  # Random ones, for each count.
TOLERANCE = 1e-4
MAX_SWEEPS = 400
LINE_ERROR = 1e-4  # The mean squared error within which a line fits the rest of the R2 curve.

RESAMPLES = 20
RESAMPLE_SWEEPS = 40
BOOTSTRAP_BLOCKS = 20  # Where the envelopes have no cycles.
WARM_START_OFFSET = 1e-9  # scikit-learn refuses a start that is all zeros.

CENTRED_SHARE = 0.4  # With this share of its values well below zero, a signal has been centred.
UNDERSHOOT = 0.02  # Of the peak. A low-pass filter takes an envelope about this far below zero.


@dataclass(frozen=True)
class Extraction:
    """What ``extract`` found. The envelopes are about ``activations @ weights.T``. ``print`` it for a summary.

    Attributes:
        weights: Channels x synergies, in columns of length 1.
        activations: Samples x synergies.
        r2: R2 for 1, 2, ... synergies: 1 less the squared error over the squares about the mean of all values.
        vaf: The variance accounted for (VAF): the same over the squares about zero.
        counts: The count that each rule gives.
        support: For each count that the rule gave on resampled stretches of the envelopes, how often it did.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> bursts = np.kron(np.eye(2), np.hanning(20)).T  # One cycle: two synergies, one after the other.
        >>> envelopes = np.tile(bursts, (5, 1)) @ np.array([[3, 4, 0, 0], [0, 0, 4, 3]])
        >>> extraction = et.synergies.extract(envelopes, 2)
        >>> extraction.vaf[:2].round(2).tolist()
        [0.5, 1.0]
        >>> np.allclose(extraction.activations @ extraction.weights.T, envelopes, atol=0.05)
        True
    """

    weights: Array
    activations: Array
    r2: Array
    vaf: Array
    counts: dict[str, int]
    support: dict[int, float]

    @property
    def count(self) -> int:
        """The number of synergies."""
        return self.weights.shape[1]

    def __str__(self) -> str:
        fit = f"R2 {self.r2[self.count - 1]:.3f}, VAF {self.vaf[self.count - 1]:.3f}"
        rules = f"The straight-line rule gives {self.counts['line']}, and the VAF threshold {self.counts['vaf']}."
        summary = f"{self.count} synergies ({fit}). {rules}"
        if self.support:
            shares = ", ".join(f"{count} in {share:.0%}" for count, share in self.support.items())
            summary += f" Resamples give {shares}."
        return summary


class _Factorisation(NamedTuple):
    activations: Array
    """Samples x synergies."""
    weights: Array
    """Synergies x channels."""
    squared_error: float


def by_straight_line(r2: Array) -> int:
    """The smallest number of synergies from which a line fits the rest of the R2 curve; ``r2[0]`` is for one.

    This is the rule of the R package musclesyneRgies (Santuz 2022, doi:10.21105/joss.04439).

    >>> by_straight_line(np.array([0.3, 0.6, 0.9, 0.91, 0.92, 0.93]))
    3
    """
    for first in range(len(r2) - 2):
        counts = np.arange(first, len(r2))
        line = np.polyval(np.polyfit(counts, r2[first:], 1), counts)
        if np.mean((line - r2[first:]) ** 2) <= LINE_ERROR:
            return first + 1
    return max(len(r2) - 1, 1)


def by_threshold(vaf: Array, threshold: float) -> int:
    """The fewest synergies whose variance accounted for (VAF) reaches the threshold, or else the most that were tried.

    ``vaf[0]`` is for one synergy.
    """
    if vaf.max() >= threshold:
        return int(np.argmax(vaf >= threshold)) + 1
    return len(vaf)


def _factorise(data: Array, activations: Array, weights: Array, sweeps: int) -> _Factorisation:
    """Non-negative ``activations @ weights`` nearest to ``data`` (samples x channels), by coordinate descent.

    The given factors, samples x synergies and synergies x channels, are the start, and are left unchanged.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # Past the true count the fit is flat, and hardly moves.
        activations, weights, _ = non_negative_factorization(
            data, activations.copy(), weights.copy(), len(weights), init="custom", tol=TOLERANCE, max_iter=sweeps
        )
    return _Factorisation(activations, weights, float(np.sum((data - activations @ weights) ** 2)))


def _best_of_random_starts(data: Array, count: int, generator: np.random.Generator) -> _Factorisation:
    """The non-negative factorisation of samples x channels into ``count`` synergies with the least squared error."""
    scale = 2 * np.sqrt(data.mean() / count)  # The product of the starts then has the data's mean.
    fits = []
    for _ in range(STARTS):
        activations = scale * generator.random((len(data), count))
        weights = scale * generator.random((count, data.shape[1]))
        fits.append(_factorise(data, activations, weights, MAX_SWEEPS))
    return min(fits, key=lambda fit: fit.squared_error)


def _r2_and_vaf(data: Array, fits: list[_Factorisation]) -> tuple[Array, Array]:
    """R2 (about the mean of all values) and the variance accounted for (about zero), with one value for each fit."""
    errors = np.array([fit.squared_error for fit in fits])
    centred_squares = np.sum((data - data.mean()) ** 2) or 1
    total_squares = np.sum(data**2) or 1
    return 1 - errors / centred_squares, 1 - errors / total_squares


def _bootstrap_counts(
    data: Array,
    fits: list[_Factorisation],
    choose_count: Callable[[Array, Array], int],
    cycle: int | None,
    generator: np.random.Generator,
) -> dict[int, float]:
    """For each number of synergies, the share of block-bootstrap resamples on which it is chosen.

    ``fits`` factorise all the data into 1, 2, ... synergies, and are the starts for each resample. ``choose_count``
    takes the curves of R2 and of variance accounted for. The blocks are cycles of ``cycle`` samples, or else twentieths
    of the data.
    """
    block_count = len(data) // cycle if cycle else min(BOOTSTRAP_BLOCKS, len(data))
    blocks = np.array_split(np.arange(len(data)), block_count)
    counts = []
    for _ in range(RESAMPLES):
        rows = np.concatenate([blocks[k] for k in generator.integers(block_count, size=block_count)])
        resample = data[rows]
        refits = [
            _factorise(resample, activations[rows] + WARM_START_OFFSET, weights + WARM_START_OFFSET, RESAMPLE_SWEEPS)
            for activations, weights, _ in fits
        ]
        counts.append(choose_count(*_r2_and_vaf(resample, refits)))
    return {count: counts.count(count) / RESAMPLES for count in sorted(set(counts))}


def _normalised_in_peak_order(fit: _Factorisation, scale: float, cycle: int) -> tuple[Array, Array]:
    """Weights of length 1 (channels x synergies) and activations (samples x synergies), in the order of their peaks.

    The peaks are those of the mean cycle, of ``cycle`` samples. ``scale`` restores the activations to the data's unit.
    """
    lengths = np.linalg.norm(fit.weights, axis=1).clip(1e-300)
    mean_cycle = fit.activations.reshape(-1, cycle, len(fit.weights)).mean(axis=0)
    order = np.argsort(mean_cycle.argmax(axis=0), kind="stable")
    return (fit.weights.T / lengths)[:, order], (scale * fit.activations * lengths)[:, order]


def _checked_envelopes(envelopes: ArrayLike) -> Array:
    """Samples x channels, with negative values and constant channels set to zero; or an ``InputError``."""
    data = as_signal(envelopes)
    if data.shape[1] < 2 or len(data) <= data.shape[1]:
        raise InputError(f"Expected samples x channels, with two channels or more and more samples, not {data.shape}.")
    if np.isnan(data).any():
        raise InputError("The envelopes have gaps. Fill them first, for example with fill_gaps, or drop those rows.")
    clearly_negative = data < -UNDERSHOOT * data.max()
    if is_signed(data) or clearly_negative.mean() > CENTRED_SHARE:
        raise InputError(
            "Much of this is negative, as in raw or centred EMG. Synergies need envelopes: see `envelope`."
        )
    if clearly_negative.any():
        warnings.warn(
            f"{np.mean(data < 0):.1%} of the envelopes' values are negative, and are taken as zero.", stacklevel=3
        )
    dead = np.flatnonzero(np.ptp(data, axis=0) == 0)
    if len(dead) == data.shape[1]:
        raise InputError("No channel has any activity.")
    if len(dead):
        warnings.warn(
            f"The channels at {dead.tolist()} (from 0) are dead: they never change, and get no weight.", stacklevel=3
        )
    nonnegative = np.ascontiguousarray(data.clip(0))
    nonnegative[:, dead] = 0
    return nonnegative


def extract(
    envelopes: ArrayLike,
    count: int | None = None,
    random_state: Seed = 0,
    *,
    rule: str = "line",
    threshold: float = 0.9,
    cycle: int | None = None,
) -> Extraction:
    """Extract the synergies of one task, such as walking, by non-negative matrix factorisation (NMF).

    It minimises ``|envelopes - activations @ weights.T|^2`` over non-negative factors (Lee and Seung 1999,
    doi:10.1038/44565), from five random starts at each count. The default rule for the count is that of the R package
    musclesyneRgies (Santuz 2022, doi:10.21105/joss.04439).

    Args:
        envelopes: Samples x channels, not negative. Scale each channel first, as large ones count for more.
        count: The number of synergies. By default the ``rule`` chooses it, and resampling shows how sure that is.
        random_state: Seed of the starts and of the resampling.
        rule: ``"line"``, the smallest count from which the R2 curve is straight; or ``"vaf"``, the smallest that
            reaches the ``threshold``.
        threshold: The variance accounted for (VAF) that the rule ``"vaf"`` asks for, between 0 and 1.
        cycle: The samples in a cycle, if the envelopes are cycles end to end. Whole cycles are then resampled.

    Returns:
        An ``Extraction``, with the synergies in the order in which their activations peak.

    Raises:
        InputError: If the envelopes have gaps or are largely negative, or an option is out of range.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> bursts = np.kron(np.eye(2), np.hanning(20)).T  # One cycle: two synergies, one after the other.
        >>> envelopes = np.tile(bursts, (5, 1)) @ np.array([[3, 4, 0, 0], [0, 0, 4, 3]])
        >>> extraction = et.synergies.extract(envelopes, cycle=40)
        >>> extraction.count
        2
        >>> extraction.weights.T.round(1).tolist()
        [[0.6, 0.8, 0.0, 0.0], [0.0, 0.0, 0.8, 0.6]]
    """
    check_choice("rule", rule, ["line", "vaf"])
    data = _checked_envelopes(envelopes)
    generator = np.random.default_rng(random_state)
    channels = int(np.count_nonzero(data.any(axis=0)))
    if count is not None and not (isinstance(count, int | np.integer) and 1 <= count <= channels):
        raise InputError(f"The count must be a whole number from 1 to the {channels} live channels, not {count!r}.")
    if not 0 < threshold < 1:
        raise InputError(f"The threshold is a share between 0 and 1, such as 0.9, not {threshold!r}.")
    if cycle is not None and (cycle < 1 or len(data) % cycle):
        raise InputError(f"{len(data)} samples are no whole number of cycles of {cycle}.")

    scale = data.max()
    data = data / scale
    three_quarters = channels - round(channels / 4)
    max_count = max(min(MAX_COUNTS_TRIED, three_quarters), min(channels, MIN_COUNTS_TRIED))
    fits = [_best_of_random_starts(data, rank, generator) for rank in range(1, max(max_count, count or 1) + 1)]
    r2, vaf = _r2_and_vaf(data, fits)

    rules: dict[str, Callable[[Array, Array], int]] = {
        "line": lambda r2, _: by_straight_line(r2[:max_count]),
        "vaf": lambda _, vaf: by_threshold(vaf, threshold),
    }
    counts = {name: choose_count(r2, vaf) for name, choose_count in rules.items()}
    support = {}
    if count is None:
        count = counts[rule]
        support = _bootstrap_counts(data, fits, rules[rule], cycle, generator)
    weights, activations = _normalised_in_peak_order(fits[count - 1], scale, cycle or len(data))
    return Extraction(weights, activations, r2, vaf, counts, support)
