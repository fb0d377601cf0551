"""One look for all figures: a colour and a name for each method, and the plots that recur."""

from collections.abc import Callable
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from emgtensor.arrays import Array
from emgtensor.study.lookup import resolve
from emgtensor.study.tables import Lacking

# Okabe and Ito's colour-blind-safe palette, and two of Paul Tol's. In every study the paper's method is blue, ours is
# vermilion and trivial controls are grey.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
GREY, BLACK, INDIGO, WINE = "#8C8C8C", "#000000", "#332288", "#882255"
STYLES = {
    "nmf": ("NMF", ORANGE, "s"),
    "parafac": ("PARAFAC", GREEN, "^"),
    "cp_wopt": ("CP-WOPT", BLUE, "o"),
    "mean": ("Channel mean", GREY, "x"),
    "linear": ("Linear interpolation", BLACK, "+"),
    "masked_parafac": ("Masked PARAFAC (tensorly)", PURPLE, "v"),
    "masked_cp": ("masked_cp (ours)", SKY, "D"),
    "low_rank": ("low_rank (ours)", INDIGO, "d"),
    "ar": ("ar (ours)", VERMILION, "*"),
    "drawn": ("drawn (ours)", WINE, "P"),
    "interpolation": ("Interpolation (PRD)", BLUE, "o"),
    "rms": ("RMS", ORANGE, "s"),
    "nmi": ("NMI", GREEN, "^"),
    "auto": ("auto (ours)", VERMILION, "*"),
    "spline": ("Biharmonic spline", BLUE, "o"),
    "cubic": ("Triangular cubic", GREEN, "^"),
    "planar": ("Linear", ORANGE, "s"),
    "nearest": ("Nearest neighbour", GREY, "x"),
    "time": ("Time features", ORANGE, "s"),
    "frequency": ("Frequency features", GREEN, "^"),
    "tensor": ("Tensor features", BLUE, "o"),
    "tensor_published": ("Tensor features, published settings", BLUE, "o"),
    "tensor_log": ("The same on log magnitudes", SKY, "D"),
    "no_tucker": ("Without Tucker", PURPLE, "v"),
    "no_fisher": ("Without Fisher selection", GREY, "x"),
    "ours": ("make_classifier (ours)", VERMILION, "*"),
    "constrained": ("Constrained Tucker", BLUE, "o"),
    "constrained_hals": ("Constrained Tucker, HALS", SKY, "D"),
    "nmf_threshold": ("NMF with a threshold", WINE, "v"),
    "mean_activity": ("Mean activity", GREY, "x"),
    "find_shared": ("find_shared (ours)", VERMILION, "*"),
}
mpl.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 9.5,
        "figure.titlesize": 10.5,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "lines.linewidth": 1.3,
        "lines.markersize": 4.5,
        "savefig.dpi": 110,
        "text.parse_math": False,  # Names from users' files stay plain text.
    }
)


def label(method: str) -> str:
    return STYLES.get(method, (method,))[0]


def colour(method: str) -> str:
    return STYLES.get(method, (method, INDIGO))[1]


def style(method: str) -> dict[str, Any]:
    return {"label": label(method), "color": colour(method), "marker": STYLES.get(method, ("", "", "."))[2]}


