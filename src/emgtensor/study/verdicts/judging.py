"""Judging a study's claims on each data set of one run, on false draws, and on the paper's own numbers."""

from collections import Counter
from inspect import getdoc
from typing import NamedTuple

import numpy as np
import pandas as pd

from emgtensor.core.lookup import resolve
from emgtensor.core.seeds import generator_for
from emgtensor.study.settings import Config
from emgtensor.study.tables import MissingResults, Tables, where
from emgtensor.study.verdicts.checks import Check, confidence_interval, finite_values, holds_wherever, outcome, summary
from emgtensor.study.verdicts.claims import Cell, Claim, Judged, claims_of
from emgtensor.study.verdicts.scale import CLEAR, INCONCLUSIVE, PARTLY, REPRODUCED, UNTESTABLE, overall
from emgtensor.study.verdicts.scores import Scores

EVIDENCE = ["original", "substitute", "simulated"]  # From the strongest.
SYNTHETIC = "synthetic"


class Dataset(NamedTuple):
    """One data set, as one claim sees it."""

    name: str
    tables: Tables
    scores: Scores
    people: int
    unit: str
    untestable: str | None


def with_units(tables: Tables, person_of: dict[str, str]) -> tuple[Tables, int, str]:
    """The tables with the column ``unit``; the number of people; and whether a unit is a person or a draw.

    Args:
        tables: Of one data set. The first that has rows says who is in it.
        person_of: The person behind each subject, where one person has several, such as one for each day.
    """
    people = {}
    for name, table in tables.items():
        subjects = table["subject"] if "subject" in table else pd.Series("", table.index)
        people[name] = subjects.replace(person_of)
    first_name = next((name for name, table in tables.items() if len(table)), next(iter(tables)))
    count = len(set(people[first_name]) - {""})
    by_draw = count < 2 and "draw" in tables[first_name]
    labelled = {}
    for name, table in tables.items():
        units = table["draw"].astype(str) if by_draw and "draw" in table else people[name]
        labelled[name] = table.assign(unit=units)
    return labelled, count, "draw" if by_draw else "person"


def _reason_untestable(claim: Claim, tables: Tables) -> str | None:
    return claim.untestable(tables) if callable(claim.untestable) else claim.untestable


def _outcome(claim: Claim, scores: Scores) -> str:
    return outcome(claim.criterion(scores).checks)


def _control_checks(claim: Claim, scores: Scores) -> list[Check]:
    """The criterion's checks with the control in the method's place; none if the claim or the run has no control."""
    if claim.control is None:
        return []
    try:
        return claim.criterion(claim.control.substitute(scores)).checks
    except MissingResults:
        return []


def _turns_without(claim: Claim, scores: Scores, verdict: str) -> list[str]:
    """The units without any one of which the outcome is another. Two units are the fewest with an interval."""
    if len(scores) < 3:
        return []
    return [str(unit) for unit in scores.index if _outcome(claim, scores.drop(index=unit)) != verdict]


def _note_on(claim: Claim, dataset: Dataset, measured: str) -> str:
    sentences = []
    if dataset.untestable:
        sentences.append(f"We measured {measured}.")
    elif dataset.people == 1 and dataset.unit == "draw":
        sentences.append(f"It is one person, judged on {len(dataset.scores)} draws.")
    elif len(dataset.scores) == 1:
        sentences.append("One person gives no interval.")
    if claim.remark:
        sentences.append(claim.remark(dataset.tables))
    return " ".join(filter(None, sentences))


