"""The plots that recur in the figure scripts of several studies. Each study's own are in its ``panels.py``."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from emgtensor.display import style
from emgtensor.study.names import DASHED, data_label, method_style

DODGE = 0.012  # Of the x axis: how far each method's points are set aside, so that none hides another.
GROUP_WIDTH = 0.8  # Of the distance between groups of bars.
BAR_FILL = 0.92  # Of a bar's slot in its group.


def line_style(method: object) -> dict[str, Any]:
    """A method's label, colour and marker, as keywords of ``Axes.plot``."""
    label, colour, marker = method_style(method)
    return {"label": label, "color": colour, "marker": marker}


def counted(count: int, noun: str) -> str:
    """Such as ``1 subject`` or ``10 subjects``."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def data_and_subjects(table: pd.DataFrame) -> str:
    """Such as ``3DC armband, 10 subjects``, for each data set of a table."""
    counts = table.groupby("data", sort=False)["subject"].nunique()
    return "; ".join(f"{data_label(data)}, {counted(count, 'subject')}" for data, count in counts.items())


def one_subject(labels: Any) -> str:
    """Such as ``3DC armband, subject 2``, from a table's row or an example's arrays."""
    return f"{data_label(labels['data'])}, subject {labels['subject']}"


def dodges(count: int, span: float) -> list[float]:
    """Shifts along an x axis of length ``span`` for ``count`` curves, centred on zero."""
    return ((np.arange(count) - (count - 1) / 2) * DODGE * span).tolist()


def curves(axes: Axes, table: pd.DataFrame, x: str, y: str, unit: str = "subject", average: str = "mean") -> None:
    """For each method, the average over units against ``x``, with a whisker from the lowest unit to the highest.

    ``x``, ``y`` and ``unit`` name columns. A unit is a replicate, such as a subject, and its rows at one ``x`` are
    averaged first. ``average`` is a pandas aggregation, such as ``median``.
    """
    methods = table.groupby("method", sort=False)
    ticks = np.unique(table[x])
    shifts = dodges(len(methods), np.ptp(ticks) or 1)
    for (method, rows), shift in zip(methods, shifts, strict=True):
        by_unit = rows.pivot_table(y, x, unit)
        positions = by_unit.index + shift
        colour = method_style(method).colour
        axes.vlines(positions, by_unit.min(axis=1), by_unit.max(axis=1), color=colour, lw=0.8, alpha=0.6)
        axes.plot(positions, by_unit.agg(average, axis=1), ls="--" if method in DASHED else "-", **line_style(method))
    axes.set_xticks(ticks)


def bar_positions(groups: Any, slot: Any, slots: int) -> Any:
    """The centres of bars, from the numbers of their groups and their slot among the ``slots`` of a group.

    Groups stand at x = 0, 1, and so on, and slots count from 0 at the left. Both may be arrays.
    """
    return groups + (slot - (slots - 1) / 2) * GROUP_WIDTH / slots


def bar_width(slots: int) -> float:
    """The width of a bar, where groups of ``slots`` bars stand 1 apart on the x axis."""
    return BAR_FILL * GROUP_WIDTH / slots


def _write_in_bars(axes: Axes, heights: pd.Series, number_format: str) -> None:
    """Write each bar's height at its foot. ``heights`` is indexed by the bars' x positions."""
    for position, height in heights.items():
        text = format(height, number_format)
        axes.annotate(
            text, (position, 0), (0, 4), textcoords="offset points", ha="center", color="white", weight="bold"
        )


def bars(axes: Axes, table: pd.DataFrame, x: str, y: str, spread: str | None = None, number_format: str = "") -> None:
    """Draw bars of the mean of column ``y``, from zero: a group for each value of ``x``, and a bar for each method.

    ``spread`` names a column with the half-lengths of error bars. Without it, each row is a dot, unless every bar has
    only one. With a ``number_format``, each mean is written into the foot of its bar.
    """
    groups = table[x].unique().tolist()
    methods = table["method"].unique().tolist()
    for slot, method in enumerate(methods):
        rows = table[table["method"] == method]
        positions = bar_positions(rows[x].map(groups.index), slot, len(methods)).to_numpy()
        means = rows[y].groupby(positions).mean()
        label, colour, _ = method_style(method)
        axes.bar(means.index, means, bar_width(len(methods)), color=colour, label=label)
        if spread:
            axes.errorbar(positions, rows[y], rows[spread], ls="", color=style.BLACK, lw=0.7)
        elif len(rows) > len(means):
            axes.plot(positions, rows[y], ".", color=style.BLACK, ms=2.5, alpha=0.6)
        if number_format:
            _write_in_bars(axes, means, number_format)
    axes.set_xticks(range(len(groups)), groups)
    axes.set_ylim(bottom=0)


def dots(axes: Axes, table: pd.DataFrame, row: str, x: str, order: list[str]) -> None:
    """A line for each value of ``row``: a small dot for each subject, and the method's marker at their mean.

    ``row`` and ``x`` name columns, and ``order`` lists the values of ``row`` from the top down. Each line must have one
    method, and a row of the table for each subject. The mean is also written at the right.
    """
    for name, rows in table.groupby(row, sort=False):
        position = order.index(str(name))
        _, colour, marker = method_style(rows["method"].iloc[0])
        mean = rows[x].mean()
        axes.plot(rows[x], np.full(len(rows), position), ".", color=colour, ms=4, alpha=0.4)
        axes.plot(mean, position, ms=8, color=colour, marker=marker)
        axes.annotate(
            f"{mean:.1f}",
            (1, position),
            (4, 0),
            xycoords=("axes fraction", "data"),
            textcoords="offset points",
            va="center",
        )
    axes.set_yticks(range(len(order)), order)
    axes.set_ylim(len(order) - 0.5, -0.5)
    axes.grid(axis="y", color="0.93")
