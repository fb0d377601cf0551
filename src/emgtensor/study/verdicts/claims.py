"""What a claim is, and the records of its outcomes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias, TypedDict

import pandas as pd

from emgtensor.core.lookup import resolve
from emgtensor.study.tables import Tables
from emgtensor.study.verdicts.checks import Check
from emgtensor.study.verdicts.scale import SUPPORTING
from emgtensor.study.verdicts.scores import FalseDraw, Scores

TIMES_THEIR_CODE = "It times the authors' own programs, which we do not have"


class Finding(NamedTuple):
    """What a criterion makes of one data set's scores.

    Attributes:
        checks: All must hold for the claim to be reproduced.
        effect: The claim's one effect, for each person.
        measured: The figures that matter, in a few words.
    """

    checks: list[Check]
    effect: pd.Series
    measured: str


Criterion: TypeAlias = Callable[[Scores], Finding]


class Control(NamedTuple):
    """The simplest thing that could take the method's place, and the scores with it in that place."""

    name: str
    substitute: Callable[[Scores], Scores]


@dataclass(frozen=True)
class Claim:
    """One statement of a paper, and how it is judged.

    Attributes:
        criterion: Its docstring is printed in claims.csv. It sees only the scores, so it treats real data, false draws,
            the control and the paper's own numbers alike.
        number: 0 for the paper's central claim.
        text: The claim, as the paper words it.
        published: The paper's figures for it.
        shown_in: The names of the figures and tables that show it, between spaces.
        reads: The tables that it needs, between spaces.
        scores: From those tables of one data set, which have gained the column ``unit``, to a row for each person.
        effect: What the finding's ``effect`` measures.
        false_draw: Draws scores in which the claim is false; or says why none can be drawn.
        effect_range: The values that the effect can take. Its intervals stay within them.
        role: Central, supporting or true by construction.
        control: None if the claim is about no method whose place could be taken.
        note: What a reader should know, whatever the data set.
        remark: What a reader should know of one data set, from its tables.
        prints_numbers: The paper prints the numbers that the criterion needs.
        contradiction: How those numbers contradict the paper's text, if they do.
        synthetic: It is about synthetic data, and not about recordings.
        also_synthetic: It is judged on synthetic data as well as on recordings.
        untestable: The reason why no verdict can be given, or a function of the tables that gives one or None.
        simulated: Whether the tables hold simulated evidence of it, whatever the recordings.
        timing: It is about time, so its figures vary between runs.
    """

    criterion: Criterion
    number: int
    text: str
    published: str
    shown_in: str
    reads: str
    scores: Callable[[Tables], Scores]
    effect: str
    false_draw: FalseDraw | str
    effect_range: tuple[float, float] = (-math.inf, math.inf)
    role: str = SUPPORTING
    control: Control | None = None
    note: str = ""
    remark: Callable[[Tables], str] | None = None
    prints_numbers: bool = False
    contradiction: str = ""
    synthetic: bool = False
    also_synthetic: bool = False
    untestable: str | Callable[[Tables], str | None] | None = None
    simulated: Callable[[Tables], bool] | None = None
    timing: bool = False


def claim(number: int, text: str, **fields: Any) -> Callable[[Criterion], Claim]:
    """Turn a criterion into a claim. It takes the fields of ``Claim``."""
    return lambda criterion: Claim(criterion, number, text, **fields)


def claims_of(study: str) -> list[Claim]:
    """In the order of their numbers. Each study lists them as ``CLAIMS``."""
    claims: Any = resolve(f"study.{study}.claims:CLAIMS")
    return sorted(claims, key=lambda listed: listed.number)


class Cell(TypedDict):
    """A claim's outcome on one data set, in one run."""

    data: str
    verdict: str
    by_means: str
    """The outcome if each mean were exact."""
    control_verdict: str
    control_matches: bool
    """The control passes every check that the method passes."""
    measured: str
    note: str
    people: int
    units: int
    unit: str
    effects: dict[str, float]
    """Of each unit."""
    estimate: float | None
    """Their mean, with the ends of its 95 % interval in ``low`` and ``high``."""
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
    role: str
    by_chance: float | None
    control: str
    control_passes: str
    cells: list[Cell]