def judge_dataset(claim: Claim, dataset: Dataset, thorough: bool) -> Cell:
    """Only a ``thorough`` cell tries the control, and leaving each unit out."""
    finding = claim.criterion(dataset.scores)
    verdict = UNTESTABLE if dataset.untestable else outcome(finding.checks)
    measured = "; ".join(filter(None, [finding.measured, summary(finding.checks)]))
    effects = finite_values(finding.effect)
    cell = Cell(
        data=dataset.name,
        verdict=verdict,
        by_means=UNTESTABLE if dataset.untestable else outcome(finding.checks, by_means=True),
        control_verdict="",
        control_matches=False,
        measured=measured,
        note=_note_on(claim, dataset, measured),
        people=dataset.people,
        units=len(dataset.scores),
        unit=dataset.unit,
        effects={str(unit): float(effect) for unit, effect in finding.effect.items() if np.isfinite(effect)},
        estimate=float(effects.mean()) if len(effects) else None,
        low=None,
        high=None,
        turns_without=[],
    )
    if len(effects) > 1:
        cell["low"], cell["high"] = np.clip(confidence_interval(effects), *claim.effect_range).tolist()
    if thorough and not dataset.untestable:
        if control_checks := _control_checks(claim, dataset.scores):
            cell["control_verdict"] = outcome(control_checks)
            cell["control_matches"] = holds_wherever(control_checks, finding.checks)
        cell["turns_without"] = _turns_without(claim, dataset.scores, verdict)
    return cell


def false_verdicts(claim: Claim, datasets: list[Dataset], draws: int, seed: int) -> Counter[str]:
    """How often each verdict comes out when the claim is made false on every data set at once."""
    verdicts: Counter[str] = Counter()
    if isinstance(claim.false_draw, str):
        return verdicts
    generators = [generator_for(seed, "false draws", claim.number, dataset.name) for dataset in datasets]
    for _ in range(draws):
        outcomes = []
        for dataset, generator in zip(datasets, generators, strict=True):
            outcomes.append(_outcome(claim, claim.false_draw(dataset.scores, generator)))
        verdicts[overall(outcomes)] += 1
    return verdicts


def on_published(claim: Claim, study: str) -> str:
    """The criterion's outcome on the numbers that the paper prints; empty where it prints none.

    A paper that prints each subject is judged as a run is. Printed means are taken as exact.
    """
    if not claim.prints_numbers:
        return ""
    published = resolve(f"study.{study}.published_results:tables")()
    read_first = {name: published[name] for name in claim.reads.split() if name in published}
    tables, _, _ = with_units(read_first | published, {})
    scores = claim.scores(tables)
    return outcome(claim.criterion(scores).checks, by_means=len(scores) == 1)


def _joined(texts: dict[str, str], separator: str) -> str:
    """One text if all data sets have the same, or else each after its data set's name."""
    if len(set(texts.values())) == 1:
        return next(iter(texts.values()))
    return separator.join(f"{data}: {text}" for data, text in texts.items() if text)


def _what_it_rests_on(cells: list[Cell]) -> str:
    """Where only some data sets can tell, a sentence that names them, and says which way the others lean."""
    clear = [cell["data"] for cell in cells if cell["verdict"] in CLEAR]
    unclear = [f"{cell['by_means']} on {cell['data']}" for cell in cells if cell["verdict"] == INCONCLUSIVE]
    if not clear or not unclear:
        return ""
    return f"Only {' and '.join(clear)} can tell. The means alone would give {' and '.join(unclear)}."


def _try_control(judged: Judged) -> str:
    """Fill in ``control_passes``, and return a sentence on it."""
    outcomes = [cell["control_verdict"] for cell in judged["cells"] if cell["control_verdict"]]
    if not outcomes:
        return ""
    verdict = overall(outcomes)
    matches = all(cell["control_matches"] for cell in judged["cells"] if cell["control_verdict"])
    passes = verdict == REPRODUCED or (judged["verdict"] == PARTLY and matches)
    judged["control_passes"] = "yes" if passes else "no"
    return f"With the control in the method's place, the verdict is: {verdict}."


def _try_false_draws(claim: Claim, judged: Judged, datasets: list[Dataset], draws: int, seed: int) -> str:
    """Fill in ``by_chance``, and return a sentence on it."""
    if isinstance(claim.false_draw, str):
        return f"No false draw can be made: {claim.false_draw}."
    try:
        verdicts = false_verdicts(claim, datasets, draws, seed)
    except MissingResults as error:
        return f"No false draw can be made: {error}."
    judged["by_chance"] = verdicts[REPRODUCED] / draws
    return f"Of {draws} false draws, {verdicts[REPRODUCED]} give reproduced and {verdicts[PARTLY]} partly."


