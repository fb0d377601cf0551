"""The report of a repair: one self-contained page. ``before`` is the recording as read, samples x channels."""

from itertools import zip_longest
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from emgtensor.core.arrays import Array
from emgtensor.core.parallel import excerpt
from emgtensor.display import style
from emgtensor.display.page import as_data_url, render
from emgtensor.display.plots import heat_map
from emgtensor.tools.repair.records import faults_by_channel, summarise_repair
from emgtensor.tools.repair.result import UNTREATED, Fault, Repair, State

MOST_TRACES = 10  # Faults that are drawn before and after.
MOST_LISTED = 300  # Faults in the table.
SHORTEST_TRACE_SECONDS = 0.2
SHORTEST_TRACE_SAMPLES = 120
LONGEST_FAULT_SECONDS = 2  # Of a longer fault, a trace shows only a part.
SPARSE_CHANGES = 0.2  # With a smaller share of a trace changed, each changed sample gets a marker.
NARROWEST_BAR_DIVISOR = 400  # A bar on the time line spans at least the recording's length over this.
SEGMENT_SAMPLES = 4096
MOST_SEGMENTS = 32  # Enough to measure a channel's RMS.
COLOURS = {
    "dropout": style.BLUE,
    "burst": style.VERMILION,
    "motion artefact": style.GREEN,
    "clipping": style.PURPLE,
    "mains": style.ORANGE,
    "lost packets": style.SKY,
    "padding": style.GREY,
}


def _rms_about_mean(data: Array) -> Array:
    """Each channel's standard deviation, from evenly spread segments of a long recording; NaN if it has no sample."""
    values = np.ma.masked_invalid(excerpt(data, SEGMENT_SAMPLES, MOST_SEGMENTS).astype(float))
    return values.std(axis=0).filled(np.nan)


def _rms_figure(repair: Repair, before: Array) -> Figure:
    """Each channel's RMS before and after: a map of the grid, or bars if there is no layout."""
    layout = repair.recording.layout
    unit = repair.recording.units[0] or "file's units"
    rms = {"Before": _rms_about_mean(before), "After": _rms_about_mean(repair.recording.data)}
    figure, (row,) = style.panels(1, 2, height=3.2, sharey=True)
    for axes, (title, values) in zip(row, rms.items(), strict=True):
        if layout is not None:
            # Both maps are scaled to the repaired channels, so that a very noisy one does not wash out the rest.
            image = heat_map(axes, layout.grid, values, repair.bad, vmin=0, vmax=1.3 * np.nanmax(rms["After"]))
        else:
            colours = [style.VERMILION if channel in repair.bad else style.GREY for channel in range(len(values))]
            axes.bar(np.arange(len(values)) + 1, values, color=colours)
            axes.set(xlabel="Channel", ylabel=f"RMS ({unit})")
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set_title(title)
    if layout is not None:
        figure.colorbar(image, ax=row, label=f"RMS ({unit})", extend="max")
    return figure


def _draw_bars(axes: Axes, row: int, faults: list[Fault], repair: Repair) -> None:
    """Draw faults of one kind in a row of the time line. They are all treated, or all untreated and so hatched."""
    rate = repair.recording.rate
    duration = len(repair.states) / rate
    narrowest = duration / NARROWEST_BAR_DIVISOR
    # Each bar is its start and its width, in seconds.
    bars = [(fault.start / rate, max((fault.end - fault.start) / rate, narrowest)) for fault in faults]
    first = faults[0]
    is_untreated = first.treatment == UNTREATED
    if first in repair.bad.values():
        colour = style.WINE
        label = f"Bad throughout: {first.treatment}"
    else:
        colour = COLOURS.get(first.kind, style.INDIGO)  # Such as steady noise that is left as recorded.
        label = f"{first.kind.capitalize()}: {UNTREATED if is_untreated else 'treated'}"
    fill: dict[str, Any] = {"facecolor": "white", "hatch": "////"} if is_untreated else {"facecolor": colour}
    briefest_on_top = 2 - max(width for _, width in bars) / duration  # A z-order from 1 to 2.
    axes.broken_barh(bars, (row - 0.35, 0.7), edgecolor=colour, lw=0.5, label=label, zorder=briefest_on_top, **fill)


def _time_line_figure(repair: Repair) -> Figure:
    """A row for each channel that has a fault. Brief faults are widened until they can be seen, and lie on top."""
    faults_of = faults_by_channel(repair)
    duration = len(repair.states) / repair.recording.rate
    figure, ((axes,),) = style.panels(1, 1, height=0.3 + 0.2 * len(faults_of))
    figure.set_figwidth(9.5)
    for row, faults in enumerate(faults_of.values()):
        groups: dict[tuple[str, bool], list[Fault]] = {}
        for fault in faults:
            groups.setdefault((fault.kind, fault.treatment == UNTREATED), []).append(fault)
        for group in groups.values():
            _draw_bars(axes, row, group, repair)
    axes.set_yticks(range(len(faults_of)), ["All" if channel is None else str(channel + 1) for channel in faults_of])
    axes.set(xlim=(0, duration), ylim=(len(faults_of) - 0.5, -0.5), xlabel="Time (s)", ylabel="Channel")
    return style.finish(figure, "")


