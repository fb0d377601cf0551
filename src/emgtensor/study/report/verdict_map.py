"""The cells of the verdict map, with claims down and data sets across. The report and a figure script both show it."""

from typing import NamedTuple

import pandas as pd

from emgtensor.study.names import data_label
from emgtensor.study.tables import where
from emgtensor.study.verdicts.outcomes import in_current_format, moves_the_verdict
from emgtensor.study.verdicts.scale import (
    BY_CONSTRUCTION,
    CENTRAL,
    INCONCLUSIVE,
    NOT_REPRODUCED,
    PARTLY,
    REPRODUCED,
    UNTESTABLE,
)

WORDS = {REPRODUCED: "yes", PARTLY: "partly", NOT_REPRODUCED: "no", INCONCLUSIVE: "unclear", UNTESTABLE: "untestable"}
PUBLISHED_COLUMN = "Paper's numbers"


class Cell(NamedTuple):
    """``firm`` is False where a faithful reading, or leaving out one person, changes the outcome."""

    verdict: str
    firm: bool = True

    @property
    def word(self) -> str:
        """The verdict in short, with a star if it is not firm."""
        word = WORDS[self.verdict]
        return word if self.firm else f"{word}*"


class Line(NamedTuple):
    """One claim: its outcome in each column, or None where it does not apply, and its overall verdict.

    ``control_passes`` is ``yes``, ``no`` or empty, as in claims.csv.
    """

    id: str
    claim: str
    cells: list[Cell | None]
    overall: Cell
    role: str
    control_passes: str

    @property
    def number(self) -> str:
        return self.id.rpartition("-")[2]

    @property
    def is_central(self) -> bool:
        return self.role == CENTRAL


class Grid(NamedTuple):
    """One study: the headings of its columns, and a line for each claim."""

    columns: list[str]
    lines: list[Line]


def _cell(outcomes: pd.DataFrame) -> Cell | None:
    """From one claim's outcomes on one data set, under every reading."""
    if outcomes.empty:
        return None
    default = where(outcomes, reading="default").iloc[0]
    verdict = default["verdict"]
    if verdict in (UNTESTABLE, INCONCLUSIVE):
        return Cell(verdict)
    readings_agree = all(row["verdict"] == verdict for row in outcomes.to_dict("records") if moves_the_verdict(row))
    holds_without_any_subject = pd.isna(default["turns_without"])
    return Cell(verdict, firm=bool(readings_agree and holds_without_any_subject))


def grid_of(claims: pd.DataFrame, outcomes: pd.DataFrame) -> Grid:
    """Of one study's claims. The first column is the criterion's outcome on the numbers that the paper prints.

    Claims that are true by construction are left out.
    """
    claims, outcomes = in_current_format(claims, outcomes)
    claims = claims[claims["role"] != BY_CONSTRUCTION]
    outcomes = where(outcomes, id=claims["id"].tolist())
    datasets = outcomes["data"].dropna().unique().tolist()
    lines = []
    for claim in claims.astype(object).fillna("").to_dict("records"):
        on_published = Cell(claim["on_published"]) if claim["on_published"] else None
        on_datasets = [_cell(where(outcomes, id=claim["id"], data=data)) for data in datasets]
        overall = Cell(claim["verdict"], firm=claim["firm"] != "no")
        cells = [on_published, *on_datasets]
        lines.append(Line(claim["id"], claim["claim"], cells, overall, claim["role"], claim["control_passes"]))
    return Grid([PUBLISHED_COLUMN, *map(data_label, datasets)], lines)


def rests_on_simulation(claims: pd.DataFrame) -> bool:
    """Whether any claim was judged on simulated recordings."""
    return bool(((claims["evidence"] == "simulated") & (claims["verdict"] != UNTESTABLE)).any())
