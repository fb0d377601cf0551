"""The steps of a repair, in order."""

import re

import numpy as np

from emgtensor.channels import waveform
from emgtensor.channels.levels import measure_levels, sign_correlations
from emgtensor.channels.packets import lost_rows
from emgtensor.channels.power_line import remove_hum
from emgtensor.channels.stretches import Stretch, find_stretches
from emgtensor.completion.cross_validation import Gaps
from emgtensor.completion.in_place import fill_in_place
from emgtensor.core.arrays import Array, true_spans
from emgtensor.core.parallel import equal_blocks, parallel_map
from emgtensor.tools.repair import whole_channels
from emgtensor.tools.repair.local import mend_clipping, mend_stretches
from emgtensor.tools.repair.result import Fault, State, Work

SLOW_BY_NATURE = re.compile(r"(?<![a-z])e[ceko]g(?![a-z])", re.IGNORECASE)  # Names whose slow waves are no artefact.
BY_HAND = "marked bad"
HUM_TRACE, LARGEST_TRACE = 3, 0.15  # Times the error expected of taking hum out; and as a share of the RMS.


def _treat_locally(work: Work, alike: Array, muscles: Array) -> dict[int, str]:
    """Treat clipping, hum and stretches. Returns the channels of which too little is left for that."""
    channels = np.flatnonzero(work.free).tolist()
    found = parallel_map(
        lambda channel: waveform.marks(work.data[:, channel], work.rate, work.envelope), channels, "Checking"
    )
    marked = dict(zip(channels, found, strict=True))
    for channel, marks in marked.items():
        work.untrusted[marks.held, channel] = True
    dead = whole_channels.dead_channels(work)
    marked = {channel: marks for channel, marks in marked.items() if channel not in dead}
    dropouts = [
        Stretch(channel, start, end, "dropout")
        for channel, marks in marked.items()
        if len(marks.held)
        for start, end in true_spans(work.untrusted[:, channel] | np.isnan(work.data[:, channel]))
        if work.untrusted[start:end, channel].any()
    ]
    mend_clipping(work, alike, {c: marks for c, marks in marked.items() if len(marks.at_top) + len(marks.at_bottom)})
    others = []
    if not work.envelope:
        live = np.array(list(marked), dtype=int)
        for hum in remove_hum(work.data, work.rate, live, work.untrusted):
            place = slice(hum.start, hum.end), hum.channel
            work.states[place][(work.states[place] == State.RECORDED) & ~work.untrusted[place]] = State.CLEANED
            work.faults.append(Fault(hum.channel, hum.start, hum.end, "mains", "cleaned", hum.expected_error))
        if len(work.faults):
            alike[:] = sign_correlations(work.data, work.rate)  # Hum makes any two channels alike.
        levels = measure_levels(work.data, work.untrusted, work.rate)
        others = find_stretches(work.data, work.rate, levels, alike, live[muscles[live]])
    mend_stretches(work, alike, _without_overlaps(dropouts, others))
    return dead


def _without_overlaps(dropouts: list[Stretch], others: list[Stretch]) -> list[Stretch]:
    """Stretches of one channel that touch become one, in which nothing recorded is kept."""
    joined: list[Stretch] = []
    for stretch in sorted([*dropouts, *others]):
        if joined and joined[-1].channel == stretch.channel and stretch.start < joined[-1].end:
            joined[-1] = joined[-1]._replace(end=max(stretch.end, joined[-1].end), kind="dropout")
        else:
            joined.append(stretch)
    return joined


def _without_hum_traces(work: Work, alike: Array, reasons: dict[int, str]) -> dict[int, str]:
    """On a very clean grid, the little that is left of hum passes for noise. It is no second fault."""
    kept = dict(reasons)
    for place, fault in enumerate(work.faults):
        if fault.kind == "mains" and fault.channel is not None and reasons.get(fault.channel) == "noise":
            size, expected = (
                float(whole_channels.noise_sizes(work, alike, [fault.channel])[0]),
                fault.expected_error or 0,
            )
            if size < min(HUM_TRACE * expected, LARGEST_TRACE):
                work.faults[place] = fault._replace(expected_error=max(size, expected))
                kept.pop(fault.channel, None)
    return kept


