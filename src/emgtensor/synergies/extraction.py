"""The synergies of one task, by non-negative matrix factorisation, and how many there are."""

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

MOST = 10  # Synergies. Nor are more than three quarters of the channels tried.
STARTS, TOL, SWEEPS = 5, 1e-4, 400
STRAIGHT = 1e-4  # The mean squared error within which a line fits the rest of the R2 curve.
RESAMPLES, RESAMPLE_SWEEPS, BLOCKS = 20, 40, 20
MOSTLY = 0.4  # With this share of its values well below zero, a signal has been centred.
UNDERSHOOT = 0.02  # Of the peak. A low-pass filter takes an envelope about this far below zero.


@dataclass(frozen=True)
class Extraction:
    """What ``extract`` found. The envelopes are about ``activations @ weights.T``. ``print`` it for a summary.

    Attributes:
        weights: Channels x synergies, in columns of length 1.
        activations: Samples x synergies.
        r2: For 1, 2, ... synergies: 1 less the squared error over the squares about the mean of all values.
        vaf: The same over the squares about zero.
        counts: The count that each rule gives.
        support: For each count that the rule gave on resampled stretches of the envelopes, how often it did.
    """

    weights: Array
    activations: Array
    r2: Array
    vaf: Array
    counts: dict[str, int]
    support: dict[int, float]

    @property
    def count(self) -> int:
        return self.weights.shape[1]

    def __str__(self) -> str:
        fit = f"R2 {self.r2[self.count - 1]:.3f}, VAF {self.vaf[self.count - 1]:.3f}"
        rules = f"The straight-line rule gives {self.counts['line']}, and the VAF threshold {self.counts['vaf']}."
        resampled = ", ".join(f"{count} in {share:.0%}" for count, share in self.support.items())
        return f"{self.count} synergies ({fit}). {rules}" + f" Resamples give {resampled}." * bool(resampled)


class _Fit(NamedTuple):
    activations: Array
    weights: Array
    """Synergies x channels."""
    error: float


def by_straight_line(r2: Array) -> int:
    """The smallest count from which a line fits the rest of the curve (as in Santuz's musclesyneRgies).

    >>> by_straight_line(np.array([0.3, 0.6, 0.9, 0.91, 0.92, 0.93]))
    3
    """
    for first in range(len(r2) - 2):
        counts = np.arange(first, len(r2))
        if np.mean((np.polyval(np.polyfit(counts, r2[first:], 1), counts) - r2[first:]) ** 2) <= STRAIGHT:
            return first + 1
    return max(len(r2) - 1, 1)


def by_threshold(vaf: Array, threshold: float) -> int:
    """The smallest count that reaches it, or else the largest that was tried."""
    return int(np.argmax(vaf >= threshold) if vaf.max() >= threshold else len(vaf) - 1) + 1


def _refine(data: Array, activations: Array, weights: Array, sweeps: int) -> _Fit:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # Past the true count the fit is flat, and hardly moves.
        options = {"init": "custom", "tol": TOL, "max_iter": sweeps}
        left, right, _ = non_negative_factorization(data, activations.copy(), weights.copy(), len(weights), **options)
    return _Fit(left, right, float(np.sum((data - left @ right) ** 2)))


def _best(data: Array, count: int, generator: np.random.Generator) -> _Fit:
    size = 2 * np.sqrt(data.mean() / count)
    starts = [
        (size * generator.random((len(data), count)), size * generator.random((count, data.shape[1])))
        for _ in range(STARTS)
    ]
    return min((_refine(data, *start, SWEEPS) for start in starts), key=lambda fit: fit.error)


def _curves(data: Array, fits: list[_Fit]) -> tuple[Array, Array]:
    errors = np.array([fit.error for fit in fits])
    return 1 - errors / (np.sum((data - data.mean()) ** 2) or 1), 1 - errors / (np.sum(data**2) or 1)


