"""The report of a repair: one self-contained page."""

from itertools import zip_longest

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from emgtensor.core.arrays import Array
from emgtensor.core.parallel import excerpt
from emgtensor.display import style
from emgtensor.display.page import as_data_url, render
from emgtensor.display.plots import heat_map
from emgtensor.tools.repair.records import by_channel, summarise_repair
from emgtensor.tools.repair.result import LEFT, Fault, Repair, State

TRACES, LISTED = 10, 300  # Faults that are drawn, and that are listed.
SHOWN_SECONDS, SHOWN_SAMPLES, LONGEST_SECONDS = 0.2, 120, 2
PIECE, PIECES = 4096, 32  # Enough to measure a channel's RMS.
COLOURS = {
    "dropout": style.BLUE,
    "burst": style.VERMILION,
    "motion artefact": style.GREEN,
    "clipping": style.PURPLE,
    "mains": style.ORANGE,
    "lost packets": style.SKY,
    "padding": style.GREY,
}


def _spread(data: Array) -> Array:
    return np.ma.masked_invalid(excerpt(data, PIECE, PIECES).astype(float)).std(axis=0).filled(np.nan)


def _levels(repair: Repair, before: Array) -> Figure:
    layout, unit = repair.recording.layout, repair.recording.units[0] or "file's units"
    spreads = _spread(before), _spread(repair.recording.data)
    figure, (row,) = style.panels(1, 2, height=3.2, sharey=True)
    for axes, values, title in zip(row, spreads, ("Before", "After"), strict=True):
        if layout is not None:
            image = heat_map(axes, layout.grid, values, repair.bad, vmin=0, vmax=1.3 * np.nanmax(spreads[1]))
        else:
            colours = [style.VERMILION if c in repair.bad else style.GREY for c in range(len(values))]
            axes.bar(np.arange(len(values)) + 1, values, color=colours)
            axes.set(xlabel="Channel", ylabel=f"RMS ({unit})")
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set_title(title)
    if layout is not None:
        figure.colorbar(image, ax=row, label=f"RMS ({unit})", extend="max")
    return figure


def time_line(repair: Repair) -> Figure:
    """A row for each channel that has a fault. Brief faults are widened until they can be seen, and lie on top."""
    faults, rate = by_channel(repair), repair.recording.rate
    seconds = len(repair.states) / rate
    figure, ((axes,),) = style.panels(1, 1, height=0.3 + 0.2 * len(faults))
    figure.set_figwidth(9.5)
    for row, own in enumerate(faults.values()):
        for kind, left in dict.fromkeys((fault.kind, fault.treatment == LEFT) for fault in own):
            alike = [fault for fault in own if (fault.kind, fault.treatment == LEFT) == (kind, left)]
            bars = [(fault.start / rate, max((fault.end - fault.start) / rate, seconds / 400)) for fault in alike]
            lasting = alike[0] in repair.bad.values()
            colour = style.WINE if lasting else COLOURS[kind]
            label = (
                f"{'Bad throughout' if lasting else kind.capitalize()}: "
                f"{alike[0].treatment if left or lasting else 'treated'}"
            )
            look = {"facecolor": "white", "hatch": "////"} if left else {"facecolor": colour}
            order = 2 - max(width for _, width in bars) / seconds
            axes.broken_barh(bars, (row - 0.35, 0.7), edgecolor=colour, lw=0.5, label=label, zorder=order, **look)
    axes.set_yticks(range(len(faults)), ["All" if channel is None else str(channel + 1) for channel in faults])
    axes.set(xlim=(0, seconds), ylim=(len(faults) - 0.5, -0.5), xlabel="Time (s)", ylabel="Channel")
    return style.finish(figure, "")


def _examples(repair: Repair, before: Array) -> list[Fault]:
    """The longest faults of each kind in turn, and a filled gap."""
    kinds: dict[str, list[Fault]] = {}
    for fault in sorted(repair.faults, key=lambda fault: fault.start - fault.end):
        if fault.kind != "padding":
            kinds.setdefault(fault.kind, []).append(fault)
    chosen = [fault for turn in zip_longest(*kinds.values()) for fault in turn if fault][: TRACES - 1]
    good = [channel for channel in range(repair.states.shape[1]) if channel not in repair.bad] or [0]
    chosen = [fault._replace(channel=good[0]) if fault.channel is None else fault for fault in chosen]
    for channel in good:
        if len(filled := np.flatnonzero((repair.states[:, channel] == State.FILLED) & np.isnan(before[:, channel]))):
            return [*chosen, Fault(channel, filled[0], filled[0] + 1, "gaps", "filled")]
    return chosen


def _rows(fault: Fault, change: Array, rate: float) -> slice:
    """All of a brief fault; of a long one, the place where the repair changed most."""
    length, middle = 2 * (fault.end - fault.start), (fault.start + fault.end) // 2
    if length > 2 * LONGEST_SECONDS * rate or fault.kind in ("mains", "clipping"):
        length, middle = 0, fault.start + int(np.nan_to_num(np.abs(change[fault.start : fault.end])).argmax())
    length = max(length, round(SHOWN_SECONDS * rate), SHOWN_SAMPLES)
    start = max(min(middle - length // 2, len(change) - length), 0)
    return slice(start, min(start + length, len(change)))


def _trace(left: Axes, right: Axes, repair: Repair, before: Array, fault: Fault) -> None:
    channel, recording = fault.channel or 0, repair.recording
    old, new, states = before[:, channel], recording.data[:, channel], repair.states[:, channel]
    change = new - old
    for other in repair.faults:  # The channel's other faults would draw the eye from this one.
        if (
            other.channel in (None, channel)
            and other.kind != fault.kind
            and other.end - other.start < fault.end - fault.start
        ):
            change[other.start : other.end] = 0
    rows = _rows(fault, change, recording.rate)
    seconds, changed = np.arange(rows.start, rows.stop) / recording.rate, states[rows] != State.RECORDED
    left.plot(seconds, old[rows], color=style.BLACK, lw=0.7, label="Recorded")
    right.plot(seconds, new[rows], color=style.BLACK, lw=0.7)
    marker = "." if changed.mean() < 0.2 else ""
    right.plot(
        seconds, np.where(changed, new[rows], np.nan), color=style.VERMILION, lw=0.8, label="Changed", marker=marker
    )
    left.set_title(f"Channel {channel + 1} before: {fault.kind}", loc="left")
    right.set_title(f"After: {fault.treatment}", loc="left")
    left.set_ylabel(recording.units[channel])
    for axes in left, right:
        axes.set_xlim(seconds[0], seconds[-1])
        axes.ticklabel_format(axis="x", useOffset=False)


def traces(repair: Repair, before: Array, faults: list[Fault]) -> Figure:
    figure, axes = style.panels(len(faults), 2, height=1.25)
    for (left, right), fault in zip(axes, faults, strict=True):
        _trace(left, right, repair, before, fault)
    for panel in axes[-1]:
        panel.set_xlabel("Time (s)")
    return style.finish(figure, "")


def repair_page(repair: Repair, before: Array, source: str) -> str:
    examples = _examples(repair, before)
    return render(
        "repair.html",
        source=source,
        recording=repair.recording,
        summary=summarise_repair(repair),
        listed=LISTED,
        levels=as_data_url(_levels(repair, before)),
        time_line=as_data_url(time_line(repair)) if repair.faults else None,
        traces=as_data_url(traces(repair, before, examples)) if examples else None,
    )
