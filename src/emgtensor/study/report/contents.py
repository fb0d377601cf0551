"""Which tables and figures a run has, and what its report receives. workflow/report/contents.yaml lists them."""

from functools import cache
from pathlib import Path

import yaml

from emgtensor.study.datasets.catalog import person_of
from emgtensor.study.locations import WORKFLOW
from emgtensor.study.settings import Config
from emgtensor.study.storage import Row
from emgtensor.study.workflow.digest import script_digest, script_parameters
from emgtensor.study.workflow.readings import requested_readings
from emgtensor.study.workflow.runs import BASELINES, Job, Run, data_of, subjects_used

SCRIPTS = WORKFLOW / "scripts"
VERDICT_MAP_SCRIPT = SCRIPTS / "report" / "verdict_map.py"
SIGNALS = "examples"  # The one argument of a figure script that is no table: the arrays that hold recorded samples.
FIGURE_FORMATS = ("png", "pdf")


@cache
def contents() -> dict[str, Config]:
    """Every figure and table of each study, with its caption."""
    return yaml.safe_load((WORKFLOW / "report" / "contents.yaml").read_text(encoding="utf-8"))


def _table_file(run: str, study: str, table: str) -> str:
    return f"results/{run}/{study}/tables/{table}.csv"


def table_files(run: str, study: str, rule: str | None = None) -> list[str]:
    """A study's tables of results, or those that one rule makes."""
    entries = contents()[study]["tables"]
    return [_table_file(run, study, name) for name, entry in entries.items() if rule in (None, entry["rule"])]


def tables(job: Job) -> list[str]:
    """The tables of results of the job's run and study."""
    return table_files(job.run.name, job["study"])


def figure_script(study: str, figure: str) -> Path:
    return SCRIPTS / study / f"{figure}.py"


def tables_read_by(script: Path) -> list[str]:
    """The names of the tables that a figure script reads."""
    return [name for name in script_parameters(script) if name != SIGNALS]


def shows_signal(script: Path) -> bool:
    """Whether a figure script draws recorded samples, which no table holds."""
    return SIGNALS in script_parameters(script)


def figure_variants(study: str, figure: str, datasets: list[str]) -> dict[str, str | None]:
    """The data set of each of a figure's files, by the file's name; None for a figure that is drawn once.

    ``fig7`` is of the first data set, and ``fig7-<data>`` of each further one.
    """
    if contents()[study]["figures"][figure].get("once") or not datasets:
        return {figure: None}
    first, *further = datasets
    return {figure: first, **{f"{figure}-{data}": data for data in further}}


def figure_names(run: Run, study: str) -> dict[str, list[str]]:
    """For each figure, the names of its files."""
    datasets = run.datasets(study)
    return {figure: list(figure_variants(study, figure, datasets)) for figure in contents()[study]["figures"]}


def study_outputs(run: Run, study: str) -> list[str]:
    """All that a run makes for one study: tables, figures and verdicts."""
    folder = f"results/{run.name}/{study}"
    figure_tables = [_table_file(run.name, study, name) for name in contents()[study]["figure_tables"]]
    names = [name for variants in figure_names(run, study).values() for name in variants]
    figures = [f"{folder}/figures/{name}.{suffix}" for name in names for suffix in FIGURE_FORMATS]
    return [*table_files(run.name, study), *figure_tables, *figures, f"{folder}/verdicts.json"]


def figure_entry(job: Job) -> Config:
    """The title, caption and flags of the job's figure."""
    return contents()[job["study"]]["figures"][job["figure"]]


def script_of_figure(job: Job) -> Path:
    return figure_script(job["study"], job["figure"])


def digest_of_figure(job: Job) -> str:
    return script_digest(script_of_figure(job))


def tables_of_figure(job: Job) -> list[str]:
    return [_table_file(job.run.name, job["study"], name) for name in tables_read_by(script_of_figure(job))]


def data_of_figure(job: Job) -> str | None:
    """The data set that the job's figure shows, or None for a figure that is drawn once."""
    if figure_entry(job).get("once"):
        return None
    return job.data or job.run.datasets(job["study"])[0]


