"""Each claim's outcome on each data set under each reading, and the verdict that sums them up."""

from collections import defaultdict
from pathlib import Path
from typing import TypedDict

import pandas as pd

from emgtensor.study.storage import Row
from emgtensor.study.tables import Tables
from emgtensor.study.verdicts.claims import Cell, Judged
from emgtensor.study.verdicts.scale import NOT_REPRODUCED, PARTLY, REPRODUCED, UNTESTABLE, overall
from emgtensor.study.verdicts.sensitivity import comparisons

DEFAULT, FAITHFUL = "default", "faithful"
RISING = [NOT_REPRODUCED, PARTLY, REPRODUCED]
COLUMNS = ["id", "study", "claim", "published", "measured", "verdict", "evidence", "data", "note", "on_published"]


class Outcome(TypedDict):
    """A row of verdicts.csv."""

    id: str
    data: str
    reading: str
    kind: str
    verdict: str
    """A reading that agrees with the default on the few subjects keeps the outcome of the full run."""
    on_few: str
    default_on_few: str
    measured: str
    units: int
    unit: str
    effect: str
    estimate: float | None
    low: float | None
    high: float | None
    turns_without: str


def _outcome(claim: Judged, cell: Cell) -> Outcome:
    return Outcome(
        id=claim["id"],
        data=cell["data"],
        reading=DEFAULT,
        kind=FAITHFUL,
        verdict=cell["verdict"],
        on_few="",
        default_on_few="",
        measured=cell["measured"],
        units=cell["units"],
        unit=cell["unit"],
        effect=claim["effect"],
        estimate=cell["estimate"],
        low=cell["low"],
        high=cell["high"],
        turns_without="; ".join(cell["turns_without"]),
    )


def _carried_over(on_all: str, default_on_few: str, on_few: str) -> str:
    """A reading moves the full run's outcome only in the direction in which it moved that of the few subjects.

    >>> [_carried_over(NOT_REPRODUCED, default, PARTLY) for default in (NOT_REPRODUCED, REPRODUCED)]
    ['partly', 'not reproduced']
    """
    full, default, own = map(RISING.index, (on_all, default_on_few, on_few))
    return on_few if (own - default) * (own - full) > 0 else on_all


def _outcomes(
    verdicts: list[Judged], defaults: list[Judged], alternatives: list[Path], readings: list[Row]
) -> dict[str, list[Outcome]]:
    claims = {claim["id"]: claim for claim in verdicts}
    full = {(claim["id"], cell["data"]): cell["verdict"] for claim in verdicts for cell in claim["cells"]}
    found = {claim["id"]: [_outcome(claim, cell) for cell in claim["cells"]] for claim in verdicts}
    for reading, path in zip(readings, alternatives, strict=True):
        for each in comparisons(defaults, path):
            on_all = full.get((each.claim, each.default["data"]), UNTESTABLE)
            if on_all != UNTESTABLE:
                row = _outcome(claims[each.claim], each.alternative)
                row["reading"], row["kind"] = reading["name"], reading["kind"]
                row["on_few"], row["default_on_few"] = each.alternative["verdict"], each.default["verdict"]
                row["verdict"] = _carried_over(on_all, row["default_on_few"], row["on_few"])
                found[each.claim].append(row)
    return found


def _depends_on(cells: list[Outcome]) -> list[str]:
    """The data sets, readings and single units that change the outcome."""
    defaults = {cell["data"]: cell for cell in cells if cell["reading"] == DEFAULT}
    causes, readings = [], defaultdict(list)
    if len({cell["verdict"] for cell in defaults.values()}) > 1:
        causes.append("data set (" + ", ".join(f"{data}: {cell['verdict']}" for data, cell in defaults.items()) + ")")
    for cell in cells:
        if cell["verdict"] != defaults[cell["data"]]["verdict"]:
            readings[cell["reading"]].append(cell["data"])
    causes += [f"reading {name} ({', '.join(datasets)})" for name, datasets in readings.items()]
    return causes + [f"one {cell['unit']} ({data})" for data, cell in defaults.items() if cell["turns_without"]]


def _summed_up(claim: Judged, outcomes: list[Outcome]) -> Row:
    cells = [cell for cell in outcomes if cell["kind"] == FAITHFUL and cell["verdict"] != UNTESTABLE]
    verdict = overall(
        [cell["verdict"] for cell in cells if cell["reading"] == DEFAULT], [cell["verdict"] for cell in cells]
    )
    causes = _depends_on(cells)
    firm = "" if verdict == UNTESTABLE else "no" if causes else "yes"
    return {**claim, "verdict": verdict, "firm": firm, "depends_on": "; ".join(causes)}


def tables(verdicts: list[Judged], defaults: list[Judged], alternatives: list[Path], readings: list[Row]) -> Tables:
    """``verdicts`` are of the full run, and ``defaults`` of the default reading on the subjects of ``alternatives``."""
    outcomes = _outcomes(verdicts, defaults, alternatives, readings)
    claims = [_summed_up(claim, outcomes[claim["id"]]) for claim in verdicts]
    cells = [cell for own in outcomes.values() for cell in own]
    return {
        "claims": pd.DataFrame(claims, columns=[*COLUMNS, "firm", "depends_on"]),
        "verdicts": pd.DataFrame(cells, columns=list(Outcome.__annotations__)),
    }