def panels(rows: int, columns: int, height: float = 2.7, **options: Any) -> tuple[Figure, Any]:
    """A figure of the common width, and its axes as a rows x columns array."""
    figure = Figure(figsize=(9.5 if columns > 1 else 8, height * rows + 1), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def finish(figure: Figure, title: str, columns: int = 4) -> Figure:
    """Add the title, and one legend for all axes."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, names = axes.get_legend_handles_labels()
        entries |= dict(zip(names, handles, strict=True))
    if entries:
        figure.legend(
            list(entries.values()), list(entries), loc="outside lower center", ncols=min(columns, len(entries))
        )
    figure.suptitle(title, wrap=True)
    return figure


def log_scale(axes: Axes) -> None:
    """A logarithmic y axis with plain numbers. Call it after drawing."""
    axes.set_yscale("log")
    plain_numbers(axes.yaxis)


def plain_numbers(axis: Axis) -> None:
    """Ticks for a logarithmic axis, as many as its span has room for."""
    low, high = axis.get_view_interval()
    steps = (1,) if high > 300 * low else (1, 2, 5) if high > 4 * low else (1, 1.2, 1.5, 2, 3, 4, 5, 6, 7, 8, 9)
    axis.set_major_locator(LogLocator(subs=steps, numticks=12))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def curves(axes: Axes, table: pd.DataFrame, x: str, y: str, unit: str = "subject", by: str = "method") -> None:
    """For each method, the mean over units against ``x``, in a band from the lowest unit to the highest."""
    for method, rows in table.groupby(by, sort=False):
        values = rows.pivot_table(y, x, unit)
        axes.plot(values.index, values.mean(axis=1), **style(str(method)))
        axes.fill_between(
            values.index, values.min(axis=1), values.max(axis=1), color=colour(str(method)), alpha=0.12, lw=0
        )
    axes.set_xticks(np.unique(table[x]))


def confusion(axes: Axes, names: list[str], counts: Array) -> None:
    """Counts of true (rows) by predicted gestures, as shares of each row."""
    shares, digits = 100 * counts / counts.sum(axis=1, keepdims=True), int(len(names) < 7)
    image = axes.imshow(shares, cmap="Blues", vmin=0, vmax=100)
    axes.figure.colorbar(image, label="Share of the true gesture's windows (%)")
    for (row, column), share in np.ndenumerate(shares if len(names) < 20 else shares[:0]):
        axes.text(
            column, row, f"{share:.{digits}f}", ha="center", va="center", color="white" if share > 50 else "black"
        )
    axes.set(xlabel="Predicted gesture", ylabel="True gesture")
    axes.set_xticks(range(len(names)), [name[:30] for name in names], rotation=30, ha="right")
    axes.set_yticks(range(len(names)), [name[:30] for name in names])


def data_name(table: pd.DataFrame) -> str:
    """Such as ``3dc, 10 subjects``."""
    counts = table.groupby("data", sort=False)["subject"].nunique()
    return "; ".join(f"{data}, {number} subject{'s' * (number != 1)}" for data, number in counts.items())


def first_data(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of the first data set."""
    if table.empty:
        raise Lacking("this run has no such results")
    return table[table["data"] == table["data"].iloc[0]]


def draw(function: str, caption: str, **inputs: Any) -> Figure:
    """The figure that ``function`` draws, or a card that says why this run cannot show it."""
    drawer: Callable[..., Figure] = resolve(function)
    try:
        return drawer(**inputs)
    except Lacking as error:
        figure = Figure(figsize=(8, 1.5))
        figure.text(0.5, 0.5, f"{caption}\nNot drawn: {error}.", ha="center", va="center", wrap=True)
        return figure


def bars(axes: Axes, table: pd.DataFrame, x: str, y: str, by: str = "method", spread: str | None = None) -> None:
    """A group of bars for each value of ``x``, one for each method: the mean, with a ``spread`` column or every row."""
    groups, methods = table[x].unique().tolist(), table[by].unique().tolist()
    width = 0.8 / len(methods)
    for slot, method in enumerate(methods):
        rows = table[table[by] == method]
        places = rows[x].map(groups.index).to_numpy() + (slot - (len(methods) - 1) / 2) * width
        means = rows[y].groupby(places).mean()
        axes.bar(means.index, means, width * 0.92, color=colour(method), label=label(method))
        if spread:
            axes.errorbar(places, rows[y], rows[spread], ls="", color=BLACK, lw=0.7)
        else:
            axes.plot(places, rows[y], ".", color=BLACK, ms=2.5, alpha=0.6)
    axes.set_xticks(range(len(groups)), groups)
