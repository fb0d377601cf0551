"""The outcomes under each alternative reading, beside those of the default on the same subjects."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from emgtensor.study.storage import Row, load
from emgtensor.study.tables import Tables, as_table
from emgtensor.study.verdicts.claims import Cell, Judged
from emgtensor.study.verdicts.scale import UNTESTABLE


class Comparison(NamedTuple):
    claim: str
    default: Cell
    alternative: Cell

    @property
    def changed(self) -> bool:
        return self.default["verdict"] != self.alternative["verdict"]


def _testable(claims: list[Judged]) -> dict[tuple[str, str], Cell]:
    cells = {(claim["id"], cell["data"]): cell for claim in claims for cell in claim["cells"]}
    return {key: cell for key, cell in cells.items() if cell["verdict"] != UNTESTABLE}


def comparisons(defaults: list[Judged], alternative: Path) -> Iterator[Comparison]:
    """For each claim and data set that both runs could judge."""
    baseline = _testable(defaults)
    for key, cell in _testable(load(alternative)).items():
        if key in baseline:
            yield Comparison(key[0], baseline[key], cell)


def tables(defaults: list[Judged], alternatives: list[Path], readings: list[Row]) -> Tables:
    """``readings`` describes each file of ``alternatives``. Outcomes about time vary between runs, and are left out."""
    overview, changes, untimed = [], [], [claim for claim in defaults if not claim["timing"]]
    for reading, path in zip(readings, alternatives, strict=True):
        labels = {key: reading[key] for key in ("study", "item", "reading")}
        compared = list(comparisons(untimed, path))
        moved = [each for each in compared if each.changed]
        counts = {
            "claims_judged": len({each.claim for each in compared}),
            "verdicts_changed": len({each.claim for each in moved}),
        }
        overview.append(labels | counts | {"kind": reading["kind"]})
        for claim, before, after in moved:
            verdicts = {"claim": claim, "default": before["verdict"], "alternative": after["verdict"]}
            measured = {"measured_default": before["measured"], "measured_alternative": after["measured"]}
            changes.append(labels | verdicts | measured | {"data": before["data"], "kind": reading["kind"]})
    return {"overview": as_table(overview), "changes": as_table(changes)}
