"""Trying methods on hidden samples: which to use for each kind of gap, and what error to expect."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from emgtensor.completion.background import drift, offset_and_hum
from emgtensor.completion.blocks import Filler, block_length, fill_in_blocks
from emgtensor.completion.gap_kinds import GapKind, hide_like_gaps
from emgtensor.completion.result import channel_means
from emgtensor.core.arrays import Array
from emgtensor.core.signals import looks_like_envelope

EXCERPT_BLOCKS = 4  # A long recording is cross-validated on this many blocks.
TARGET_CELLS = 24_000  # A smaller recording needs several repeats, and can afford them.
MAX_REPEATS = 8
PREFERENCE = 0.97  # Another method must have less than this share of the first one's error.
MAX_USEFUL_ERROR = 0.95  # Relative to a fill without EMG. Above it, under a tenth of the variance is explained.
BLACKOUT_SECONDS = 0.5  # Lost on all channels, after which not even an envelope can be followed.


class Gaps(NamedTuple):
    """One kind of gap in a recording.

    Attributes:
        kind: A description, such as ``"scattered"`` or ``"20 ms lost on all channels"``.
        samples: The number of missing samples, summed over channels.
        method: The name of the method that fills them.
        expected_error: Relative to filling with the channel mean: 0 is perfect and 1 is no better. NaN if no samples
            could be hidden to measure it.
        recoverable: False where the fill would explain under a tenth of the variance beyond offset, drift and hum.
    """

    kind: str
    samples: int
    method: str
    expected_error: float
    recoverable: bool

    def as_drawn(self) -> "Gaps":
        """The same gaps, filled with a draw from the model in place of its mean.

        A draw is no estimate, so it is judged by the model's mean, to whose squared error it adds as much again.

        Returns:
            A copy whose method is ``"drawn"``, with the square root of 2 times the expected error.
        """
        return self._replace(method="drawn", expected_error=2**0.5 * self.expected_error)


def cross_validate(
    data: Array, rate: float, kinds: list[GapKind], methods: Mapping[str, Filler], generator: np.random.Generator
) -> list[Gaps]:
    """For each kind of gap, the best of ``methods`` and its error on observed samples hidden in the same pattern.

    ``data`` is samples x channels with NaN in its gaps. Errors are relative to filling with the channel mean. A kind is
    recoverable if its method clearly beats both that and a fill of offset, hum and drift, and it is no long loss of all
    channels.
    """
    truth = excerpt(data, rate)
    # Row k is for kind k, counted from 1. The columns: the channel mean, the fill without EMG, then each method.
    squared_errors = np.zeros((len(kinds) + 1, len(methods) + 2))
    hidden_counts = np.zeros(len(kinds) + 1)
    for _ in range(np.clip(TARGET_CELLS // truth.size, 1, MAX_REPEATS)):
        labels = hide_like_gaps(kinds, ~np.isnan(truth), generator)
        hidden = labels > 0
        gappy = np.where(hidden, np.nan, truth)
        if np.isnan(gappy).all():
            continue
        fills = [channel_means(gappy), _fill_without_emg(gappy, truth, hidden, rate)]
        fills += [method(gappy) for method in methods.values()]
        np.add.at(squared_errors, labels[hidden], np.column_stack([(fill - truth)[hidden] ** 2 for fill in fills]))
        hidden_counts += np.bincount(labels[hidden], minlength=len(hidden_counts))

    gaps_by_kind = []
    for label, kind in enumerate(kinds, 1):
        mean_error, background_error, *method_errors = np.sqrt(squared_errors[label]).tolist()
        method, error = _best_method(dict(zip(methods, method_errors, strict=True)))
        validated = hidden_counts[label] > 0
        useful = error <= MAX_USEFUL_ERROR * min(mean_error, background_error)
        recoverable = validated and useful and not _is_blackout(kind, rate)
        if mean_error:
            relative_error = error / mean_error
        elif validated:
            # The mean is exact, as on a constant channel.
            relative_error = 0.0
        else:
            relative_error = np.nan
        gaps_by_kind.append(Gaps(kind.name, kind.samples, method, relative_error, bool(recoverable)))
    return gaps_by_kind


def excerpt(data: Array, rate: float) -> Array:
    """The rows of ``data`` to cross-validate on: all, or of a long recording a few evenly spread blocks, end to end.

    If those blocks hold only gaps (NaN), it is all rows again.
    """
    length = block_length(rate)
    if len(data) <= EXCERPT_BLOCKS * length:
        return data
    starts = np.linspace(0, len(data) - length, EXCERPT_BLOCKS + 2)[1:-1].astype(int)
    blocks = np.vstack([data[start : start + length] for start in starts])
    return data if np.isnan(blocks).all() else blocks


def _best_method(errors: dict[str, float]) -> tuple[str, float]:
    """The first method and its error, unless another is clearly better: cross-validation is itself noisy."""
    preferred = next(iter(errors))
    scores = errors | {preferred: errors[preferred] * PREFERENCE}
    best = min(scores, key=lambda name: scores[name])
    return best, errors[best]


def _is_blackout(kind: GapKind, rate: float) -> bool:
    """Whether a gap of this kind loses all channels for so long that not even an envelope can be followed across it."""
    longest = max((gap.length for gap in kind.gaps), default=0)
    return kind.on_all_channels and longest >= BLACKOUT_SECONDS * rate


def _fill_without_emg(gappy: Array, truth: Array, hidden: Array, rate: float) -> Array:
    """The best fill that holds no EMG: offset and hum, and in a raw recording its drift too, if it has any.

    It is the control that a method must beat. ``gappy`` is ``truth`` (samples x channels) with NaN at the ``hidden``
    samples too, and the best fill is the one with the least squared error there.
    """

    def with_drift(block: Array) -> Array:
        background = offset_and_hum(block, rate)
        return background + drift(block - background, rate)

    fills = [fill_in_blocks(lambda block: offset_and_hum(block, rate), gappy, rate)]
    if not looks_like_envelope(truth, rate):
        fills.append(fill_in_blocks(with_drift, gappy, rate))
    return min(fills, key=lambda fill: np.sum((fill - truth)[hidden] ** 2))
