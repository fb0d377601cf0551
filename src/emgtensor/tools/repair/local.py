"""Treating the faults that touch only some samples of a channel: stretches, and clipping.

Both are estimated a block at a time, from the trusted samples around them and the most correlated channels.
"""

from typing import NamedTuple

import numpy as np

from emgtensor.channels.levels import most_correlated
from emgtensor.channels.stretches import Stretch
from emgtensor.channels.waveform import FaultySamples
from emgtensor.completion import by_ar
from emgtensor.completion.clipped import beyond_rail
from emgtensor.completion.stretch import Estimate, estimate_stretch, relative_activity, without_fault
from emgtensor.core.arrays import Array, true_spans
from emgtensor.core.parallel import Block, equal_blocks, padded_block, parallel_map
from emgtensor.tools.repair.result import UNTREATED, Fault, State, Workspace

PREDICTORS = 19  # Channels.
BLOCK_SECONDS = 3
CONTEXT_SECONDS = 1.25  # Read on each side of a block,
CONTEXT_SAMPLES = 600  # and at least this many samples.
FEWEST_TRUSTED = 100  # Samples, for a model of the channel.
EPISODE_SECONDS = 0.25  # Clipped samples that lie closer than this are listed as one fault.
# The mean square of recorded less estimated, over that of the estimate's error, from which estimating is the better.
REPLACEMENT_THRESHOLDS = {"dropout": 0.1, "burst": 3.0, "motion artefact": 0.1}


class Patch(NamedTuple):
    """New values for some samples of one channel, with the sums of squares of their error and of the signal."""

    rows: Array
    values: Array
    error_energy: float
    signal_energy: float


class Window(NamedTuple):
    """The data from which one block of one channel is estimated."""

    values: Array
    """Samples x channels: the channel first, then those most correlated with it. NaN where untrusted."""
    offset: int
    """The row of ``values`` at which the block starts. Any rows before it are borrowed from elsewhere."""


class Declipped(NamedTuple):
    """Clipped samples of one channel: their rows, their estimates, and the variance of those."""

    rows: Array
    values: Array
    variances: Array


def _context_length(rate: float) -> int:
    """The number of samples to read around a block, so that the autoregressive model has enough to be fitted to."""
    return max(round(CONTEXT_SECONDS * rate), CONTEXT_SAMPLES)


def _read_window(work: Workspace, correlation: Array, channel: int, block: Block) -> Window | None:
    """The samples from which to estimate a block of ``channel``; None if the whole channel has too few trusted ones.

    Trusted samples are neither missing nor faulty, and the rest are NaN. Column 0 is the channel, and the others are
    those most correlated with it. The rows are ``block.rows``: the block's own (``block.core``) and its margins. Where
    these hold too few trusted samples to fit a model, the nearest rows from outside are put before them.
    """
    columns = np.r_[channel, most_correlated(correlation, channel, PREDICTORS)]
    values = work.trusted(block.rows, columns)
    needed = _context_length(work.rate)
    if np.count_nonzero(~np.isnan(values[:, 0])) >= needed:
        return Window(values, 0)

    trusted_rows = np.flatnonzero(~np.isnan(work.trusted(slice(None), [channel])[:, 0]))
    if len(trusted_rows) < FEWEST_TRUSTED:
        return None
    outside = trusted_rows[(trusted_rows < block.rows.start) | (trusted_rows >= block.rows.stop)]
    by_distance = np.argsort(np.abs(outside - block.core.start), kind="stable")
    nearest = np.ix_(np.sort(outside[by_distance[: 2 * needed]]), columns)
    borrowed = np.where(work.untrusted[nearest], np.nan, work.data[nearest])
    return Window(np.vstack([borrowed, values]), len(borrowed))


def _write_estimates(work: Workspace, channel: int, rows: Array, values: Array) -> None:
    """Overwrite those samples, and mark them as estimated and no longer faulty, so that later steps may use them."""
    work.data[rows, channel] = values
    work.states[rows, channel] = State.ESTIMATED
    work.untrusted[rows, channel] = False


def _group_into_blocks(stretches: list[Stretch], rate: float, samples: int) -> list[tuple[Block, list[Stretch]]]:
    """One channel's faulty stretches, which are in time order, gathered into blocks of a few seconds.

    Returns each block with its stretches. Only a longer stretch is cut, and is then listed in several blocks. A block's
    ``core`` spans its stretches, and its ``rows`` add context on each side, within the recording's ``samples``.
    """
    length = round(BLOCK_SECONDS * rate)
    groups: list[tuple[int, int, list[Stretch]]] = []  # Each has its start, its end and its stretches.
    for stretch in stretches:
        fits_last_group = bool(groups) and stretch.end - groups[-1][0] <= length
        if fits_last_group:
            start, _, members = groups.pop()
            groups.append((start, stretch.end, [*members, stretch]))
        else:
            for cut in equal_blocks(stretch.end - stretch.start, length):
                groups.append((stretch.start + cut.core.start, stretch.start + cut.core.stop, [stretch]))
    return [(padded_block(start, end, _context_length(rate), samples), members) for start, end, members in groups]