class Study(NamedTuple):
    """One study of one run. The fields are the arguments of ``verdicts``."""

    name: str
    tables: Tables
    evidence: dict[str, str]
    people: dict[str, dict[str, str]]
    readings: Config
    thorough: bool
    false_draws: int
    seed: int


def _datasets(claim: Claim, study: Study) -> tuple[list[Dataset], dict[str, str], str]:
    """The data sets that have the claim's results; every data set's kind of evidence; and why any lacks them."""
    datasets = []
    evidence = {SYNTHETIC: "original"} if claim.synthetic else dict(study.evidence)
    excuse = ""
    names = [*evidence, SYNTHETIC] if claim.also_synthetic else list(evidence)
    for name in names:
        rows = {table: where(study.tables[table], data=name) for table in claim.reads.split()}
        tables, people, unit = with_units(rows, study.people.get(name, {}))
        tables["readings"] = pd.DataFrame([study.readings])
        if claim.simulated and claim.simulated(tables):
            evidence[name] = "simulated"
        reason = _reason_untestable(claim, tables)
        try:
            datasets.append(Dataset(name, tables, claim.scores(tables), people, unit, reason))
        except MissingResults as error:
            lack = str(error)
            excuse = " ".join(f"{text[0].upper()}{text[1:]}." for text in (reason, lack) if text)
    return datasets, evidence, excuse


def _weakest(kinds: list[str]) -> str:
    """Of the kinds of evidence behind a verdict. With none, it rests on planted data alone."""
    return max(kinds, key=EVIDENCE.index, default="simulated")


def judge(claim: Claim, study: Study) -> Judged:
    """One claim on every data set, under the run's own reading."""
    datasets, evidence, excuse = _datasets(claim, study)
    cells = [judge_dataset(claim, dataset, study.thorough) for dataset in datasets]
    verdict = overall(cell["verdict"] for cell in cells)
    testable = [dataset for dataset in datasets if not dataset.untestable]
    names_shown = [dataset.name for dataset in testable or datasets]
    cells_shown = [cell for cell in cells if cell["data"] in names_shown]
    judged = Judged(
        id=f"{study.name}-{claim.number}",
        study=study.name,
        claim=claim.text,
        published=claim.published,
        measured=_joined({cell["data"]: cell["measured"] for cell in cells_shown}, ". "),
        verdict=verdict,
        evidence=_weakest([evidence[name] for name in names_shown or evidence if name in evidence]),
        data=", ".join(names_shown or evidence),
        note="",
        on_published=on_published(claim, study.name) if study.thorough else "",
        effect=claim.effect,
        timing=claim.timing,
        role=claim.role,
        by_chance=None,
        control=claim.control.name if claim.control else "",
        control_passes="",
        cells=cells,
    )
    notes = [_what_it_rests_on(cells)]
    if not datasets:
        notes.append(excuse)
    elif not testable:
        notes.append(f"{datasets[0].untestable}.")
    notes += [_joined({cell["data"]: cell["note"] for cell in cells_shown}, " "), claim.note, claim.contradiction]
    if study.thorough and testable:
        notes.append(_try_control(judged))
        notes.append(_try_false_draws(claim, judged, testable, study.false_draws, study.seed))
    notes.append(f"Criterion: {' '.join(str(getdoc(claim.criterion)).split())}")
    judged["note"] = " ".join(filter(None, notes))
    return judged


def verdicts(
    tables: Tables,
    study: str,
    evidence: dict[str, str],
    people: dict[str, dict[str, str]],
    readings: Config,
    thorough: bool,
    false_draws: int,
    seed: int,
) -> list[Judged]:
    """Judge each claim of one study.

    Args:
        tables: The study's tables.
        study: Its name.
        evidence: Each data set's kind of evidence.
        people: For a data set in which one person is several subjects, the person behind each.
        readings: The run's readings of the paper.
        thorough: Also try the control, false draws, the paper's own numbers, and leaving out each person.
        false_draws: How many to draw for each claim.
        seed: The config's.
    """
    whole = Study(study, tables, evidence, people, readings, thorough, false_draws, seed)
    return [judge(claim, whole) for claim in claims_of(study)]
