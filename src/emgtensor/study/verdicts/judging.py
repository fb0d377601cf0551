"""Judging a study's claims on each data set of one run, and on the paper's own numbers."""

from contextlib import suppress
from inspect import getdoc

import numpy as np
import pandas as pd
from scipy import stats

from emgtensor.core.lookup import resolve
from emgtensor.study.settings import Config
from emgtensor.study.tables import MissingResults, Tables, where
from emgtensor.study.verdicts.claims import Cell, Claim, Finding, Judged, claims_of
from emgtensor.study.verdicts.scale import UNTESTABLE, overall

STRENGTHS = ["original", "substitute", "simulated"]  # Of evidence, from the strongest.


def _units(table: pd.DataFrame, unit: str) -> pd.Series:
    return table["subject"] + " " + table["array"] if unit == "array" else table[unit].astype(str)


def _with_units(tables: Tables, unit: str, names: list[str]) -> Tables:
    return {key: table[_units(table, unit).isin(names)] if unit in table else table for key, table in tables.items()}


def _or_none(claim: Claim, tables: Tables) -> Finding | None:
    with suppress(MissingResults):
        return claim.judge(tables)
    return None


def interval(values: list[float]) -> tuple[float | None, float | None, float | None]:
    """The mean, and the ends of its 95 % interval by Student's t."""
    if len(values) < 2:
        return (values[0] if values else None), None, None
    mean, margin = np.mean(values), stats.t.ppf(0.975, len(values) - 1) * np.std(values, ddof=1) / len(values) ** 0.5
    return float(mean), float(mean - margin), float(mean + margin)


def cell_of(claim: Claim, tables: Tables, data: str, thorough: bool) -> Cell:
    """Only a ``thorough`` cell has the interval, and tries leaving each unit out. Raises Lacking."""
    finding, first = claim.judge(tables), tables[claim.reads[0]]
    reason = claim.untestable(tables) if callable(claim.untestable) else claim.untestable
    unit = next(name for name in ("draw", "array", "subject") if name in first)
    names = _units(first, unit).unique().tolist()
    effects, turns = [finding.effect], []
    if thorough and len(names) > 1:
        alone = (_or_none(claim, _with_units(tables, unit, [name])) for name in names)
        effects = [each.effect for each in alone if each]
        for name in [] if reason else names:
            without = _or_none(claim, _with_units(tables, unit, [other for other in names if other != name]))
            if without and without.verdict not in (finding.verdict, UNTESTABLE):
                turns.append(name)
    estimate, low, high = interval([float(effect) for effect in effects if np.isfinite(effect)])
    return Cell(
        data=data,
        verdict=UNTESTABLE if reason else finding.verdict,
        measured=finding.measured,
        note=f"We measured {finding.measured}. {finding.note}".strip() if reason else finding.note,
        units=len(names),
        unit=unit,
        estimate=estimate,
        low=low,
        high=high,
        turns_without=turns,
    )


def on_published(claim: Claim, study: str) -> str:
    """The criterion's outcome on the numbers that the paper prints; empty where it prints none."""
    return claim.judge(resolve(f"study.{study}.published_results:tables")()).verdict if claim.printed else ""


def _joined(texts: dict[str, str], separator: str) -> str:
    """One text if all data sets have the same, or else each after its data set's name."""
    if len(set(texts.values())) == 1:
        return next(iter(texts.values()))
    return separator.join(f"{data}: {text}" for data, text in texts.items() if text)


def _judged(
    claim: Claim, study: str, tables: Tables, evidence: dict[str, str], readings: Config, thorough: bool
) -> Judged:
    cells, kinds, reason, lacking = [], {}, None, ""
    for data, kind in ({"synthetic": "original"} if claim.synthetic else evidence).items():
        own = {name: where(tables[name], data=data) for name in claim.reads} | {"readings": pd.DataFrame([readings])}
        kinds[data] = "simulated" if claim.simulated and claim.simulated(own) else kind
        reason = claim.untestable(own) if callable(claim.untestable) else claim.untestable
        try:
            cells.append(cell_of(claim, own, data, thorough))
        except MissingResults as error:
            lacking = f"{str(error)[0].upper()}{str(error)[1:]}."
    verdict = overall(cell["verdict"] for cell in cells)
    shown = {cell["data"]: cell for cell in cells if (cell["verdict"] == UNTESTABLE) == (verdict == UNTESTABLE)}
    notes = [
        f"{reason}." if reason and verdict == UNTESTABLE else "",
        _joined({data: cell["note"] for data, cell in shown.items()}, " ") if shown else lacking,
        claim.note,
        f"Criterion: {' '.join(str(getdoc(claim.judge)).split())}",
    ]
    return Judged(
        id=f"{study}-{claim.number}",
        study=study,
        claim=claim.text,
        published=claim.published,
        measured=_joined({data: cell["measured"] for data, cell in shown.items()}, ". "),
        verdict=verdict,
        evidence=max((kinds[data] for data in shown or kinds), key=STRENGTHS.index),
        data=", ".join(shown or kinds),
        note=" ".join(filter(None, notes)),
        on_published=on_published(claim, study) if thorough else "",
        effect=claim.effect,
        timing=claim.timing,
        cells=cells,
    )


def verdicts(tables: Tables, study: str, evidence: dict[str, str], readings: Config, thorough: bool) -> list[Judged]:
    """Each claim of ``study``, judged on each data set that ``evidence`` maps to its kind."""
    return [_judged(claim, study, tables, evidence, readings, thorough) for claim in claims_of(study)]
