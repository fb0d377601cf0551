"""Sorting a recording's gaps into kinds, and hiding observed samples in the same pattern."""

from dataclasses import dataclass, field

import numpy as np

from emgtensor.core.arrays import Array, true_runs

HIDDEN, HIDDEN_SCATTERED, TRIES = 0.1, (0.015, 0.04), 20  # Shares of the observed samples.


@dataclass
class Kind:
    """Gaps of like length and width. ``events`` are (start, length, channels); scattered kinds have none."""

    name: str
    samples: int = 0
    together: bool = False
    events: list[tuple[int, int, Array]] = field(default_factory=list)


def _by_chance(starting: float, runs_in_all: int) -> float:
    """A length that independent losses would hardly reach, if a share ``starting`` of the samples begin a run."""
    return 1 + np.log(0.01 / max(runs_in_all, 1)) / np.log(np.clip(starting, 1e-9, 0.999))


def _long_runs(missing: Array) -> dict[tuple[int, int], list[int]]:
    """The channels of each run that is longer than chance makes them, by its start and length."""
    begun = int(np.count_nonzero(missing[1:] > missing[:-1]))
    chance = _by_chance(begun / max(int(np.count_nonzero(~missing[:-1])), 1), begun)
    found: dict[tuple[int, int], list[int]] = {}
    for channel, column in enumerate(missing.T):
        starts, ends = true_runs(column)
        long = ends - starts > chance
        for start, end in zip(starts[long].tolist(), ends[long].tolist(), strict=True):
            found.setdefault((start, end - start), []).append(channel)
    return found


def _blackouts(missing: Array) -> list[tuple[int, int]]:
    """Start and end of the stretches that are lost on all channels, beyond what chance explains."""
    lost = np.asarray(missing.all(axis=1))
    starts, ends = true_runs(lost)
    long = ends - starts > _by_chance(len(starts) / np.count_nonzero(~lost), len(starts))
    return list(zip(starts[long].tolist(), ends[long].tolist(), strict=True))


def sort_gaps(missing: Array, rate: float) -> tuple[list[Kind], Array]:
    """The kinds of gap, and for each sample the number of its kind from 1, or 0 where it is observed."""
    kinds: dict[object, Kind] = {}
    labels, rest, everything = np.zeros(missing.shape, np.uint8), missing.copy(), np.arange(missing.shape[1])
    events = [(start, end - start, everything) for start, end in _blackouts(missing)]
    for start, length, _ in events:
        rest[start : start + length] = False
    events += [(*where, np.array(channels)) for where, channels in _long_runs(rest).items()]
    for start, length, channels in events:
        whole = len(channels) == missing.shape[1]
        key = int(np.log(length) / np.log(3)), whole
        kind = kinds.setdefault(key, Kind("", together=whole))
        kind.events.append((start, length, channels))
        kind.samples += length * len(channels)
        labels[start : start + length, channels] = list(kinds).index(key) + 1
        rest[start : start + length, channels] = False
    for kind in kinds.values():
        span = sorted({f"{1000 * pick(e[1] for e in kind.events) / rate:.0f}" for pick in (min, max)}, key=float)
        kind.name = f"{' to '.join(span)} ms lost on {'all' if kind.together else 'some'} channels"
    rows = rest.all(axis=1) & (missing.shape[1] > 1)
    rows &= rows.mean() > 2 * rest.mean() ** missing.shape[1]
    for name, cells in ("scattered on all channels", rest & rows[:, None]), ("scattered", rest & ~rows[:, None]):
        if cells.any():
            kinds[name] = Kind(name, int(np.count_nonzero(cells)), name != "scattered")
            labels[cells] = len(kinds)
    return list(kinds.values()), labels


def hide(kinds: list[Kind], seen: Array, generator: np.random.Generator) -> Array:
    """For each sample, the number of the kind of gap that it stands in for, or 0.

    Few samples are hidden, above all scattered ones, so that the trial is hardly harder than the real task.
    """
    generator = generator.spawn(1)[0]  # Gaps made from the same seed would otherwise take every chosen sample.
    labels, total = np.zeros(seen.shape, np.uint8), sum(kind.samples for kind in kinds)
    free, budget = seen.copy(), HIDDEN * np.count_nonzero(seen)
    for number, kind in enumerate(kinds, 1):
        share = budget * max(kind.samples / total, 0.5 / len(kinds))
        if not kind.events:
            chance = np.clip(0.15 * (1 / seen.mean() - 1), *HIDDEN_SCATTERED) * share / budget
            chosen = generator.random((len(seen), 1) if kind.together else seen.shape) < chance
            labels[chosen & free], free = number, free & ~chosen
            continue
        affected = np.unique(np.concatenate([channels for _, _, channels in kind.events[:1000]]))
        share *= min(1, 2 * len(affected) / seen.shape[1])
        for _ in range(200):
            _, length, channels = kind.events[generator.integers(len(kind.events))]
            length = min(length, len(seen) // 4)
            starts = generator.integers(len(seen) - length + 1, size=TRIES)
            start = max(starts, key=lambda s: np.count_nonzero(free[max(s - 4, 0) : s + length + 4, channels]))
            place = slice(start, start + length), channels
            labels[place], share = np.where(free[place], number, labels[place]), share - length * len(channels)
            free[place] = False
            if share < length * len(channels):
                break
    return labels
