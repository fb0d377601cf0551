"""One look for all figures: colours, type, panels and axes."""

from textwrap import fill
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

# Okabe and Ito's colour-blind-safe palette.
BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
ORANGE = "#E69F00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
BLACK = "#000000"
# Two of Paul Tol's colours, and one for controls.
INDIGO = "#332288"
WINE = "#882255"
GREY = "#8C8C8C"

WIDE = 9.5  # Inches: the width of a figure with several columns of panels.
NARROW = 8  # Inches: that of a figure with one.
TITLE_CHARACTERS_PER_INCH = 12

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


def panels(rows: int, columns: int, height: float = 2.7, **options: Any) -> tuple[Figure, Any]:
    """A figure of the common width, and its axes as a rows x columns array.

    ``height`` is that of a row, in inches; one more inch holds the title and legend. ``options`` go to ``subplots``.
    """
    width = WIDE if columns > 1 else NARROW
    figure = Figure(figsize=(width, height * rows + 1), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def finish(figure: Figure, title: str, columns: int = 4) -> Figure:
    """Add the title, and one legend for all axes, in at most ``columns`` columns."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, names = axes.get_legend_handles_labels()
        entries |= dict(zip(names, handles, strict=True))
    if entries:
        figure.legend(
            list(entries.values()), list(entries), loc="outside lower center", ncols=min(columns, len(entries))
        )
    line_length = round(TITLE_CHARACTERS_PER_INCH * figure.get_figwidth())
    figure.suptitle(fill(title, line_length))  # wrap=True would parse $ as maths.
    return figure


def log_scale(axes: Axes) -> None:
    """A logarithmic y axis with plain numbers. Call it after drawing."""
    axes.set_yscale("log")
    plain_numbers(axes.yaxis)


def plain_numbers(axis: Axis) -> None:
    """Ticks for a logarithmic axis, as many as its span has room for."""
    low, high = axis.get_view_interval()
    steps: tuple[float, ...]  # Within each decade.
    # Over 2.5 decades or so, only the powers of ten fit.
    if high > 300 * low:
        steps = (1,)
    elif high > 4 * low:
        steps = (1, 2, 5)
    else:
        steps = (1, 1.2, 1.5, 2, 3, 4, 5, 6, 7, 8, 9)
    axis.set_major_locator(LogLocator(subs=steps, numticks=12))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())
