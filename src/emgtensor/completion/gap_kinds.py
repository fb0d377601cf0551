"""Sorting a recording's gaps into kinds, and hiding observed samples in the same pattern."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array, true_runs

FALSE_ALARM_RATE = 0.01  # The probability that independent losses make any run that counts as long.
LENGTH_RATIO = 3  # The gaps of one kind differ in length by less than this factor.
HIDDEN_SHARE = 0.1  # Of the observed samples, for all kinds together.
SCATTERED_HIDDEN_SHARES = (0.015, 0.04)  # The least and the most, if all gaps are scattered.
MAX_HIDDEN_GAPS = 200  # Of one kind.
PLACEMENT_TRIES = 20  # Random positions for a hidden gap, of which the one with the most observed samples is taken.
PLACEMENT_CONTEXT = 4  # Samples on each side of a position that count towards it.


class Gap(NamedTuple):
    """A run of ``length`` samples from ``start`` that is missing on some ``channels``."""

    start: int
    length: int
    channels: Array


@dataclass
class GapKind:
    """Gaps of like length and width. ``samples`` is summed over channels. Scattered kinds list no ``gaps``."""

    name: str
    samples: int = 0
    on_all_channels: bool = False
    gaps: list[Gap] = field(default_factory=list)


def classify_gaps(missing: Array, rate: float) -> tuple[list[GapKind], Array]:
    """The kinds of gap, and for each sample its label: the number of its kind from 1, or 0 where it is observed.

    ``missing`` and the labels are samples x channels. Gaps longer than chance explains are grouped by their length, and
    by whether all channels are lost. The rest are scattered: on all channels at once, or not.
    """
    scattered = missing.copy()  # Long gaps are taken out of it as they are found.
    long_gaps = _long_gaps_on_all_channels(missing)
    for start, length, _ in long_gaps:
        scattered[start : start + length] = False
    long_gaps += _long_gaps_by_channel(scattered)

    labels = np.zeros(missing.shape, np.uint8)
    kinds_by_size: dict[tuple[int, bool], GapKind] = {}
    for gap in long_gaps:
        start, length, channels = gap
        on_all_channels = len(channels) == missing.shape[1]
        length_class = int(np.log(length) / np.log(LENGTH_RATIO))
        size = (length_class, on_all_channels)
        kind = kinds_by_size.setdefault(size, GapKind("", on_all_channels=on_all_channels))
        kind.gaps.append(gap)
        kind.samples += length * len(channels)
        labels[start : start + length, channels] = list(kinds_by_size).index(size) + 1
        scattered[start : start + length, channels] = False
    kinds = list(kinds_by_size.values())
    for kind in kinds:
        kind.name = _describe(kind, rate)

    in_lost_row = _lost_rows(scattered)[:, None]
    for name, on_all_channels, cells in (
        ("scattered on all channels", True, scattered & in_lost_row),
        ("scattered", False, scattered & ~in_lost_row),
    ):
        if cells.any():
            kinds.append(GapKind(name, int(np.count_nonzero(cells)), on_all_channels))
            labels[cells] = len(kinds)
    return kinds, labels


def _longest_by_chance(probability: float, runs: int) -> float:
    """A length that hardly any of so many ``runs`` would reach, if each sample were lost with this ``probability``."""
    return 1 + np.log(FALSE_ALARM_RATE / max(runs, 1)) / np.log(np.clip(probability, 1e-9, 0.999))


def _long_gaps_on_all_channels(missing: Array) -> list[Gap]:
    """The stretches that are lost on all channels, and for longer than chance explains.

    ``missing`` is a mask of samples x channels. The chance of a loss is taken as the gaps per sample that is not lost.
    """
    lost = np.asarray(missing.all(axis=1))
    starts, ends = true_runs(lost)
    is_long = ends - starts > _longest_by_chance(len(starts) / np.count_nonzero(~lost), len(starts))
    all_channels = np.arange(missing.shape[1])
    spans = zip(starts[is_long].tolist(), ends[is_long].tolist(), strict=True)
    return [Gap(start, end - start, all_channels) for start, end in spans]


def _long_gaps_by_channel(missing: Array) -> list[Gap]:
    """Each channel's runs that are longer than chance explains. Runs with the same start and end make one gap."""
    # Steps from an observed sample to a missing one. Their rate is the chance of a loss, whatever the gaps' lengths.
    runs = int(np.count_nonzero(missing[1:] > missing[:-1]))
    threshold = _longest_by_chance(runs / max(int(np.count_nonzero(~missing[:-1])), 1), runs)
    channels_by_span: dict[tuple[int, int], list[int]] = {}
    for channel, column in enumerate(missing.T):
        starts, ends = true_runs(column)
        is_long = ends - starts > threshold
        for span in zip(starts[is_long].tolist(), ends[is_long].tolist(), strict=True):
            channels_by_span.setdefault(span, []).append(channel)
    return [Gap(start, end - start, np.array(channels)) for (start, end), channels in channels_by_span.items()]


