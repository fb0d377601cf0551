"""Treating the faults that touch only some samples of a channel: stretches, and clipping."""

from typing import NamedTuple

import numpy as np

from emgtensor.channels.levels import most_correlated
from emgtensor.channels.stretches import Stretch
from emgtensor.channels.waveform import Marks
from emgtensor.completion import by_ar
from emgtensor.completion.clipped import beyond_rail
from emgtensor.completion.stretch import Estimate, estimate_stretch, relative_activity, without_fault
from emgtensor.core.arrays import Array, true_spans
from emgtensor.core.parallel import Block, equal_blocks, padded_block, parallel_map
from emgtensor.tools.repair.result import LEFT, Fault, State, Work

PREDICTORS = 19
PART_SECONDS, CONTEXT_SECONDS, CONTEXT_SAMPLES = 3, 1.25, 600
FEWEST_SOUND = 100  # Samples, for a model of the channel.
EPISODE_SECONDS = 0.25  # Faults of one kind that lie closer than this are listed as one.
# The mean square of recorded less estimated, over the estimate's own error, from which estimating is the better.
WORTH = {"dropout": 0.1, "burst": 3.0, "motion artefact": 0.1}


class Patch(NamedTuple):
    """New values for some samples of one channel, with the sums of squares of their error and of the signal."""

    rows: Array
    values: Array
    error: float
    signal: float


class Window(NamedTuple):
    """``values`` has the channel first, then those most like it. A block's rows come last in it, from ``offset``."""

    values: Array
    offset: int


def _context(rate: float) -> int:
    return max(round(CONTEXT_SECONDS * rate), CONTEXT_SAMPLES)


def _window(work: Work, alike: Array, channel: int, part: Block) -> Window | None:
    """Where the block has too few sound samples of the channel, the nearest ones are put before it."""
    columns = np.r_[channel, most_correlated(alike, channel, PREDICTORS)]
    values, needed = work.trusted(part.rows, columns), _context(work.rate)
    if np.count_nonzero(~np.isnan(values[:, 0])) >= needed:
        return Window(values, 0)
    sound = np.flatnonzero(~np.isnan(work.trusted(slice(None), [channel])[:, 0]))
    if len(sound) < FEWEST_SOUND:
        return None
    sound = sound[(sound < part.rows.start) | (sound >= part.rows.stop)]
    nearest = np.sort(sound[np.argsort(np.abs(sound - part.core.start), kind="stable")[: 2 * needed]])
    borrowed = np.where(work.untrusted[np.ix_(nearest, columns)], np.nan, work.data[np.ix_(nearest, columns)])
    return Window(np.vstack([borrowed, values]), len(borrowed))


def _parts(stretches: list[Stretch], rate: float, samples: int) -> list[tuple[Block, list[Stretch]]]:
    """One channel's stretches in blocks of a few seconds. Only a longer stretch is cut."""
    length, groups = round(PART_SECONDS * rate), list[tuple[int, int, list[Stretch]]]()
    for stretch in stretches:
        if groups and stretch.end - groups[-1][0] <= length:
            groups[-1] = groups[-1][0], stretch.end, [*groups[-1][2], stretch]
        else:
            cuts = [part.core for part in equal_blocks(stretch.end - stretch.start, length)]
            groups += [(stretch.start + cut.start, stretch.start + cut.stop, [stretch]) for cut in cuts]
    return [(padded_block(start, end, _context(rate), samples), inside) for start, end, inside in groups]


def _patch(work: Work, stretch: Stretch, part: Block, window: Window, found: Estimate, values: Array) -> Patch | None:
    """What to put in this block's share of a stretch; None where the recorded samples are no worse."""
    start, end = max(stretch.start, part.rows.start), min(stretch.end, part.rows.stop)
    shift = window.offset - part.rows.start
    rows, recorded = slice(start + shift, end + shift), work.data[start:end, stretch.channel]
    louder = relative_activity(window.values, rows, found)
    error = louder * np.mean(found.errors**2)
    if not np.nansum((recorded - found.values[rows]) ** 2) > WORTH[stretch.kind] * error * (end - start):
        return None
    mended, left, slow = values[rows], 1.0, stretch.kind == "motion artefact"
    if slow or (stretch.kind == "burst" and not work.draw):
        mended, left = without_fault(recorded, found.values[rows], np.sqrt(louder) * found.errors, work.rate, slow)
    elif work.draw:
        left = np.sqrt(2)
    at = np.arange(start, end)
    own = (at >= part.core.start) & (at < part.core.stop) & ~np.isnan(recorded)
    signal = error / max(found.relative_error, 1e-6) ** 2
    if slow:  # The band of EMG is kept, and shows the signal's size.
        signal = max(signal, float(np.var(mended)))
    return Patch(at[own], mended[own], own.sum() * error * left**2, own.sum() * signal)


