"""The report and the findings, from a finished run's folder."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

import pandas as pd
import yaml

from emgtensor.display.page import as_data_url, render
from emgtensor.study.names import data_label
from emgtensor.study.report.findings import CONTROLS, FOUND
from emgtensor.study.report.our_findings import OURS, Ours
from emgtensor.study.report.tables import as_markdown, printed, shown
from emgtensor.study.report.verdict_map import grid_of, rests_on_simulation
from emgtensor.study.storage import Row, load
from emgtensor.study.tables import MissingResults, Tables, where
from emgtensor.study.verdicts.claims import claims_of
from emgtensor.study.verdicts.scale import UNTESTABLE, tally

Told = TypeVar("Told")
NO_FINDINGS = (
    "This run only shows that the workflow runs. It rests on simulated recordings, so its outcomes are no findings."
)
FULL_REPORT = "../reference/paper/report.html"  # From a run's folder in a checkout.


class Findings(NamedTuple):
    found: list[str]
    controls: list[str]
    ours: list[Ours]


def _tables(folder: Path, study: str, contents: Row) -> Tables:
    return {name: load(folder / study / "tables" / f"{name}.csv") for name in contents["tables"]}


def _possible(findings: Iterable[Callable[[Tables], Told]], tables: Tables) -> list[Told]:
    """A finding that the run lacks results for is left out."""
    told = []
    for finding in findings:
        with suppress(MissingResults):
            told.append(finding(tables))
    return told


def _findings(study: str, tables: Tables) -> Findings:
    return Findings(_possible(FOUND[study], tables), _possible(CONTROLS[study], tables), _possible(OURS[study], tables))


def headlines(claims: Path, contents: dict[str, Row]) -> list[str]:
    """For each paper, a list item with its claim, what we found, and the chief control. The README has them."""
    judged, items = load(claims), []
    for study, own in contents.items():
        found, controls, _ = _findings(study, _tables(claims.parent, study, own))
        authors, verdicts = own["paper"].partition(")")[0] + ")", tally(where(judged, study=study)["verdict"])
        told = " ".join([*found[:1], *controls[:1]])
        items.append(f"- **{own['title']}.** {authors} claim that {own['claimed']} *{verdicts}.* {told}".strip())
    return items


def findings(claims: Path, contents: dict[str, Row]) -> str:
    """As Markdown."""
    judged = load(claims)
    blocks = [f"Of {len(judged)} claims: {tally(judged['verdict'])}."]
    if rests_on_simulation(judged):
        return f"{NO_FINDINGS}\n\n{blocks[0]}\n"
    every = {study: _findings(study, _tables(claims.parent, study, own)) for study, own in contents.items()}
    for study, own in contents.items():
        verdicts = where(judged, study=study)
        firm = f"Firm: {(verdicts['firm'] == 'yes').sum()} of the {(verdicts['verdict'] != UNTESTABLE).sum()} judged."
        points = {
            "The paper claims that": own["claimed"],
            "Verdicts": f"{tally(verdicts['verdict'])}. {firm}",
            "We found": " ".join(every[study].found),
            "The controls add": " ".join(every[study].controls),
            "Not tested": own["untested"] if (verdicts["verdict"] == "untestable").any() else "",
        }
        blocks += [f"## {own['title']}", "\n".join(f"- **{name}:** {text}" for name, text in points.items() if text)]
    blocks.append("## Our own methods")
    for ours in (ours for each in every.values() for ours in each.ours):
        blocks += [f"### {ours.title}", ours.text, *([] if ours.table is None else [as_markdown(ours.table)])]
    return "\n\n".join(blocks) + "\n"


def _claim(row: Row, outcomes: pd.DataFrame, links: list[str]) -> Row:
    """With its effect on each data set, and the readings under which its outcome differs."""
    own = where(outcomes, id=row["id"]).assign(label=lambda table: table["data"].map(data_label))
    defaults = where(own, reading="default")
    changed = own[own["verdict"] != own["data"].map(defaults.set_index("data")["verdict"])]
    return row | {
        "links": links,
        "cells": defaults.dropna(subset="estimate").to_dict("records"),
        "changes": changed.to_dict("records"),
    }


def _study(folder: Path, study: str, contents: Row, judged: pd.DataFrame) -> Row:
    tables, claims, outcomes = (
        _tables(folder, study, contents),
        where(judged, study=study),
        load(folder / "verdicts.csv"),
    )
    links = {f"{study}-{claim.number}": claim.shown_in.split() for claim in claims_of(study)}
    sources = {name: entry.get("published", [name.removeprefix("table")]) for name, entry in contents["tables"].items()}
    figures = folder / study / "figures"
    return contents | {
        "name": study,
        "tally": tally(claims["verdict"]),
        "map": grid_of(claims, outcomes),
        "findings": Findings([], [], []) if rests_on_simulation(judged) else _findings(study, tables),
        "claims": [_claim(row, outcomes, links[row["id"]]) for row in claims.fillna("").to_dict("records")],
        "images": {
            name: [as_data_url(figures / f"{file}.png") for file in files] for name, files in contents["files"].items()
        },
        "ours": {name: shown(table) for name, table in tables.items()},
        "theirs": {
            name: printed(study, [f"Table {number}" for number in numbers]) for name, numbers in sources.items()
        },
    }


def report(claims: Path, contents: dict[str, Row], datasets: list[Row]) -> str:
    folder, judged = claims.parent, load(claims)
    (record,) = load(folder / "run.json")
    readings = {name: shown(load(folder / "readings" / "tables" / f"{name}.csv")) for name in ("overview", "changes")}
    return render(
        "report.html",
        studies=[_study(folder, study, own, judged) for study, own in contents.items()],
        tally=tally(judged["verdict"]),
        total=len(judged),
        datasets=[data | {"label": data_label(data["name"])} for data in datasets],
        banner=NO_FINDINGS if rests_on_simulation(judged) else "",
        full_report=FULL_REPORT,
        shown=shown,
        readings=readings,
        record=record,
        settings=yaml.safe_dump(record["config"], default_flow_style=None, sort_keys=False),
    )