def _lost_rows(scattered: Array) -> Array:
    """True at the times lost on all of several channels, if those are over twice as common as chance makes them.

    Otherwise it is False throughout. ``scattered`` is samples x channels, True in the short gaps.
    """
    channels = scattered.shape[1]
    lost = np.asarray(scattered.all(axis=1))
    share_by_chance = scattered.mean() ** channels
    if channels > 1 and lost.mean() > 2 * share_by_chance:
        return lost
    return np.zeros_like(lost)


def _describe(kind: GapKind, rate: float) -> str:
    """A name such as "10 to 25 ms lost on some channels"."""
    lengths = [gap.length for gap in kind.gaps]
    shortest = f"{1000 * min(lengths) / rate:.0f}"
    longest = f"{1000 * max(lengths) / rate:.0f}"
    milliseconds = shortest if shortest == longest else f"{shortest} to {longest}"
    return f"{milliseconds} ms lost on {'all' if kind.on_all_channels else 'some'} channels"


def hide_like_gaps(kinds: list[GapKind], observed: Array, generator: np.random.Generator) -> Array:
    """Choose observed samples to hide for cross-validation, in the pattern of each kind of gap.

    Returns samples x channels: the number, from 1, of the kind that a hidden sample imitates, and 0 elsewhere. Few
    samples are hidden, above all scattered ones, so that filling them is hardly harder than the real task.
    """
    generator = generator.spawn(1)[0]  # Gaps made from the same seed would otherwise take every chosen sample.
    labels = np.zeros(observed.shape, np.uint8)
    available = observed.copy()
    missing_samples = sum(kind.samples for kind in kinds)
    total_budget = HIDDEN_SHARE * np.count_nonzero(observed)
    for label, kind in enumerate(kinds, 1):
        # In proportion to the kind's size, but a rare kind gets at least half of an equal share.
        budget = total_budget * max(kind.samples / missing_samples, 0.5 / len(kinds))
        if kind.gaps:
            _hide_long_gaps(kind.gaps, label, budget, labels, available, generator)
        else:
            missing_per_observed = 1 / observed.mean() - 1
            probability = np.clip(0.15 * missing_per_observed, *SCATTERED_HIDDEN_SHARES) * budget / total_budget
            shape = (len(observed), 1) if kind.on_all_channels else observed.shape
            chosen = generator.random(shape) < probability
            labels[chosen & available] = label
            available &= ~chosen
    return labels


def _hide_long_gaps(
    gaps: list[Gap], label: int, budget: float, labels: Array, available: Array, generator: np.random.Generator
) -> None:
    """Copy random ones of ``gaps`` to other times on their own channels, until about ``budget`` samples are hidden.

    The hidden samples get the ``label`` in ``labels``, and become False in ``available``.
    """
    samples, channel_count = available.shape
    affected_channels = np.unique(np.concatenate([gap.channels for gap in gaps[:1000]]))
    # Gaps on few channels get a smaller budget, which would otherwise hide too much of those channels.
    budget *= min(1, 2 * len(affected_channels) / channel_count)
    for _ in range(MAX_HIDDEN_GAPS):
        _, length, channels = gaps[generator.integers(len(gaps))]
        length = min(length, samples // 4)
        starts = generator.integers(samples - length + 1, size=PLACEMENT_TRIES)
        surroundings = (
            slice(max(start - PLACEMENT_CONTEXT, 0), start + length + PLACEMENT_CONTEXT) for start in starts
        )
        # Of the random positions, take the one with the most samples still available in and around it.
        start = starts[np.argmax([np.count_nonzero(available[rows, channels]) for rows in surroundings])]
        cells = (slice(start, start + length), channels)
        labels[cells] = np.where(available[cells], label, labels[cells])
        available[cells] = False
        budget -= length * len(channels)
        if budget < length * len(channels):
            break