def _make_patch(
    work: Workspace, stretch: Stretch, block: Block, window: Window, estimate: Estimate, replacement: Array
) -> Patch | None:
    """New values for the part of a faulty stretch in ``block.core``; None where the recorded samples are no worse.

    They count as no worse if they differ little from the autoregressive ``estimate``, relative to its error on held-out
    samples (``REPLACEMENT_THRESHOLDS``). That is judged over ``block.rows``, the core with its margins. ``replacement``
    has a value for each row of the window: the estimate itself, or a random draw around it.
    """
    start = max(stretch.start, block.rows.start)
    end = min(stretch.end, block.rows.stop)
    shift = window.offset - block.rows.start  # From a row of the recording to a row of the window.
    window_rows = slice(start + shift, end + shift)
    recorded = work.data[start:end, stretch.channel]
    estimated = estimate.values[window_rows]

    # The estimate's errors were measured elsewhere in the window, and grow with the muscle's activity.
    activity = relative_activity(window.values, window_rows, estimate)
    error_power = activity * np.mean(estimate.errors**2)
    threshold = REPLACEMENT_THRESHOLDS[stretch.kind] * error_power * (end - start)
    worth_replacing = np.nansum((recorded - estimated) ** 2) > threshold
    if not worth_replacing:
        return None

    is_motion = stretch.kind == "motion artefact"
    # These faults add to the EMG, so a Wiener filter can keep the times and frequencies that they spare.
    if is_motion or (stretch.kind == "burst" and not work.draw):
        errors = np.sqrt(activity) * estimate.errors
        values, error_factor = without_fault(recorded, estimated, errors, work.rate, is_motion)
    else:
        values = replacement[window_rows]
        error_factor = np.sqrt(2) if work.draw else 1.0  # A draw adds as much variance again.

    # ``relative_error`` is the RMS error over the signal's RMS, so this is the power of the true signal.
    signal_power = error_power / max(estimate.relative_error, 1e-6) ** 2
    if is_motion:  # The band of EMG is kept, and shows the signal's size.
        signal_power = max(signal_power, float(np.var(values)))
    rows = np.arange(start, end)
    in_patch = (rows >= block.core.start) & (rows < block.core.stop) & ~np.isnan(recorded)
    count = in_patch.sum()
    return Patch(rows[in_patch], values[in_patch], count * error_power * error_factor**2, count * signal_power)


def _estimate_block(
    work: Workspace, correlation: Array, block: Block, stretches: list[Stretch]
) -> dict[Stretch, Patch]:
    """New values for one channel's faulty ``stretches`` in a block, from a multichannel autoregressive model.

    A stretch is left out if its recorded samples are no worse than the estimate (see ``_make_patch``). Only
    ``block.core``, the block without its margins, gets new values. Nothing is written to ``work``.
    """
    window = _read_window(work, correlation, stretches[0].channel, block)
    if window is None:  # The channel has too few sound samples to fit the model.
        return {}
    shift = window.offset - block.rows.start  # From a row of the recording to a row of the window.
    to_estimate = np.zeros(len(window.values), bool)
    for stretch in stretches:
        start = max(stretch.start, block.core.start)
        end = min(stretch.end, block.core.stop)
        to_estimate[start + shift : end + shift] = True
    estimate = estimate_stretch(window.values, to_estimate, work.rate)
    if not len(estimate.errors):  # No samples could be held out, so the estimate cannot be judged.
        return {}

    replacement = estimate.values
    if work.draw:
        seed = block.core.start
        replacement = by_ar.fill(window.values, work.rate, seed, draw=True)[:, 0]  # Column 0 is the faulty channel.
    patches = {stretch: _make_patch(work, stretch, block, window, estimate, replacement) for stretch in stretches}
    return {stretch: patch for stretch, patch in patches.items() if patch is not None}


def _expected_error(patches: list[Patch]) -> float:
    """The RMS error to expect of the ``patches`` (new values for one fault) together, over the signal's RMS."""
    error_energy = sum(patch.error_energy for patch in patches)
    signal_energy = sum(patch.signal_energy for patch in patches)
    return float(np.sqrt(error_energy / (signal_energy or 1)))


