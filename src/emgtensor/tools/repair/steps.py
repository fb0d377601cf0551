"""The steps of a repair, in order. ``run_steps``, at the end, is the outline.

``correlation`` is channels x channels. ``reasons`` names the fault of each channel that is faulty throughout.
"""

import re

import numpy as np

from emgtensor.channels.levels import measure_levels, sign_correlations
from emgtensor.channels.packets import lost_rows
from emgtensor.channels.power_line import remove_hum
from emgtensor.channels.stretches import Stretch, find_stretches
from emgtensor.channels.waveform import FaultySamples, find_faulty_samples
from emgtensor.completion.cross_validation import Gaps
from emgtensor.completion.in_place import fill_in_place
from emgtensor.core.arrays import Array, true_spans
from emgtensor.core.parallel import equal_blocks, parallel_map
from emgtensor.tools.repair.local import repair_clipping, repair_stretches
from emgtensor.tools.repair.result import UNTREATED, Fault, State, Workspace
from emgtensor.tools.repair.whole_channels import (
    BLOCK_SAMPLES,
    Rebuilder,
    dead_channels,
    find_lasting_faults,
    relative_noise,
    remove_motion,
)

# EEG, ECG, EKG or EOG in a channel's name: its slow waves are no artefact.
NOT_EMG = re.compile(r"(?<![a-z])e[ceko]g(?![a-z])", re.IGNORECASE)
MARKED_BAD = "marked bad"
HUM_RESIDUE_FACTOR = 3  # Noise up to this multiple of the error expected of subtracting hum is that hum's residue,
LARGEST_HUM_RESIDUE = 0.15  # if it is also below this share of the RMS.


def _channels_with(reason: str, reasons: dict[int, str]) -> list[int]:
    return [channel for channel in reasons if reasons[channel] == reason]


def _check_waveforms(work: Workspace) -> dict[int, FaultySamples]:
    """The held (stuck at one value) and the clipped samples of each channel that is neither marked bad nor kept.

    The held ones are marked in ``work.untrusted``, so that no estimate rests on them.
    """
    channels = np.flatnonzero(work.treatable).tolist()

    def check(channel: int) -> FaultySamples:
        return find_faulty_samples(work.data[:, channel], work.rate, work.is_envelope)

    faulty_samples = dict(zip(channels, parallel_map(check, channels, "Checking"), strict=True))
    for channel, faulty in faulty_samples.items():
        work.untrusted[faulty.held, channel] = True
    return faulty_samples


def _held_stretches(work: Workspace, channel: int) -> list[Stretch]:
    """A dropout for each run of a channel's held (stuck) samples, together with any gaps (NaN) that touch it.

    It relies on the held samples being the only ones that are marked in ``work.untrusted`` so far.
    """
    untrusted = work.untrusted[:, channel]
    spans = true_spans(untrusted | np.isnan(work.data[:, channel]))
    return [Stretch(channel, start, end, "dropout") for start, end in spans if untrusted[start:end].any()]


def _treat_hum(work: Workspace, channels: Array) -> None:
    """Subtract mains hum from those ``channels`` (indexes) in which it matters, and record the states and faults."""
    for hum in remove_hum(work.data, work.rate, channels, work.untrusted):
        region = slice(hum.start, hum.end), hum.channel
        states = work.states[region]  # A view, so the next line changes ``work.states``.
        states[(states == State.RECORDED) & ~work.untrusted[region]] = State.CLEANED
        work.faults.append(Fault(hum.channel, hum.start, hum.end, "mains", "cleaned", hum.expected_error))


def _merge_overlaps(stretches: list[Stretch]) -> list[Stretch]:
    """Stretches of one channel that overlap become one dropout, in which nothing recorded is kept."""
    merged: list[Stretch] = []
    for stretch in sorted(stretches):
        if merged and merged[-1].channel == stretch.channel and stretch.start < merged[-1].end:
            merged[-1] = merged[-1]._replace(end=max(stretch.end, merged[-1].end), kind="dropout")
        else:
            merged.append(stretch)
    return merged


def _treat_local_faults(work: Workspace, correlation: Array, is_emg: Array) -> dict[int, str]:
    """Treat clipping, mains hum, and brief dropouts, bursts and motion artefacts, in place.

    Returns the dead channels, of which too little is left to treat, each with its reason: "flat" or "dropout". Only the
    channels in the mask ``is_emg`` are searched for bursts and artefacts. ``correlation``, channels x channels, is
    brought up to date in place.
    """
    faulty_samples = _check_waveforms(work)
    dead = dead_channels(work)
    faulty_samples = {channel: faulty for channel, faulty in faulty_samples.items() if channel not in dead}
    stretches = []
    for channel, faulty in faulty_samples.items():
        if len(faulty.held):
            stretches += _held_stretches(work, channel)
    repair_clipping(work, correlation, faulty_samples)
    if not work.is_envelope:  # Hum, bursts and motion artefacts are looked for in raw EMG only.
        live = np.array(list(faulty_samples), dtype=int)
        _treat_hum(work, live)
        if work.faults:
            correlation[:] = sign_correlations(work.data, work.rate)  # Hum makes any two channels correlate.
        levels = measure_levels(work.data, work.untrusted, work.rate)
        stretches += find_stretches(work.data, work.rate, levels, correlation, live[is_emg[live]])
    repair_stretches(work, correlation, _merge_overlaps(stretches))
    return dead


