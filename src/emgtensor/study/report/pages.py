"""The report and the findings, from a finished run's folder.

``claims`` is the path of the run's ``claims.csv``, beside which its other results lie. ``contents`` has each study's
entry of ``workflow/report/contents.yaml``.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

import pandas as pd
import yaml

from emgtensor.display.page import as_data_url, render
from emgtensor.study.names import data_label
from emgtensor.study.report import channels_findings, completion_findings, gestures_findings, synergies_findings
from emgtensor.study.report.our_findings import OUR_FINDINGS, Section
from emgtensor.study.report.tables import PageTable, as_markdown, page_table, published_table
from emgtensor.study.report.verdict_map import grid_of, rests_on_simulation
from emgtensor.study.report.wording import join_with_and
from emgtensor.study.storage import Row, load
from emgtensor.study.tables import MissingResults, Tables, where
from emgtensor.study.verdicts.claims import claims_of
from emgtensor.study.verdicts.outcomes import in_current_format
from emgtensor.study.verdicts.scale import BY_CONSTRUCTION, CENTRAL, CLEAR, PARTLY, UNTESTABLE, tally

Text = TypeVar("Text", str, Section)
PAPER_FINDINGS = {
    "completion": completion_findings,
    "channels": channels_findings,
    "gestures": gestures_findings,
    "synergies": synergies_findings,
}
NO_FINDINGS = (
    "This run only shows that the workflow runs. It rests on simulated recordings, so its outcomes are no findings."
)
FULL_REPORT = "../reference/paper/report.html"  # From a run's folder in a checkout.


class Findings(NamedTuple):
    """What one study's tables say.

    Attributes:
        found: Sentences on the paper's method.
        controls: Sentences on what the controls add.
        ours: Sections on our own methods.
    """

    found: list[str]
    controls: list[str]
    ours: list[Section]


def _load_claims(claims: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A run's claims.csv, and the verdicts.csv beside it."""
    return in_current_format(load(claims), load(claims.with_name("verdicts.csv")))


def _counted(claims: pd.DataFrame) -> pd.DataFrame:
    """Without those that are true by construction."""
    return claims[claims["role"] != BY_CONSTRUCTION]


def _load_tables(folder: Path, study: str, entry: Row) -> Tables:
    """The tables that a study's ``entry`` of the contents lists, from a run's folder."""
    return {name: load(folder / study / "tables" / f"{name}.csv") for name in entry["tables"]}


def _write_available(writers: Iterable[Callable[[Tables], Text]], tables: Tables) -> list[Text]:
    """The text of each finding. One that the run lacks results for is left out."""
    texts = []
    for write in writers:
        with suppress(MissingResults):
            texts.append(write(tables))
    return texts


def _study_findings(study: str, tables: Tables) -> Findings:
    return Findings(
        found=_write_available(PAPER_FINDINGS[study].FOUND, tables),
        controls=_write_available(PAPER_FINDINGS[study].CONTROLS, tables),
        ours=_write_available(OUR_FINDINGS[study], tables),
    )


def _verdict_in_words(claim: Row) -> str:
    """Such as ``Reproduced, but not firm``."""
    verdict = claim["verdict"].capitalize()
    return f"{verdict}, but not firm" if claim["firm"] == "no" and claim["verdict"] != PARTLY else verdict


def headlines(claims: Path, contents: dict[str, Row]) -> list[str]:
    """For each paper, a list item with its central claim and verdict, a finding and the control, for the README."""
    all_claims, _ = _load_claims(claims)
    items = []
    for study, entry in contents.items():
        study_findings = _study_findings(study, _load_tables(claims.parent, study, entry))
        authors_and_year = entry["paper"].partition(")")[0] + ")"
        sentences = [f"**{entry['title']}**, by {authors_and_year}."]
        for claim in where(all_claims, study=study, role=CENTRAL).to_dict("records"):
            sentences.append(f"The claim: {claim['claim']} **{_verdict_in_words(claim)}.**")
        sentences += [*study_findings.found[:1], *study_findings.controls[:1]]
        items.append(f"- {' '.join(sentences)}")
    return items


def _effect_in_words(outcome: Row) -> str:
    """One data set's effect with its interval, such as ``3DC armband, 10 people: 3.0 (1.1 to 4.9), reproduced``."""
    units = {"person": "people", "draw": "draws"}.get(outcome["unit"], f"{outcome['unit']}s")
    if outcome["units"] == 1:
        units = outcome["unit"]
    interval = "" if pd.isna(outcome["low"]) else f" ({outcome['low']:.3g} to {outcome['high']:.3g})"
    effect = f"{outcome['estimate']:.3g}{interval}"
    return f"{data_label(outcome['data'])}, {outcome['units']} {units}: {effect}, {outcome['verdict']}"


def _effects_in_words(claim_id: str, outcomes: pd.DataFrame) -> str:
    """A claim's effect on each data set, under the default reading; nothing if it has none."""
    rows = where(outcomes, id=claim_id, reading="default").dropna(subset="estimate").to_dict("records")
    if not rows:
        return ""
    return f"{rows[0]['effect']}, with its 95 % interval. {'; '.join(map(_effect_in_words, rows))}."


def _central_claim(study_claims: pd.DataFrame, outcomes: pd.DataFrame) -> str:
    """The verdict on a paper's central claim, its effect, and whether its control passes too."""
    sentences = []
    for claim in where(study_claims, role=CENTRAL).to_dict("records"):
        sentences += [f"{claim['claim']} *{_verdict_in_words(claim)}.*", _effects_in_words(claim["id"], outcomes)]
        if claim["firm"] == "no":
            sentences.append(f"The outcome changes with: {claim['depends_on']}.")
        if claim["control_passes"] in ("yes", "no"):
            result = "passes too" if claim["control_passes"] == "yes" else "does not pass"
            sentences.append(f"The control ({claim['control'][0].lower()}{claim['control'][1:]}) {result}.")
    return " ".join(filter(None, sentences))