def _choose_examples(repair: Repair, before: Array) -> list[Fault]:
    """The faults to draw before and after: the longest of each kind, then the next longest, and so on.

    The last place is kept for the first filled gap of a good channel, given as a fault of one sample. ``before`` is the
    recording as read, with NaN in its gaps. A fault of all channels is shown on a good one.
    """
    by_kind: dict[str, list[Fault]] = {}
    for fault in sorted(repair.faults, key=lambda fault: fault.end - fault.start, reverse=True):
        if fault.kind != "padding":
            by_kind.setdefault(fault.kind, []).append(fault)
    in_turn = [fault for turn in zip_longest(*by_kind.values()) for fault in turn if fault is not None]
    good = [channel for channel in range(repair.states.shape[1]) if channel not in repair.bad] or [0]
    examples = [
        fault._replace(channel=good[0]) if fault.channel is None else fault for fault in in_turn[: MOST_TRACES - 1]
    ]
    for channel in good:
        filled = np.flatnonzero((repair.states[:, channel] == State.FILLED) & np.isnan(before[:, channel]))
        if len(filled):
            return [*examples, Fault(channel, filled[0], filled[0] + 1, "gaps", "filled")]
    return examples


def _rows_to_draw(fault: Fault, change: Array, rate: float) -> slice:
    """All of a brief fault with its surroundings; of a long one, the place where the repair's ``change`` is largest.

    ``change`` is the channel as repaired less as recorded, over the whole recording. Hum and clipping always count as
    long, as their detail shows only in a short trace.
    """
    length = max(round(SHORTEST_TRACE_SECONDS * rate), SHORTEST_TRACE_SAMPLES)
    fault_length = fault.end - fault.start
    if fault_length > LONGEST_FAULT_SECONDS * rate or fault.kind in ("mains", "clipping"):
        middle = fault.start + int(np.nan_to_num(np.abs(change[fault.start : fault.end])).argmax())
    else:
        middle = (fault.start + fault.end) // 2
        length = max(2 * fault_length, length)
    start = max(min(middle - length // 2, len(change) - length), 0)
    return slice(start, min(start + length, len(change)))


def _draw_traces(left: Axes, right: Axes, repair: Repair, before: Array, fault: Fault) -> None:
    """One fault as recorded on the left, and as repaired on the right, with the changed samples in colour.

    ``before`` is the recording as read, samples x channels. ``fault`` must name a channel.
    """
    channel = fault.channel or 0
    recording = repair.recording
    recorded = before[:, channel]
    repaired = recording.data[:, channel]
    change = repaired - recorded
    for other in repair.faults:  # The channel's other faults would draw the eye from this one.
        is_shorter = other.end - other.start < fault.end - fault.start
        if other.channel in (None, channel) and other.kind != fault.kind and is_shorter:
            change[other.start : other.end] = 0

    rows = _rows_to_draw(fault, change, recording.rate)
    seconds = np.arange(rows.start, rows.stop) / recording.rate
    is_changed = repair.states[rows, channel] != State.RECORDED
    changed_only = np.where(is_changed, repaired[rows], np.nan)
    marker = "." if is_changed.mean() < SPARSE_CHANGES else ""
    left.plot(seconds, recorded[rows], color=style.BLACK, lw=0.7, label="Recorded")
    right.plot(seconds, repaired[rows], color=style.BLACK, lw=0.7)
    right.plot(seconds, changed_only, color=style.VERMILION, lw=0.8, label="Changed", marker=marker)
    left.set_title(f"Channel {channel + 1} before: {fault.kind}", loc="left")
    right.set_title(f"After: {fault.treatment}", loc="left")
    left.set_ylabel(recording.units[channel])
    for axes in left, right:
        axes.set_xlim(seconds[0], seconds[-1])
        axes.ticklabel_format(axis="x", useOffset=False)


def _traces_figure(repair: Repair, before: Array, faults: list[Fault]) -> Figure:
    """A row of two panels for each of ``faults``."""
    figure, axes = style.panels(len(faults), 2, height=1.25)
    for (left, right), fault in zip(axes, faults, strict=True):
        _draw_traces(left, right, repair, before, fault)
    for panel in axes[-1]:
        panel.set_xlabel("Time (s)")
    return style.finish(figure, "")


def repair_page(repair: Repair, before: Array, source: str) -> str:
    """The page as HTML, with its figures embedded. ``source`` is the name of the repaired file."""
    examples = _choose_examples(repair, before)
    return render(
        "repair.html",
        source=source,
        recording=repair.recording,
        summary=summarise_repair(repair),
        most_listed=MOST_LISTED,
        rms_figure=as_data_url(_rms_figure(repair, before)),
        time_line_figure=as_data_url(_time_line_figure(repair)) if repair.faults else None,
        traces_figure=as_data_url(_traces_figure(repair, before, examples)) if examples else None,
    )