def _treat_lasting(work: Work, alike: Array, reasons: dict[int, str], muscles: Array) -> dict[int, Fault]:
    """Treat what needs no rebuilding. Returns a fault, still untreated, for each channel that stays unusable."""
    for channel in [c for c, reason in reasons.items() if reason == "motion artefact"]:
        del reasons[channel]
        if work.free[channel] and muscles[channel]:
            work.faults.append(whole_channels.remove_motion(work, channel))
    noisy = [c for c, reason in reasons.items() if reason == "noise" and work.free[c]]
    if noisy and work.layout is not None and len(reasons) < len(work.free):
        stretches = whole_channels.Rebuilder(work, list(reasons)).noisy_stretches(noisy)
        if stretches:
            mend_stretches(work, alike, stretches)
            mended = {stretch.channel for stretch in stretches}
            others = {channel: reason for channel, reason in reasons.items() if channel not in mended}
            reasons = {c: reason for c, reason in whole_channels.judge(work, others).items() if c in reasons}
    noisy = [c for c, reason in reasons.items() if reason == "noise"]
    sizes = dict(zip(noisy, whole_channels.noise_sizes(work, alike, noisy).tolist(), strict=True)) if noisy else {}
    return {
        channel: whole_channels.left(work, channel, reason, sizes.get(channel)) for channel, reason in reasons.items()
    }


def _fill_gaps(work: Work, channels: Array, lost: Array, method: str, fill_all: bool) -> list[Gaps]:
    gaps, labels = fill_in_place(work.data, channels, work.rate, method, fill_all)
    beyond = State.PLACEHOLDER if fill_all else State.MISSING
    states = np.array([State.RECORDED, *(State.FILLED if kind.recoverable else beyond for kind in gaps)], np.uint8)
    for part in equal_blocks(len(labels), whole_channels.BLOCK) if gaps else []:
        own = labels[part.core]
        work.states[part.core, channels] = np.where(own, states[own], work.states[part.core, channels])
    for start, end in true_spans(lost) if gaps else []:
        kind = gaps[labels[start].max() - 1]
        treatment = "filled" if kind.recoverable else "placeholder" if fill_all else "left missing"
        work.faults.append(
            Fault(None, start, end, "lost packets", treatment, kind.expected_error if kind.recoverable else None)
        )
    return gaps


def _worth_rebuilding(fault: Fault, error: float) -> bool:
    """Only of noise is it known how much it harms the channel."""
    return fault.expected_error is None or fault.expected_error > error


def _fill_and_rebuild(
    work: Work, unusable: dict[int, Fault], dead: list[int], keep: list[int], lost: Array, method: str, fill_all: bool
) -> tuple[dict[int, Fault], list[Gaps]]:
    """Gaps are filled from the good channels alone, and the bad channels are then rebuilt from the filled ones."""
    channels, rebuilder, targets = np.arange(len(work.free)), None, []
    bad = {channel: fault for channel, fault in unusable.items() if channel not in keep}
    if bad and work.layout is not None and len(unusable) < len(channels):
        rebuilder = whole_channels.Rebuilder(work, list(unusable))
        targets = [channel for channel, fault in bad.items() if _worth_rebuilding(fault, rebuilder.errors[channel])]
        work.faults += [fault for channel, fault in bad.items() if channel not in targets]
        bad = {c: bad[c]._replace(treatment="rebuilt", expected_error=rebuilder.errors[c]) for c in targets}
    elif bad:
        work.notes.append("Bad channels were left as recorded: rebuilding needs a layout and some good channels.")
    good = np.setdiff1d(channels, [*dead, *bad] if len(bad) < len(channels) else dead)
    gaps = _fill_gaps(work, good, lost, method, fill_all) if len(good) else []
    if rebuilder and targets:
        rebuilder.replace(targets)
        work.faults = [fault for fault in work.faults if fault.channel not in targets]
    return bad, gaps


def run_steps(
    work: Work, names: list[str], bad: list[int], keep: list[int], method: str, fill_all: bool
) -> tuple[dict[int, Fault], list[Gaps]]:
    """Returns the faults of the channels that are bad throughout, and the kinds of gap. All else is in ``work``."""
    lost = lost_rows(work.data, work.envelope)
    as_recorded = np.ix_(np.flatnonzero(lost), np.array(keep, dtype=int))
    kept = work.data[as_recorded]
    work.data[lost] = np.nan
    for part in equal_blocks(len(work.data), whole_channels.BLOCK):
        work.states[part.core][np.isnan(work.data[part.core])] = State.MISSING

    muscles = np.array([not SLOW_BY_NATURE.search(name) for name in names])
    alike = sign_correlations(work.data, work.rate)
    dead = _treat_locally(work, alike, muscles)
    reasons = _without_hum_traces(work, alike, whole_channels.judge(work, dead | dict.fromkeys(bad, BY_HAND)))
    unusable = _treat_lasting(work, alike, reasons, muscles)
    found = _fill_and_rebuild(work, unusable, list(dead), keep, lost, method, fill_all)

    work.data[as_recorded] = np.where(np.isnan(kept), work.data[as_recorded], kept)
    work.states[as_recorded] *= np.isnan(kept)
    return found
