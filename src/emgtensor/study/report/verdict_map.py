"""The map of the verdicts: claims down, and data sets across."""

from pathlib import Path
from textwrap import wrap
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from emgtensor.display import style
from emgtensor.study.names import data_label
from emgtensor.study.storage import Row, load
from emgtensor.study.tables import where
from emgtensor.study.verdicts.scale import NOT_REPRODUCED, PARTLY, REPRODUCED, UNTESTABLE, tally

COLOURS = {REPRODUCED: "#9fd0ee", PARTLY: "#fbe39a", NOT_REPRODUCED: "#f2a679", UNTESTABLE: "#e2e2e2"}
WORDS = {REPRODUCED: "yes", PARTLY: "partly", NOT_REPRODUCED: "no", UNTESTABLE: "n/a"}
NOTES = (
    "* Not firm: it changes with the data set, with how we read the methods, or without one subject.\n"
    "Paper's numbers: our criterion on the paper's own tables, as a check that does not count. Blank: does not apply.\n"
    "RME: relative mean error. NMI: normalised mutual information. VAF: variance accounted for."
)
GAP = 0.12  # Between rows, whose height is 1 for a claim of one line.
PAPERS_OWN = "Paper's numbers"
LETTERS, COLUMNS = 80, 4  # In a line of a claim; and the most that a study's grid has room for, beside its verdicts.


class Cell(NamedTuple):
    """``firm`` is False where a faithful reading, or leaving out one subject, changes the outcome."""

    verdict: str
    firm: bool = True

    @property
    def word(self) -> str:
        return WORDS[self.verdict] + "*" * (not self.firm)


class Line(NamedTuple):
    id: str
    claim: str
    cells: list[Cell | None]
    overall: Cell


class Grid(NamedTuple):
    columns: list[str]
    lines: list[Line]


def _cell(outcomes: pd.DataFrame) -> Cell | None:
    """From one claim's outcomes on one data set."""
    if outcomes.empty:
        return None
    default = where(outcomes, reading="default").iloc[0]
    agreed = (where(outcomes, kind="faithful")["verdict"] == default["verdict"]).all()
    return Cell(
        default["verdict"], bool(default["verdict"] == UNTESTABLE or (agreed and pd.isna(default["turns_without"])))
    )


def grid_of(claims: pd.DataFrame, outcomes: pd.DataFrame) -> Grid:
    """Of one study's claims. The first column is the criterion's outcome on the numbers that the paper prints."""
    outcomes = where(outcomes, id=claims["id"].tolist())
    datasets, lines = outcomes["data"].dropna().unique().tolist(), []
    for claim in claims.fillna("").to_dict("records"):
        printed = Cell(claim["on_published"]) if claim["on_published"] else None
        cells = [printed, *(_cell(where(outcomes, id=claim["id"], data=data)) for data in datasets)]
        lines.append(Line(claim["id"], claim["claim"], cells, Cell(claim["verdict"], claim["firm"] != "no")))
    return Grid([PAPERS_OWN, *map(data_label, datasets)], lines)


def _heights(grid: Grid) -> list[float]:
    """Of each claim's row, which grows with its lines of text."""
    return [0.2 + 0.8 * len(wrap(line.claim, LETTERS)) for line in grid.lines]


def _draw(axes: Axes, grid: Grid, title: str) -> None:
    last = max(COLUMNS, len(grid.columns)) + 0.15
    heights = np.array(_heights(grid))
    middles = heights.cumsum() - heights / 2
    for line, middle, height in zip(grid.lines, middles, heights - GAP, strict=True):
        axes.text(-0.7, middle, line.id.rpartition("-")[2], ha="center", va="center")
        for column, cell in [*enumerate(line.cells), (last, line.overall)]:
            if cell:
                corner = (column - 0.48, middle - height / 2)
                axes.add_patch(Rectangle(corner, 0.96, height, color=COLOURS[cell.verdict], lw=0))
                axes.text(
                    column, middle, cell.word, ha="center", va="center", weight="bold" if column == last else None
                )
    axes.set_yticks(middles, ["\n".join(wrap(line.claim, LETTERS)) for line in grid.lines])
    axes.set_xticks(
        [*range(len(grid.columns)), last], [name.replace(" ", "\n", 1) for name in (*grid.columns, "Verdict")]
    )
    axes.set(xlim=(-0.85, last + 0.5), ylim=(heights.sum(), 0), frame_on=False)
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


def figure(claims: Path, contents: dict[str, Row]) -> Figure:
    judged, outcomes = load(claims), load(claims.with_name("verdicts.csv"))
    grids = {own["title"]: grid_of(where(judged, study=study), outcomes) for study, own in contents.items()}
    heights = [sum(_heights(grid)) for grid in grids.values()]
    drawn, axes = style.panels(len(grids), 1, height_ratios=heights)
    drawn.set_size_inches(9.5, 0.185 * sum(heights) + 0.5 * len(grids) + 1.2)
    for panel, (title, grid) in zip(axes[:, 0], grids.items(), strict=True):
        _draw(panel, grid, title)
    key = [Patch(color=colour, label=verdict.capitalize()) for verdict, colour in COLOURS.items()]
    drawn.legend(handles=key, loc="outside lower center", ncols=len(key), title=NOTES, title_fontsize="small")
    simulated = ", partly on simulated recordings: no findings" * rests_on_simulation(judged)
    drawn.suptitle(f"{len(judged)} claims: {tally(judged['verdict'])}{simulated}")
    return drawn


def rests_on_simulation(claims: pd.DataFrame) -> bool:
    return bool(((claims["evidence"] == "simulated") & (claims["verdict"] != UNTESTABLE)).any())
