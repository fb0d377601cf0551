"""The verdict map: every claim's outcome on every data set.

Tables: claims.csv (each claim's verdict) and verdicts.csv (its outcome on each data set under each reading), both at
the top of the run's folder.
"""

from textwrap import wrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from emgtensor.display import style
from emgtensor.study.report.verdict_map import Grid, grid_of, rests_on_simulation
from emgtensor.study.verdicts.scale import (
    INCONCLUSIVE,
    NOT_REPRODUCED,
    PARTLY,
    REPRODUCED,
    UNTESTABLE,
    counted_verdicts,
    tally,
)

TITLES = {
    "completion": "Completion of missing samples",
    "channels": "Bad channels in high-density grids",
    "gestures": "Gestures from Tucker features",
    "synergies": "Muscle synergies",
}
COLOURS = {
    REPRODUCED: "#9fd0ee",
    PARTLY: "#fbe39a",
    NOT_REPRODUCED: "#f2a679",
    INCONCLUSIVE: "#ddd3ee",
    UNTESTABLE: "#e2e2e2",
}
NOTES = (
    "Bold: central claim. * Not firm: it changes with the data set, with a faithful reading, or without one person.\n"
    "Control passes: the criterion holds as well with a trivial control in the method's place. Blank: does not apply.\n"
    "Paper's numbers: our criterion on the paper's own tables, as a check that does not count.\n"
    "RME: relative mean error. NMI: normalised mutual information. VAF: variance accounted for."
)
ROW_GAP = 0.12  # Between rows, whose height is 1 for a claim of one line.
CELL_WIDTH = 0.96  # Of the distance between columns.
WIDTH = 11  # Inches.
LINE_LENGTH = 72  # Characters in a line of a claim.
LEAST_COLUMNS = 5  # Every study has room for this many, so that their verdicts line up.


def row_heights(grid: Grid) -> list[float]:
    """Of each claim's row, which grows with its lines of text."""
    return [0.2 + 0.8 * len(wrap(line.claim, LINE_LENGTH)) for line in grid.lines]


def draw_study(axes: Axes, grid: Grid, title: str) -> None:
    """One study's claims as rows of coloured cells, with the overall verdict on the right."""
    verdict_column = max(LEAST_COLUMNS, len(grid.columns)) + 0.15
    control_column = verdict_column + 1
    heights = np.array(row_heights(grid))
    middles = heights.cumsum() - heights / 2
    for line, middle, height in zip(grid.lines, middles, heights - ROW_GAP, strict=True):
        axes.text(-0.7, middle, line.number, ha="center", va="center")
        axes.text(control_column, middle, line.control_passes, ha="center", va="center")
        for column, cell in [*enumerate(line.cells), (verdict_column, line.overall)]:
            if cell:
                corner = (column - CELL_WIDTH / 2, middle - height / 2)
                axes.add_patch(Rectangle(corner, CELL_WIDTH, height, color=COLOURS[cell.verdict], lw=0))
                weight = "bold" if column == verdict_column else None
                axes.text(column, middle, cell.word, ha="center", va="center", weight=weight, size=8)
    headings = [name.replace(" ", "\n", 1) for name in (*grid.columns, "Verdict", "Control passes")]
    axes.set_yticks(middles, ["\n".join(wrap(line.claim, LINE_LENGTH)) for line in grid.lines])
    axes.set_xticks([*range(len(grid.columns)), verdict_column, control_column], headings, size=8)
    for label, line in zip(axes.get_yticklabels(), grid.lines, strict=True):
        label.set_fontweight("bold" if line.is_central else "normal")
    axes.set(xlim=(-0.85, control_column + 0.5), ylim=(heights.sum(), 0), frame_on=False)
    axes.tick_params(length=0, top=False, labeltop=True, labelbottom=False)
    axes.annotate(
        title,
        (0, 1),
        (-6, 6),
        xycoords="axes fraction",
        textcoords="offset points",
        ha="right",
        weight="bold",
        size=10.5,
    )


def draw(claims: pd.DataFrame, verdicts: pd.DataFrame) -> Figure:
    grids = {TITLES[str(study)]: grid_of(rows, verdicts) for study, rows in claims.groupby("study", sort=False)}
    heights = [sum(row_heights(grid)) for grid in grids.values()]
    figure, axes = style.panels(len(grids), 1, height_ratios=heights)
    figure.set_size_inches(WIDTH, 0.185 * sum(heights) + 0.5 * len(grids) + 1.4)
    for panel, (title, grid) in zip(axes[:, 0], grids.items(), strict=True):
        draw_study(panel, grid, title)
    key = [Patch(color=colour, label=verdict.capitalize()) for verdict, colour in COLOURS.items()]
    figure.legend(handles=key, loc="outside lower center", ncols=len(key), title=NOTES, title_fontsize="small")
    counted = counted_verdicts(claims.to_dict("records"))
    title = f"{len(counted)} claims: {tally(counted)}"
    if rests_on_simulation(claims):
        title += "\nPartly on simulated recordings: no findings"
    figure.suptitle(title)
    return figure