def example_subjects(subjects: list[str]) -> dict[str, str]:
    """For each data set, the subject whom figures show as an example: its first."""
    first: dict[str, str] = {}
    for subject in subjects:
        first.setdefault(data_of(subject), subject)
    return first


def described_readings(job: Job) -> list[Row]:
    """A row for each alternative reading that the config asks for."""
    rows = []
    for name, reading in requested_readings(job.settings).items():
        subjects = "all" if name in job.settings["alternatives"]["on_all"] else "few"
        labels = {"study": reading.study, "name": name, "item": reading.item, "reading": reading.text}
        rows.append(labels | {"kind": reading.kind, "subjects": subjects})
    return rows


def files_of_readings(job: Job, file: str) -> list[str]:
    """One file, such as ``verdicts.json``, of each reading in ``described_readings``."""
    return [f"results/{job.run.name}/readings/{row['name']}/{row['study']}/{file}" for row in described_readings(job)]


def files_of_baselines(job: Job, file: str) -> list[str]:
    """For each of those readings, that file of the default reading on the same subjects and grid."""
    folder = f"results/{job.run.name}/readings"
    return [f"{folder}/{BASELINES[row['subjects']]}/{row['study']}/{file}" for row in described_readings(job)]


def people(job: Job) -> dict[str, dict[str, str]]:
    """For each data set of the job's study in which one person is several subjects, the person behind each."""
    entries = {data: job.settings["catalog"][data] for data in job.run.datasets(job["study"])}
    return {data: person_of(entry) for data, entry in entries.items() if "person" in entry}


def kind_of_evidence(run: Run, data: str, study: str) -> str:
    """A data set is a paper's original only under the settings that its entry lists in ``original_if``."""
    entry = run.config["catalog"][data]
    settings = run.settings(data)[study]
    required = entry.get("original_if", {}).get(study, {})
    if all(settings[key] == value for key, value in required.items()):
        return entry["studies"][study]
    return "substitute"


def evidence(job: Job) -> dict[str, str]:
    """The kind of evidence that each data set gives for the job's study."""
    return {data: kind_of_evidence(job.run, data, job["study"]) for data in job.run.datasets(job["study"])}


def readings(job: Job) -> Config:
    """How the job's run reads each open point of the paper's methods."""
    return job.settings[job["study"]]["readings"]


def _datasets_used(run: Run) -> list[str]:
    return list(dict.fromkeys(map(data_of, subjects_used(run))))


def receipts(job: Job) -> list[str]:
    """The files that hold the checksums of the run's fetched recordings."""
    pairs = [subject.split("/") for subject in subjects_used(job.run)]
    catalog = job.settings["catalog"]
    return [f"resources/{data}/receipts/{name}.json" for data, name in pairs if "loader" in catalog[data]]


def recorded_config(job: Job) -> Config:
    """The settings for the run's record. Paths of this machine stay out of it."""
    config = job.settings
    recorded = {key: config[key] for key in ("version", "name", "seed", "studies", "alternatives", "false_draws")}
    for study in config["studies"]:
        recorded[study] = {key: value for key, value in config[study].items() if key != "labels"}
    overrides = {data: job.run.dataset_settings(data) for data in _datasets_used(job.run)}
    recorded["datasets"] = {data: settings for data, settings in overrides.items() if settings}
    return recorded


def run_contents(job: Job) -> dict[str, Config]:
    """``contents`` for the run's studies, with the names of each figure's files under ``files``."""
    return {study: contents()[study] | {"files": figure_names(job.run, study)} for study in job.settings["studies"]}


def datasets(job: Job) -> list[Row]:
    """A row for each data set of the run: its name, its title and the kinds of evidence that it gives."""
    rows = []
    for data in _datasets_used(job.run):
        entry = job.settings["catalog"][data]
        studies = [study for study in job.settings["studies"] if study in entry["studies"]]
        kinds = {kind_of_evidence(job.run, data, study) for study in studies}
        rows.append({"name": data, "title": entry["title"], "evidence": sorted(kinds)})
    return rows