def _estimate(work: Work, alike: Array, part: Block, stretches: list[Stretch]) -> list[Patch | None]:
    window = _window(work, alike, stretches[0].channel, part)
    if window is None:
        return [None] * len(stretches)
    wanted = np.zeros(len(window.values), bool)
    for stretch in stretches:
        first = max(stretch.start, part.core.start) - part.rows.start
        wanted[window.offset + first : window.offset + min(stretch.end, part.core.stop) - part.rows.start] = True
    found = estimate_stretch(window.values, wanted, work.rate)
    if not len(found.errors):
        return [None] * len(stretches)
    values = by_ar.fill(window.values, work.rate, part.core.start, draw=True)[:, 0] if work.draw else found.values
    return [_patch(work, stretch, part, window, found, values) for stretch in stretches]


def _apply(work: Work, channel: int, patches: list[Patch]) -> float:
    """Returns the error to expect, as a share of the signal's RMS."""
    for patch in patches:
        work.data[patch.rows, channel], work.states[patch.rows, channel] = patch.values, State.ESTIMATED
        work.untrusted[patch.rows, channel] = False
    return float(np.sqrt(sum(patch.error for patch in patches) / (sum(patch.signal for patch in patches) or 1)))


def mend_stretches(work: Work, alike: Array, stretches: list[Stretch]) -> None:
    """A dropout that nothing predicts is listed, and left. A burst that the estimate explains was none."""
    by_channel: dict[int, list[Stretch]] = {}
    for stretch in sorted(stretches):
        work.untrusted[stretch.start : stretch.end, stretch.channel] = True
        by_channel.setdefault(stretch.channel, []).append(stretch)
    jobs = [job for own in by_channel.values() for job in _parts(own, work.rate, len(work.data))]
    patches: dict[Stretch, list[Patch]] = {stretch: [] for stretch in stretches}
    results = list(parallel_map(lambda job: _estimate(work, alike, *job), jobs, "Estimating stretches"))
    for (_, inside), found in zip(jobs, results, strict=True):
        for stretch, patch in zip(inside, found, strict=True):
            patches[stretch] += [patch] if patch else []
    for stretch, own in patches.items():
        if own:
            work.faults.append(Fault(*stretch, "estimated", _apply(work, stretch.channel, own)))
        elif stretch.kind == "dropout":
            work.faults.append(Fault(*stretch, LEFT))
        else:
            work.untrusted[stretch.start : stretch.end, stretch.channel] = False


def _declip(work: Work, alike: Array, channel: int, part: Block, marks: Marks) -> tuple[Array, Array, Array]:
    """The block's clipped samples: their rows, their estimates, and the variance of those."""
    window = _window(work, alike, channel, part)
    if window is None:
        return np.empty(0, int), np.empty(0), np.empty(0)
    sides, rails = np.zeros((2, len(window.values)))
    for side, rows in (1, marks.at_top), (-1, marks.at_bottom):
        own = rows[(rows >= part.core.start) & (rows < part.core.stop)]
        sides[own - part.rows.start + window.offset] = side
    rails[window.offset :] = work.data[part.rows, channel]
    rows = np.flatnonzero(sides) - window.offset + part.rows.start
    return rows, *beyond_rail(window.values, rails, sides, work.rate)


def mend_clipping(work: Work, alike: Array, marked: dict[int, Marks]) -> None:
    """Whatever lies beyond the rail, its expected value there is nearer to it than the rail is."""
    clipped = {channel: np.sort(np.r_[marks.at_top, marks.at_bottom]) for channel, marks in marked.items()}
    parts = equal_blocks(
        len(work.data), round(PART_SECONDS * work.rate) + _context(work.rate), _context(work.rate) // 2
    )
    jobs = []
    for channel, rows in clipped.items():
        work.untrusted[rows, channel] = True
        counts = np.diff(np.searchsorted(rows, [0, *(part.core.stop for part in parts)]))
        jobs += [(channel, parts[number]) for number in np.flatnonzero(counts)]
    results = list(
        parallel_map(lambda job: _declip(work, alike, *job, marked[job[0]]), jobs, "Estimating clipped samples")
    )
    for channel, rows in clipped.items():
        variances, at_rail = np.full(len(work.data), np.nan), np.zeros(len(work.data), bool)
        at_rail[rows] = True
        for own, values, variance in (found for job, found in zip(jobs, results, strict=True) if job[0] == channel):
            _apply(work, channel, [Patch(own, values, 0, 0)])
            variances[own] = variance
        level = np.nanmedian(work.data[:, channel]) if len(rows) else 0
        for start, end in true_spans(at_rail, round(EPISODE_SECONDS * work.rate)):
            if np.isnan(variances[start:end]).all():
                work.faults.append(Fault(channel, start, end, "clipping", LEFT))
                continue
            error = np.sqrt(np.nansum(variances[start:end]) / np.nansum((work.data[start:end, channel] - level) ** 2))
            work.faults.append(Fault(channel, start, end, "clipping", "estimated", float(error)))
