"""The plots that recur in the studies' figures."""

from collections.abc import Callable
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from emgtensor.core.arrays import Arrays
from emgtensor.display.style import BLACK
from emgtensor.study.names import DASHED, data_label, method_style
from emgtensor.study.tables import MissingResults, Tables, where

DODGE = 0.012  # Of the x axis: how far each method's points are set aside, so that none hides another.
GROUP = 0.8  # The width that a group of bars takes, of the distance between groups.


def style(method: object) -> dict[str, Any]:
    label, colour, marker = method_style(method)
    return {"label": label, "color": colour, "marker": marker}


def dodges(count: int, span: float) -> list[float]:
    return ((np.arange(count) - (count - 1) / 2) * DODGE * span).tolist()


def curves(axes: Axes, table: pd.DataFrame, x: str, y: str, unit: str = "subject", average: str = "mean") -> None:
    """For each method, the average over units against ``x``, with a whisker from the lowest unit to the highest."""
    groups, ticks = table.groupby("method", sort=False), np.unique(table[x])
    for (method, rows), aside in zip(groups, dodges(len(groups), np.ptp(ticks) or 1), strict=True):
        values = rows.pivot_table(y, x, unit)
        at = values.index + aside
        axes.vlines(at, values.min(axis=1), values.max(axis=1), color=method_style(method).colour, lw=0.8, alpha=0.6)
        axes.plot(at, values.agg(average, axis=1), ls="--" if method in DASHED else "-", **style(method))
    axes.set_xticks(ticks)


def data_name(table: pd.DataFrame) -> str:
    """Such as ``3DC armband, 10 subjects``."""
    counts = table.groupby("data", sort=False)["subject"].nunique()
    return "; ".join(f"{data_label(data)}, {number} subject{'s' * (number != 1)}" for data, number in counts.items())


def draw(
    drawer: Callable[[Tables, list[Arrays]], Figure],
    title: str,
    data: str | None,
    tables: Tables,
    examples: list[Arrays],
) -> Figure:
    """The figure that ``drawer`` draws, or a card that says why this run cannot show it.

    With ``data``, it is of that data set alone.
    """
    if data:
        tables = {name: where(table, data=data) for name, table in tables.items()}
    try:
        return drawer(tables, examples)
    except MissingResults as error:
        figure, why = Figure(figsize=(8, 1.5)), fill(f"Not drawn: {error}.", 110)
        figure.text(0.5, 0.5, f"{title}\n{why}", ha="center", va="center")
        return figure


def bar_places(groups: Any, slot: Any, slots: int) -> Any:
    return groups + (slot - (slots - 1) / 2) * GROUP / slots


def bars(axes: Axes, table: pd.DataFrame, x: str, y: str, spread: str | None = None, values: str = "") -> None:
    """From zero, a group for each value of ``x`` and a bar for each method: the mean, with ``spread`` or every row.

    ``values`` is a format in which to write each mean into the foot of its bar.
    """
    groups, methods = table[x].unique().tolist(), table["method"].unique().tolist()
    for slot, method in enumerate(methods):
        rows = table[table["method"] == method]
        places = bar_places(rows[x].map(groups.index), slot, len(methods)).to_numpy()
        means, (label, colour, _) = rows[y].groupby(places).mean(), method_style(method)
        axes.bar(means.index, means, 0.92 * GROUP / len(methods), color=colour, label=label)
        if spread:
            axes.errorbar(places, rows[y], rows[spread], ls="", color=BLACK, lw=0.7)
        elif len(rows) > len(means):
            axes.plot(places, rows[y], ".", color=BLACK, ms=2.5, alpha=0.6)
        for place, mean in means.items() if values else []:
            axes.annotate(
                format(mean, values),
                (place, 0),
                (0, 4),
                textcoords="offset points",
                ha="center",
                color="white",
                weight="bold",
            )
    axes.set_xticks(range(len(groups)), groups)
    axes.set_ylim(bottom=0)


def dots(axes: Axes, table: pd.DataFrame, row: str, x: str, order: list[str]) -> None:
    """A line for each value of ``row``: a small dot for each subject, and the method's marker at their mean."""
    for name, rows in table.groupby(row, sort=False):
        place, own = order.index(str(name)), style(rows["method"].iloc[0])
        axes.plot(rows[x], np.full(len(rows), place), ".", color=own["color"], ms=4, alpha=0.4)
        axes.plot(rows[x].mean(), place, ms=8, color=own["color"], marker=own["marker"])
        axes.annotate(
            f"{rows[x].mean():.1f}",
            (1, place),
            (4, 0),
            xycoords=("axes fraction", "data"),
            textcoords="offset points",
            va="center",
        )
    axes.set_yticks(range(len(order)), order)
    axes.set_ylim(len(order) - 0.5, -0.5)
    axes.grid(axis="y", color="0.93")