def _study_points(entry: Row, study_claims: pd.DataFrame, outcomes: pd.DataFrame, study_findings: Findings) -> str:
    """A Markdown list of one paper's claim, verdicts, findings, controls and what was not tested, where it has each."""
    counted = _counted(study_claims)
    n_firm = (counted["firm"] == "yes").sum()
    n_clear = counted["verdict"].isin(CLEAR).sum()
    matched = where(counted, control_passes="yes")["id"]
    verdicts = f"{tally(counted['verdict'])}. Firm: {n_firm} of the {n_clear} with a clear verdict."
    if len(matched):
        verdicts += f" A trivial control does as well on {join_with_and(matched.tolist())}."
    points = {
        "The paper claims that": entry["claimed"],
        "Its central claim": _central_claim(study_claims, outcomes),
        "We found": " ".join(study_findings.found),
        "The controls add": " ".join(study_findings.controls),
        "All its claims": verdicts,
    }
    if (counted["verdict"] == UNTESTABLE).any():
        points["Not tested"] = entry["untested"]
    return "\n".join(f"- **{name}:** {text}" for name, text in points.items() if text)


def findings(claims: Path, contents: dict[str, Row]) -> str:
    """The run's findings as Markdown: each paper's, then those on our own methods."""
    all_claims, outcomes = _load_claims(claims)
    counted = _counted(all_claims)
    overview = f"Of {len(counted)} claims: {tally(counted['verdict'])}."
    if rests_on_simulation(all_claims):
        return f"{NO_FINDINGS}\n\n{overview}\n"

    blocks = [overview]
    our_sections = []
    for study, entry in contents.items():
        study_findings = _study_findings(study, _load_tables(claims.parent, study, entry))
        blocks.append(f"## {entry['title']}")
        blocks.append(_study_points(entry, where(all_claims, study=study), outcomes, study_findings))
        our_sections += study_findings.ours

    blocks.append("## Our own methods")
    for section in our_sections:
        blocks += [f"### {section.title}", section.text]
        if section.table is not None:
            blocks.append(as_markdown(section.table))
    return "\n\n".join(blocks) + "\n"


def _claim_context(claim: Row, outcomes: pd.DataFrame, links: list[str]) -> Row:
    """What the template shows of a claim: its row of ``claims.csv``, ``links`` to its figures and tables, its
    ``effects``, and the readings under which its outcome differs from the default's on the same subjects."""
    rows = where(outcomes, id=claim["id"]).dropna(subset="baseline")
    changed = rows[rows["verdict"] != rows["baseline"]]
    return claim | {
        "number": claim["id"].rpartition("-")[2],
        "links": links,
        "effects": _effects_in_words(claim["id"], outcomes),
        "changes": changed.assign(label=changed["data"].map(data_label)).to_dict("records"),
    }


def _published_tables(study: str, entry: Row) -> dict[str, PageTable | None]:
    """For each of a study's tables, the paper's counterpart, if any: those that it lists, or that of its own number."""
    counterparts = {}
    for name, table in entry["tables"].items():
        numbers = table.get("published", [name.removeprefix("table")])
        counterparts[name] = published_table(study, [f"Table {number}" for number in numbers])
    return counterparts


def _study_context(folder: Path, study: str, entry: Row, all_claims: pd.DataFrame, outcomes: pd.DataFrame) -> Row:
    """What the template shows of a study: its ``entry`` of the contents, and its verdicts, figures and tables."""
    tables = _load_tables(folder, study, entry)
    claims = where(all_claims, study=study)
    links = {f"{study}-{claim.number}": claim.shown_in.split() for claim in claims_of(study)}
    figures = folder / study / "figures"
    return entry | {
        "name": study,
        "tally": tally(_counted(claims)["verdict"]),
        "map": grid_of(claims, outcomes),
        "findings": Findings([], [], []) if rests_on_simulation(all_claims) else _study_findings(study, tables),
        "claims": [
            _claim_context(row, outcomes, links[row["id"]])
            for row in claims.astype(object).fillna("").to_dict("records")
        ],
        "images": {
            name: [as_data_url(figures / f"{file}.png") for file in files] for name, files in entry["files"].items()
        },
        "measured": {name: page_table(table) for name, table in tables.items()},
        "published": _published_tables(study, entry),
    }


def report(claims: Path, contents: dict[str, Row], datasets: list[Row]) -> str:
    """The whole run as one HTML page that needs no other file. ``datasets`` describes the data sets that it used."""
    folder = claims.parent
    all_claims, outcomes = _load_claims(claims)
    (record,) = load(folder / "run.json")
    readings = {
        name: page_table(load(folder / "readings" / "tables" / f"{name}.csv")) for name in ("overview", "changes")
    }
    return render(
        "report.html",
        studies=[_study_context(folder, study, entry, all_claims, outcomes) for study, entry in contents.items()],
        tally=tally(_counted(all_claims)["verdict"]),
        total=len(_counted(all_claims)),
        datasets=[data | {"label": data_label(data["name"])} for data in datasets],
        banner=NO_FINDINGS if rests_on_simulation(all_claims) else "",
        full_report=FULL_REPORT,
        page_table=page_table,
        readings=readings,
        record=record,
        settings=yaml.safe_dump(record["config"], default_flow_style=None, sort_keys=False),
    )
