"""What a claim is, and the records of its outcomes."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypedDict

from emgtensor.core.lookup import resolve
from emgtensor.study.tables import MissingResults, Tables
from emgtensor.study.verdicts.scale import NOT_REPRODUCED, PARTLY, REPRODUCED

TIMES_THEIR_CODE = "It times the authors' own programs, which we do not have"


class Finding(NamedTuple):
    measured: str
    verdict: str
    effect: float = math.nan
    note: str = ""


Judge = Callable[[Tables], Finding]


@dataclass(frozen=True)
class Claim:
    """``judge`` gets one data set's tables, and its docstring is the criterion.

    Attributes:
        shown_in: The names of the figures and tables that show it.
        reads: The tables that ``judge`` gets. They have rows for each subject, array or draw, so that any one can be
            left out. The first says which there are.
        effect: What the finding's ``effect`` measures.
        note: What a reader should know, whatever the data set.
        printed: The paper prints the numbers that the criterion needs.
        synthetic: It is about the paper's synthetic tensors, and not about recordings.
        untestable: The reason why no verdict can be given, or a function of the tables that gives one or None.
        simulated: Whether the tables hold simulated evidence of it, whatever the recordings.
        timing: It is about time, so its figures vary between runs.
    """

    judge: Judge
    number: int
    text: str
    published: str
    shown_in: str
    reads: tuple[str, ...]
    effect: str
    note: str = ""
    printed: bool = False
    synthetic: bool = False
    untestable: str | Callable[[Tables], str | None] | None = None
    simulated: Callable[[Tables], bool] | None = None
    timing: bool = False


class Claims(list[Claim]):
    """The claims of one paper. ``add`` decorates the function that judges one, and takes the fields of ``Claim``."""

    def add(
        self, number: int, text: str, published: str, shown_in: str, reads: str, **fields: Any
    ) -> Callable[[Judge], Judge]:
        def register(judge: Judge) -> Judge:
            self.append(Claim(judge, number, text, published, shown_in, tuple(reads.split()), **fields))
            return judge

        return register


class Cell(TypedDict):
    """A claim's outcome on one data set, in one run."""

    data: str
    verdict: str
    measured: str
    note: str
    units: int
    unit: str
    estimate: float | None
    """The mean of the effect over the units, with the ends of its 95 % interval in ``low`` and ``high``."""
    low: float | None
    high: float | None
    turns_without: list[str]
    """The units without any one of which the outcome is another."""


class Judged(TypedDict):
    """A row of a study's verdicts.json: one claim in one run."""

    id: str
    study: str
    claim: str
    published: str
    measured: str
    verdict: str
    evidence: str
    data: str
    note: str
    on_published: str
    effect: str
    timing: bool
    cells: list[Cell]


def by_share(holds: Iterable[Any]) -> str:
    """Reproduced if every condition holds, partly if at least half do.

    >>> by_share([True, False]), by_share([True, False, False])
    ('partly', 'not reproduced')
    """
    held = [bool(each) for each in holds]
    if not held:
        raise MissingResults("this run has none of the conditions that the claim is about")
    return REPRODUCED if all(held) else PARTLY if 2 * sum(held) >= len(held) else NOT_REPRODUCED


def count_of(holds: Any) -> str:
    return f"{int(sum(holds))} of {len(holds)}"


def claims_of(study: str) -> Claims:
    claims: Any = resolve(f"study.{study}.claims:CLAIMS")
    return claims