def _excuse_hum_residue(work: Workspace, correlation: Array, reasons: dict[int, str]) -> dict[int, str]:
    """``reasons`` (each faulty channel's kind of fault) without the channels whose noise is the residue of their hum.

    On a very clean grid, the little that is left of hum passes for noise. It is no second fault, and counts towards the
    expected error of the mains fault in ``work.faults``.
    """
    remaining = dict(reasons)
    for index, fault in enumerate(work.faults):
        if fault.kind == "mains" and fault.channel is not None and reasons.get(fault.channel) == "noise":
            noise = float(relative_noise(work, correlation, [fault.channel])[0])
            expected_error = fault.expected_error or 0
            if noise < min(HUM_RESIDUE_FACTOR * expected_error, LARGEST_HUM_RESIDUE):
                work.faults[index] = fault._replace(expected_error=max(noise, expected_error))
                remaining.pop(fault.channel, None)
    return remaining


def _treat_lasting_motion(work: Workspace, reasons: dict[int, str], is_emg: Array) -> dict[int, str]:
    """High-pass the channels whose motion artefact lasts throughout, unless they are kept or are not EMG.

    Returns ``reasons`` (each faulty channel's kind of fault) without any motion artefact, as that needs no rebuilding.
    """
    for channel in _channels_with("motion artefact", reasons):
        if work.treatable[channel] and is_emg[channel]:
            work.faults.append(remove_motion(work, channel))
    return {channel: reason for channel, reason in reasons.items() if reason != "motion artefact"}


def _treat_intermittent_noise(work: Workspace, correlation: Array, reasons: dict[int, str]) -> dict[int, str]:
    """Repair the channels that are noisy only part of the time, and check them again.

    ``reasons`` has each faulty channel's kind of fault. Returns it without the channels that now pass. The noise is
    located by comparison with a kriged estimate, which needs a layout and a good channel.
    """
    noisy = [channel for channel in _channels_with("noise", reasons) if work.treatable[channel]]
    if not noisy or work.layout is None or len(reasons) == work.channel_count:
        return reasons
    stretches = Rebuilder(work, list(reasons)).find_noisy_stretches(noisy)
    if not stretches:
        return reasons
    repair_stretches(work, correlation, stretches)
    repaired = {stretch.channel for stretch in stretches}
    unchanged = {channel: reason for channel, reason in reasons.items() if channel not in repaired}
    # The second check may clear a channel, but not flag a new one.
    return {channel: reason for channel, reason in find_lasting_faults(work, unchanged).items() if channel in reasons}


def _untreated_faults(work: Workspace, correlation: Array, reasons: dict[int, str]) -> dict[int, Fault]:
    """An untreated fault over the whole recording for each channel in ``reasons``, which gives its kind.

    Only for noise is the error known, as a share of the channel's true RMS. For the rest it is None.
    """
    noisy = _channels_with("noise", reasons)
    errors = {}
    if noisy:
        errors = dict(zip(noisy, relative_noise(work, correlation, noisy).tolist(), strict=True))
    return {
        channel: Fault(channel, 0, len(work.data), reason, UNTREATED, errors.get(channel))
        for channel, reason in reasons.items()
    }


def _fill_gaps(work: Workspace, channels: Array, lost: Array, method: str, fill_all: bool) -> list[Gaps]:
    """Impute the gaps (NaN) of ``channels`` in place, and set their states. Returns the kinds of gap.

    ``lost`` is a mask of the rows in lost packets, each run of which is listed as a fault. Gaps that nothing predicts
    stay NaN, unless ``fill_all`` asks for placeholders.
    """
    if not len(channels):
        return []
    gaps, labels = fill_in_place(work.data, channels, work.rate, method, fill_all)  # Label k is gaps[k - 1]; 0 is none.
    if not gaps:
        return gaps

    unrecoverable = State.PLACEHOLDER if fill_all else State.MISSING
    gap_states = [State.FILLED if kind.recoverable else unrecoverable for kind in gaps]
    state_of_label = np.array([State.RECORDED, *gap_states], np.uint8)
    for block in equal_blocks(len(labels), BLOCK_SAMPLES):
        block_labels = labels[block.core]
        region = block.core, channels
        work.states[region] = np.where(block_labels, state_of_label[block_labels], work.states[region])

    for start, end in true_spans(lost):
        kind = gaps[labels[start].max() - 1]  # The whole run is taken to be of the kind of its first row.
        if kind.recoverable:
            work.faults.append(Fault(None, start, end, "lost packets", "filled", kind.expected_error))
        else:
            work.faults.append(Fault(None, start, end, "lost packets", "placeholder" if fill_all else "left missing"))
    return gaps