def _support(
    data: Array,
    fits: list[_Fit],
    choose: Callable[[Array, Array], int],
    cycle: int | None,
    generator: np.random.Generator,
) -> dict[int, float]:
    """Whole cycles, or else twentieths, are drawn with replacement. Each fit goes on from the full one."""
    blocks, found = np.array_split(np.arange(len(data)), len(data) // cycle if cycle else min(BLOCKS, len(data))), []
    for _ in range(RESAMPLES):
        rows = np.concatenate([blocks[k] for k in generator.integers(len(blocks), size=len(blocks))])
        again = [_refine(data[rows], fit.activations[rows] + 1e-9, fit.weights + 1e-9, RESAMPLE_SWEEPS) for fit in fits]
        found.append(choose(*_curves(data[rows], again)))
    return {count: found.count(count) / RESAMPLES for count in sorted(set(found))}


def _checked(envelopes: ArrayLike) -> Array:
    data = as_signal(envelopes)
    if data.shape[1] < 2 or len(data) <= data.shape[1]:
        raise InputError(f"Expected samples x channels, with two channels or more and more samples, not {data.shape}.")
    if np.isnan(data).any():
        raise InputError("The envelopes have gaps. Fill them first, for example with fill_gaps, or drop those rows.")
    if is_signed(data) or np.mean(data < -UNDERSHOOT * data.max()) > MOSTLY:
        raise InputError(
            "Much of this is negative, as in raw or centred EMG. Synergies need envelopes: see `envelope`."
        )
    if data.min() < -UNDERSHOOT * data.max():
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
    return np.ascontiguousarray(data.clip(0) * (np.ptp(data, axis=0) > 0))


def extract(
    envelopes: ArrayLike,
    count: int | None = None,
    random_state: Seed = 0,
    *,
    rule: str = "line",
    threshold: float = 0.9,
    cycle: int | None = None,
) -> Extraction:
    """The synergies of one task, such as walking, in the order in which their activations peak.

    Args:
        envelopes: Samples x channels, not negative. Scale each channel first, as large ones count for more.
        count: The number of synergies. By default the ``rule`` chooses it, and resampling shows how sure that is.
        random_state: Seed of the starts and of the resampling.
        rule: ``"line"``, the smallest count from which the R2 curve is straight; or ``"vaf"``, the smallest that
            reaches the ``threshold``.
        cycle: The samples in a cycle, if the envelopes are cycles end to end. Whole cycles are then resampled.
    """
    check_choice("rule", rule, ["line", "vaf"])
    data, generator = _checked(envelopes), np.random.default_rng(random_state)
    channels = int(np.count_nonzero(data.any(axis=0)))
    if count is not None and not (isinstance(count, int | np.integer) and 1 <= count <= channels):
        raise InputError(f"The count must be a whole number from 1 to the {channels} live channels, not {count!r}.")
    if not 0 < threshold < 1:
        raise InputError(f"The threshold is a share between 0 and 1, such as 0.9, not {threshold!r}.")
    if cycle is not None and (cycle < 1 or len(data) % cycle):
        raise InputError(f"{len(data)} samples are no whole number of cycles of {cycle}.")
    scale, most = data.max(), max(min(MOST, channels - round(channels / 4)), min(channels, 4))
    data = data / scale
    fits = [_best(data, each, generator) for each in range(1, max(most, count or 1) + 1)]
    rules: dict[str, Callable[[Array, Array], int]] = {
        "line": lambda r2, _: by_straight_line(r2[:most]),
        "vaf": lambda _, vaf: by_threshold(vaf, threshold),
    }
    r2, vaf = _curves(data, fits)
    counts = {name: choose(r2, vaf) for name, choose in rules.items()}
    support = {} if count else _support(data, fits, rules[rule], cycle, generator)
    activations, weights, _ = fits[(count or counts[rule]) - 1]
    lengths = np.linalg.norm(weights, axis=1).clip(1e-300)
    order = np.argsort(
        activations.reshape(-1, cycle or len(data), len(weights)).mean(axis=0).argmax(axis=0), kind="stable"
    )
    return Extraction(
        (weights.T / lengths)[:, order], (scale * activations * lengths)[:, order], r2, vaf, counts, support
    )