def repair_stretches(work: Workspace, correlation: Array, stretches: list[Stretch]) -> None:
    """Replace faulty runs of samples by a multichannel autoregressive model's estimates, and add to ``work.faults``.

    A dropout that gets no better estimate is listed, and left. A burst or artefact that gets none is taken to be no
    fault, and is trusted again. ``correlation``, channels x channels, chooses the channels to predict from.
    """
    by_channel: dict[int, list[Stretch]] = {}
    for stretch in sorted(stretches):
        work.untrusted[stretch.start : stretch.end, stretch.channel] = True
        by_channel.setdefault(stretch.channel, []).append(stretch)
    jobs = []
    for channel_stretches in by_channel.values():
        jobs += _group_into_blocks(channel_stretches, work.rate, len(work.data))

    patches_of: dict[Stretch, list[Patch]] = {stretch: [] for stretch in stretches}
    for block_patches in parallel_map(
        lambda job: _estimate_block(work, correlation, *job), jobs, "Estimating stretches"
    ):
        for stretch, patch in block_patches.items():
            patches_of[stretch].append(patch)

    for stretch, patches in patches_of.items():
        if patches:
            for patch in patches:
                _write_estimates(work, stretch.channel, patch.rows, patch.values)
            work.faults.append(Fault(*stretch, "estimated", _expected_error(patches)))
        elif stretch.kind == "dropout":
            work.faults.append(Fault(*stretch, UNTREATED))
        else:
            work.untrusted[stretch.start : stretch.end, stretch.channel] = False


def _declip_block(work: Workspace, correlation: Array, channel: int, block: Block, faulty: FaultySamples) -> Declipped:
    """Estimate one channel's clipped samples in ``block.core``, the block without its margins.

    Each is the mean of a multichannel autoregressive prediction, given that it lies beyond the amplifier's rail. The
    rows returned are the recording's. There are none if the channel has too few sound samples to fit the model.
    """
    window = _read_window(work, correlation, channel, block)
    if window is None:
        return Declipped(np.empty(0, int), np.empty(0), np.empty(0))
    shift = window.offset - block.rows.start  # From a row of the recording to a row of the window.
    sides = np.zeros(len(window.values))  # 1 at the upper rail, and -1 at the lower.
    for side, rows in (1, faulty.at_upper_rail), (-1, faulty.at_lower_rail):
        rows_in_block = rows[(rows >= block.core.start) & (rows < block.core.stop)]
        sides[rows_in_block + shift] = side
    rails = np.zeros(len(window.values))
    rails[window.offset :] = work.data[block.rows, channel]  # A clipped sample was recorded at its rail's value.
    values, variances = beyond_rail(window.values, rails, sides, work.rate)
    return Declipped(np.flatnonzero(sides) - shift, values, variances)


def _clipping_faults(work: Workspace, channel: int, clipped_rows: Array, variances: Array) -> list[Fault]:
    """A fault for each episode of clipping: clipped samples that lie within ``EPISODE_SECONDS`` of the next.

    ``variances`` has a value for each row of the recording: the estimate's variance, or NaN where none was made. The
    expected error is the RMS error over the episode, as a share of its RMS about the channel's median.
    """
    is_clipped = np.zeros(len(work.data), bool)
    is_clipped[clipped_rows] = True
    baseline = np.nanmedian(work.data[:, channel])
    faults = []
    for start, end in true_spans(is_clipped, round(EPISODE_SECONDS * work.rate)):
        if np.isnan(variances[start:end]).all():
            faults.append(Fault(channel, start, end, "clipping", UNTREATED))
            continue
        signal_energy = np.nansum((work.data[start:end, channel] - baseline) ** 2)
        error = np.sqrt(np.nansum(variances[start:end]) / signal_energy)
        faults.append(Fault(channel, start, end, "clipping", "estimated", float(error)))
    return faults


def repair_clipping(work: Workspace, correlation: Array, faulty_samples: dict[int, FaultySamples]) -> None:
    """Replace the clipped samples of each channel by their expected values beyond the rail, and list the faults.

    That always helps: whatever the true value, its expectation is nearer to it on average than the rail is.
    """
    clipped_rows = {channel: faulty.clipped for channel, faulty in faulty_samples.items() if len(faulty.clipped)}
    context = _context_length(work.rate)
    blocks = equal_blocks(len(work.data), round(BLOCK_SECONDS * work.rate) + context, context // 2)
    block_edges = [0, *(block.core.stop for block in blocks)]
    jobs = []
    for channel, rows in clipped_rows.items():
        work.untrusted[rows, channel] = True
        counts = np.diff(np.searchsorted(rows, block_edges))  # Of the clipped samples in each block.
        jobs += [(channel, blocks[index], faulty_samples[channel]) for index in np.flatnonzero(counts)]

    estimates_of: dict[int, list[Declipped]] = {channel: [] for channel in clipped_rows}
    results = parallel_map(lambda job: _declip_block(work, correlation, *job), jobs, "Estimating clipped samples")
    for (channel, _, _), declipped in zip(jobs, results, strict=True):
        estimates_of[channel].append(declipped)

    for channel, rows in clipped_rows.items():
        variances = np.full(len(work.data), np.nan)  # Stays NaN where no estimate was made.
        for declipped in estimates_of[channel]:
            _write_estimates(work, channel, declipped.rows, declipped.values)
            variances[declipped.rows] = declipped.variances
        work.faults += _clipping_faults(work, channel, rows, variances)