def _choose_for_rebuilding(work: Workspace, bad: dict[int, Fault], errors: dict[int, float]) -> dict[int, Fault]:
    """The faults of those ``bad`` channels that are worth rebuilding by kriging, marked as rebuilt.

    ``errors`` has the RMS error to expect of rebuilding each, as a share of its true RMS. A channel whose noise is
    known to be no larger is not bad: its fault is added to ``work.faults``, and left.
    """
    chosen = {}
    for channel, fault in bad.items():
        if fault.expected_error is None or fault.expected_error > errors[channel]:
            chosen[channel] = fault._replace(treatment="rebuilt", expected_error=errors[channel])
        else:
            work.faults.append(fault)
    return chosen


def _fill_and_rebuild(
    work: Workspace,
    unusable: dict[int, Fault],
    dead: list[int],
    keep: list[int],
    lost: Array,
    method: str,
    fill_all: bool,
) -> tuple[dict[int, Fault], list[Gaps]]:
    """Fill the gaps from the good channels alone, and then rebuild the bad channels from the filled ones, by kriging.

    ``unusable`` has the fault of each channel that is faulty throughout, from which nothing is rebuilt. ``dead``
    channels are flat or almost empty, and are never filled. Those in ``keep`` are never rebuilt. ``lost`` masks the
    rows of lost packets. Returns the faults of the bad channels, rebuilt or not, and the kinds of gap.
    """
    bad = {channel: fault for channel, fault in unusable.items() if channel not in keep}
    rebuilder = None
    if bad and work.layout is not None and len(unusable) < work.channel_count:
        rebuilder = Rebuilder(work, list(unusable))
        bad = _choose_for_rebuilding(work, bad, rebuilder.errors)
    elif bad:
        work.notes.append("Bad channels were left as recorded: rebuilding needs a layout and some good channels.")

    # If no channel is good, the bad ones are filled after all.
    not_to_fill = [*dead, *bad] if len(bad) < work.channel_count else dead
    gaps = _fill_gaps(work, np.setdiff1d(np.arange(work.channel_count), not_to_fill), lost, method, fill_all)
    if rebuilder and bad:
        rebuilder.replace(list(bad))
        # A rebuilt channel's earlier repairs have been overwritten.
        work.faults = [fault for fault in work.faults if fault.channel not in bad]
    return bad, gaps


def run_steps(
    work: Workspace, names: list[str], bad: list[int], keep: list[int], method: str, fill_all: bool
) -> tuple[dict[int, Fault], list[Gaps]]:
    """Repair ``work`` in place. Returns the faults of the channels that are bad throughout, and the kinds of gap.

    ``bad`` and ``keep`` index the channels that the user wants rebuilt, and left as recorded. ``method`` fills the
    gaps, and ``fill_all`` puts placeholders in those that nothing predicts.
    """
    # Lost packets become gaps. The channels to keep get their recorded values back at the end.
    lost = lost_rows(work.data, work.is_envelope)
    to_restore = np.ix_(np.flatnonzero(lost), np.array(keep, dtype=int))
    recorded = work.data[to_restore]
    work.data[lost] = np.nan
    for block in equal_blocks(len(work.data), BLOCK_SAMPLES):
        work.states[block.core][np.isnan(work.data[block.core])] = State.MISSING

    is_emg = np.array([not NOT_EMG.search(name) for name in names])
    correlation = sign_correlations(work.data, work.rate)
    dead = _treat_local_faults(work, correlation, is_emg)

    # The kind of fault of each channel that is faulty throughout. The next steps clear those that they can.
    reasons = find_lasting_faults(work, dead | dict.fromkeys(bad, MARKED_BAD))
    reasons = _excuse_hum_residue(work, correlation, reasons)
    reasons = _treat_lasting_motion(work, reasons, is_emg)
    reasons = _treat_intermittent_noise(work, correlation, reasons)
    unusable = _untreated_faults(work, correlation, reasons)
    bad_channels, gaps = _fill_and_rebuild(work, unusable, list(dead), keep, lost, method, fill_all)

    was_missing = np.isnan(recorded)
    work.data[to_restore] = np.where(was_missing, work.data[to_restore], recorded)
    work.states[to_restore] = np.where(was_missing, work.states[to_restore], State.RECORDED)
    return bad_channels, gaps
