"""The cells of the verdict map, with claims down and data sets across. The report and a figure script both show it."""

from typing import NamedTuple

import pandas as pd

from emgtensor.study.names import data_label
from emgtensor.study.tables import where
from emgtensor.study.verdicts.scale import NOT_REPRODUCED, PARTLY, REPRODUCED, UNTESTABLE

WORDS = {REPRODUCED: "yes", PARTLY: "partly", NOT_REPRODUCED: "no", UNTESTABLE: "n/a"}
PUBLISHED_COLUMN = "Paper's numbers"


class Cell(NamedTuple):
    """``firm`` is False where a faithful reading, or leaving out one subject, changes the outcome."""

    verdict: str
    firm: bool = True

    @property
    def word(self) -> str:
        """The verdict in short, with a star if it is not firm."""
        word = WORDS[self.verdict]
        return word if self.firm else f"{word}*"


class Line(NamedTuple):
    """One claim: its outcome in each column, or None where it does not apply, and its overall verdict."""

    id: str
    claim: str
    cells: list[Cell | None]
    overall: Cell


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
    if verdict == UNTESTABLE:
        return Cell(verdict)
    readings_agree = (where(outcomes, kind="faithful")["verdict"] == verdict).all()
    holds_without_any_subject = pd.isna(default["turns_without"])
    return Cell(verdict, firm=bool(readings_agree and holds_without_any_subject))


def grid_of(claims: pd.DataFrame, outcomes: pd.DataFrame) -> Grid:
    """Of one study's claims. The first column is the criterion's outcome on the numbers that the paper prints."""
    outcomes = where(outcomes, id=claims["id"].tolist())
    datasets = outcomes["data"].dropna().unique().tolist()
    lines = []
    for claim in claims.fillna("").to_dict("records"):
        on_published = Cell(claim["on_published"]) if claim["on_published"] else None
        on_datasets = [_cell(where(outcomes, id=claim["id"], data=data)) for data in datasets]
        overall = Cell(claim["verdict"], firm=claim["firm"] != "no")
        lines.append(Line(claim["id"], claim["claim"], [on_published, *on_datasets], overall))
    return Grid([PUBLISHED_COLUMN, *map(data_label, datasets)], lines)


def rests_on_simulation(claims: pd.DataFrame) -> bool:
    """Whether any claim was judged on simulated recordings."""
    return bool(((claims["evidence"] == "simulated") & (claims["verdict"] != UNTESTABLE)).any())
