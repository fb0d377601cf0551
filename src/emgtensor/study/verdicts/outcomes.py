"""Each claim's outcome on each data set under each reading, and the verdict that sums them up."""

from collections import defaultdict
from pathlib import Path
from typing import TypedDict

import pandas as pd

from emgtensor.study.storage import Row
from emgtensor.study.tables import Tables
from emgtensor.study.verdicts.claims import Cell, Judged
from emgtensor.study.verdicts.scale import INCONCLUSIVE, SUPPORTING, UNTESTABLE, overall
from emgtensor.study.verdicts.sensitivity import FAITHFUL, Comparison, comparisons, load_verdicts

DEFAULT = "default"
CLAIM_COLUMNS = [
    *["id", "study", "claim", "published", "measured", "verdict", "evidence", "data", "note", "on_published"],
    *["firm", "depends_on", "role", "by_chance", "control", "control_passes"],
]


class Outcome(TypedDict):
    """A row of verdicts.csv. All of it was measured on the row's own subjects."""

    id: str
    data: str
    reading: str
    kind: str
    verdict: str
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
    people: int
    subjects: str
    baseline: str
    control_verdict: str


def _default_outcome(claim: Judged, cell: Cell) -> Outcome:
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
        people=cell["people"],
        subjects="all",
        baseline="",
        control_verdict=cell["control_verdict"],
    )


def _reading_outcome(comparison: Comparison, reading: Row) -> Outcome:
    row = _default_outcome(comparison.claim, comparison.alternative)
    row["reading"] = reading["name"]
    row["kind"] = reading["kind"]
    row["subjects"] = reading["subjects"]
    row["baseline"] = comparison.default["verdict"]
    if reading["subjects"] == "few":
        row["on_few"] = row["verdict"]
        row["default_on_few"] = row["baseline"]
    return row


def moves_the_verdict(row: Outcome | Row) -> bool:
    """Whether a reading's row counts: it is faithful, ran on all subjects, and differs from its baseline."""
    is_alternative = row["reading"] != DEFAULT and row["kind"] == FAITHFUL
    return is_alternative and row["subjects"] == "all" and row["verdict"] != row["baseline"]


def _depends_on(defaults: list[Outcome], alternatives: list[Outcome]) -> list[str]:
    """The data sets, readings and single people that change the outcome."""
    default_verdicts = {row["data"]: row["verdict"] for row in defaults}
    causes = []
    if len(set(default_verdicts.values())) > 1:
        causes.append(f"data set ({', '.join(f'{data}: {verdict}' for data, verdict in default_verdicts.items())})")
    changed_data = defaultdict(list)
    for row in alternatives:
        if row["verdict"] != default_verdicts[row["data"]]:
            changed_data[row["reading"]].append(row["data"])
    causes += [f"reading {name} ({', '.join(datasets)})" for name, datasets in changed_data.items()]
    causes += [f"one {row['unit']} ({row['data']})" for row in defaults if row["turns_without"]]
    return causes


def _summed_up(claim: Judged, outcomes: list[Outcome]) -> Row:
    """A row of claims.csv."""
    defaults = [row for row in outcomes if row["reading"] == DEFAULT and row["verdict"] != UNTESTABLE]
    alternatives = [row for row in outcomes if moves_the_verdict(row)]
    verdict = overall([row["verdict"] for row in defaults], [row["verdict"] for row in alternatives])
    causes = _depends_on(defaults, alternatives)
    on_few = [row for row in outcomes if row["kind"] == FAITHFUL and row["on_few"] != row["default_on_few"]]
    causes += [f"reading {row['reading']} (on a few subjects of {row['data']})" for row in on_few]
    firm = "no" if causes else "yes"
    if verdict in (UNTESTABLE, INCONCLUSIVE):
        firm = ""
    return {**claim, "verdict": verdict, "firm": firm, "depends_on": "; ".join(causes)}


def _effects(claims: list[Judged]) -> pd.DataFrame:
    rows = []
    for claim in claims:
        for cell in claim["cells"]:
            if cell["verdict"] != UNTESTABLE:
                rows += [(claim["id"], cell["data"], unit, effect) for unit, effect in cell["effects"].items()]
    return pd.DataFrame(rows, columns=["id", "data", "subject", "effect"])


def tables(verdicts: list[Path], readings: list[Row], defaults: list[Path], alternatives: list[Path]) -> Tables:
    """The tables claims.csv, verdicts.csv and effects.csv.

    Args:
        verdicts: Each study's verdicts.json, of the full run.
        readings: Each alternative reading's names and kind, and whether it ran on a ``few`` subjects or on ``all``.
        defaults: For each reading, the verdicts of the default reading on the same subjects and grid.
        alternatives: For each reading, its own verdicts.
    """
    claims = [claim for path in verdicts for claim in load_verdicts(path)]
    outcomes = {claim["id"]: [_default_outcome(claim, cell) for cell in claim["cells"]] for claim in claims}
    judged = {(row["id"], row["data"]) for rows in outcomes.values() for row in rows if row["verdict"] != UNTESTABLE}
    for reading, default, alternative in zip(readings, defaults, alternatives, strict=True):
        for comparison in comparisons(default, alternative):
            row = _reading_outcome(comparison, reading)
            if (row["id"], row["data"]) in judged:
                outcomes[row["id"]].append(row)
    summed_up = [_summed_up(claim, outcomes[claim["id"]]) for claim in claims]
    every_outcome = [row for rows in outcomes.values() for row in rows]
    return {
        "claims": pd.DataFrame(summed_up, columns=CLAIM_COLUMNS),
        "verdicts": pd.DataFrame(every_outcome, columns=list(Outcome.__annotations__)),
        "effects": _effects(claims),
    }


def in_current_format(claims: pd.DataFrame, outcomes: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """claims.csv and verdicts.csv, with the columns that a run in an earlier format lacks."""
    claims = claims.reindex(columns=CLAIM_COLUMNS)
    claims["role"] = claims["role"].astype(object).where(claims["role"].notna(), SUPPORTING)
    if "subjects" not in outcomes:  # Its readings carry the outcome that they were taken to have on all subjects.
        outcomes = outcomes.assign(subjects="all")
    return claims, outcomes.reindex(columns=list(Outcome.__annotations__))
