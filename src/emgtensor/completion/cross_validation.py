"""Trying methods on hidden samples: which to use for each kind of gap, and what error to expect."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from emgtensor.completion.background import background, drift
from emgtensor.completion.blocks import block_length, in_blocks
from emgtensor.completion.gap_kinds import Kind, hide
from emgtensor.completion.result import channel_means
from emgtensor.core.arrays import Array
from emgtensor.core.signals import looks_like_envelope

PIECES, ENOUGH, MARGIN, USELESS = 4, 24_000, 0.97, 0.95
BLACKOUT = 0.5  # Seconds lost on all channels after which not even an envelope can be followed.
Filler = Callable[[Array], Array]


class Gaps(NamedTuple):
    """One kind of gap in a recording."""

    kind: str
    samples: int
    method: str
    expected_error: float
    """Relative to filling with the channel mean: 0 is perfect and 1 is no better. NaN if it could not be tried."""
    recoverable: bool
    """False where the fill would explain under a tenth of the variance beyond offset, drift and hum."""

    def as_drawn(self) -> "Gaps":
        """A draw is no estimate, so it is judged by the model's mean, to whose error it adds as much again."""
        return self._replace(method="drawn", expected_error=2**0.5 * self.expected_error)


def sample_of(data: Array, rate: float) -> Array:
    """The recording, or a few evenly spread blocks of a long one."""
    length = block_length(rate)
    if len(data) <= PIECES * length:
        return data
    starts = np.linspace(0, len(data) - length, PIECES + 2)[1:-1].astype(int)
    excerpt = np.vstack([data[start : start + length] for start in starts])
    return data if np.isnan(excerpt).all() else excerpt


def _without_emg(gappy: Array, truth: Array, hidden: Array, rate: float) -> Array:
    """The best fill that holds no EMG: offset and hum, and in a raw recording its drift too, if it has any."""

    def with_drift(block: Array) -> Array:
        known = background(block, rate)
        return known + drift(block - known, rate)

    fills = [in_blocks(lambda block: background(block, rate), gappy, rate)]
    if not looks_like_envelope(truth, rate):
        fills.append(in_blocks(with_drift, gappy, rate))
    return min(fills, key=lambda fill: np.sum((fill - truth)[hidden] ** 2))


def try_methods(
    data: Array, rate: float, kinds: list[Kind], methods: Mapping[str, Filler], generator: np.random.Generator
) -> list[Gaps]:
    """The first of ``methods`` is chosen unless another is clearly better, as the trial itself is noisy."""
    truth, found = sample_of(data, rate), []
    squares, counts = np.zeros((len(kinds) + 1, len(methods) + 2)), np.zeros(len(kinds) + 1)
    for _ in range(np.clip(ENOUGH // truth.size, 1, 8)):  # A small recording needs several trials, and can afford them.
        labels = hide(kinds, ~np.isnan(truth), generator)
        gappy, hidden = np.where(labels > 0, np.nan, truth), labels > 0
        if not np.isnan(gappy).all():
            fills = [channel_means(gappy), _without_emg(gappy, truth, hidden, rate)]
            fills += [method(gappy) for method in methods.values()]
            np.add.at(squares, labels[hidden], np.column_stack([(fill - truth)[hidden] ** 2 for fill in fills]))
            counts += np.bincount(labels[hidden], minlength=len(counts))
    for kind, tried, (plain, known, *others) in zip(kinds, counts[1:], np.sqrt(squares[1:]).tolist(), strict=True):
        errors = dict(zip(methods, others, strict=True))
        best = min(errors, key=lambda name: errors[name] * (MARGIN if name == next(iter(methods)) else 1))
        blackout = kind.together and max((event[1] for event in kind.events), default=0) >= BLACKOUT * rate
        recoverable = tried and not blackout and errors[best] <= USELESS * min(plain, known)
        expected = errors[best] / plain if plain else 0.0 if tried else np.nan
        found.append(Gaps(kind.name, kind.samples, best, expected, bool(recoverable)))
    return found
