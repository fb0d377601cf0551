"""A sensitivity analysis: the outcomes under each alternative reading, beside the default's on the same subjects."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from emgtensor.core.lookup import resolve
from emgtensor.study.storage import Row, load
from emgtensor.study.tables import Tables, as_table
from emgtensor.study.verdicts.claims import Cell, Judged
from emgtensor.study.verdicts.scale import BY_CONSTRUCTION, SUPPORTING, UNTESTABLE

FAITHFUL = "faithful"


class Comparison(NamedTuple):
    """One claim on one data set, under the default reading and under another."""

    claim: Judged
    default: Cell
    alternative: Cell

    @property
    def changed(self) -> bool:
        return self.default["verdict"] != self.alternative["verdict"]

    @property
    def leans_otherwise(self) -> bool:
        """A few people seldom give a clear outcome, so a change in the means alone is worth following up."""
        return self.default["by_means"] != self.alternative["by_means"]


def load_verdicts(path: Path) -> list[Judged]:
    """The rows of a verdicts.json. Those of an earlier format get the fields that they lack."""
    claims: list[Any] = []
    for claim in load(path):
        cells = []
        for cell in claim.get("cells", []):
            people = cell["units"] if cell["unit"] == "subject" else None
            cells.append({"by_means": cell["verdict"], "control_verdict": "", "people": people, "effects": {}} | cell)
        lacking = {"role": SUPPORTING, "by_chance": None, "control": "", "control_passes": "", "timing": False}
        claims.append(lacking | claim | {"cells": cells})
    return claims


def comparisons(default: Path, alternative: Path) -> Iterator[Comparison]:
    """For each claim and data set that both verdicts.json files could judge. Times vary, and are left out."""
    baseline = {(claim["id"], cell["data"]): cell for claim in load_verdicts(default) for cell in claim["cells"]}
    for claim in load_verdicts(alternative):
        for cell in claim["cells"]:
            default_cell = baseline.get((claim["id"], cell["data"]))
            if default_cell and not claim["timing"] and UNTESTABLE not in (default_cell["verdict"], cell["verdict"]):
                yield Comparison(claim, default_cell, cell)


def distance_from_paper(tables: Tables, study: str) -> list[Row]:
    """How far one run's tables are from the paper's, by the study's own ``distance``."""
    return [{"study": study, "distance": resolve(f"study.{study}.published_results:distance")(tables)}]


def _change(comparison: Comparison, reading: Row) -> Row:
    claim, default, alternative = comparison
    return {
        "claim": claim["id"],
        "default": default["verdict"],
        "alternative": alternative["verdict"],
        "measured_default": default["measured"],
        "measured_alternative": alternative["measured"],
        "data": default["data"],
        "kind": reading["kind"],
        "name": reading["name"],
        "subjects": reading["subjects"],
        "default_by_means": default["by_means"],
        "alternative_by_means": alternative["by_means"],
    }


def tables(
    readings: list[Row],
    defaults: list[Path],
    alternatives: list[Path],
    default_distances: list[Row],
    distances: list[Row],
) -> Tables:
    """What each reading changes, and how near it comes to the paper's tables.

    Args:
        readings: Each one's names and kind, and whether it ran on a ``few`` subjects or on ``all``.
        defaults: For each reading, the verdicts of the default reading on the same subjects and grid.
        alternatives: For each reading, its own verdicts.
        default_distances: For each reading, that default's distance from the paper's tables.
        distances: For each reading, its own distance.
    """
    overview = []
    changes = []
    for number, reading in enumerate(readings):
        labels = {key: reading[key] for key in ("study", "item", "reading")}
        compared = comparisons(defaults[number], alternatives[number])
        counted = [comparison for comparison in compared if comparison.claim["role"] != BY_CONSTRUCTION]
        summary = {
            "claims_judged": len({comparison.claim["id"] for comparison in counted}),
            "verdicts_changed": len({comparison.claim["id"] for comparison in counted if comparison.changed}),
            "kind": reading["kind"],
            "name": reading["name"],
            "subjects": reading["subjects"],
            "distance": distances[number]["distance"],
            "default_distance": default_distances[number]["distance"],
        }
        overview.append(labels | summary)
        for comparison in counted:
            if comparison.changed or (reading["subjects"] == "few" and comparison.leans_otherwise):
                changes.append(labels | _change(comparison, reading))
    return {"overview": as_table(overview), "changes": as_table(changes)}
