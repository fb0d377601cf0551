"""Which tables and figures a run has, and what its report is given."""

from functools import cache

import yaml

from emgtensor.study.locations import WORKFLOW
from emgtensor.study.settings import PARTS_WITH_SUBJECTS, Config
from emgtensor.study.storage import Row
from emgtensor.study.workflow.readings import requested_readings
from emgtensor.study.workflow.runs import BASELINE, Job, Run, data_of


def _verdicts(job: Job, reading: str, study: str) -> str:
    return f"results/{job.run.name}/readings/{reading}/{study}/verdicts.json"


def default_verdict_files(job: Job) -> list[str]:
    studies = dict.fromkeys(reading.study for reading in requested_readings(job.settings).values())
    return [_verdicts(job, BASELINE, study) for study in studies]


def alternative_verdict_files(job: Job) -> list[str]:
    return [_verdicts(job, name, reading.study) for name, reading in requested_readings(job.settings).items()]


def described_readings(job: Job) -> list[Row]:
    return [
        {"study": each.study, "name": name, "item": each.item, "reading": each.text, "kind": each.kind}
        for name, each in requested_readings(job.settings).items()
    ]


@cache
def contents() -> dict[str, Config]:
    """Every figure and table of each study, with its caption."""
    return yaml.safe_load((WORKFLOW / "report" / "contents.yaml").read_text(encoding="utf-8"))


def table_files(run: str, study: str, rule: str | None = None) -> list[str]:
    """A study's tables, or those that one rule makes."""
    names = [name for name, entry in contents()[study]["tables"].items() if rule in (None, entry["rule"])]
    return [f"results/{run}/{study}/tables/{name}.csv" for name in names]


def tables(job: Job) -> list[str]:
    return table_files(job.run.name, job["study"])


def figure_names(run: Run, study: str) -> dict[str, list[str]]:
    """For each figure, its files' names: ``fig7`` is of the first data set, and ``fig7-<data>`` of each further one."""
    further = run.datasets(study)[1:]
    figures = contents()[study]["figures"]
    return {name: [name, *(f"{name}-{data}" for data in further if not figures[name].get("once"))] for name in figures}


def study_outputs(run: Run, study: str) -> list[str]:
    folder = f"results/{run.name}/{study}"
    names = [name for own in figure_names(run, study).values() for name in own]
    figures = [f"{folder}/figures/{name}.{kind}" for name in names for kind in ("png", "pdf")]
    return [*table_files(run.name, study), *figures, f"{folder}/verdicts.json"]


def figure(job: Job) -> Config:
    return contents()[job["study"]]["figures"][job["figure"]]


def data_of_figure(job: Job) -> str | None:
    return None if figure(job).get("once") else job.data or job.run.datasets(job["study"])[0]


def drawer(job: Job) -> str:
    return f"study.{job['study']}.{figure(job).get('module', 'figures')}:{job['figure']}"


def kind_of_evidence(run: Run, data: str, study: str) -> str:
    """A data set is a paper's original only under the settings that its entry lists in ``original_if``."""
    entry, settings = run.config["catalog"][data], run.settings(data)[study]
    needed = entry.get("original_if", {}).get(study, {})
    return entry["studies"][study] if all(settings[key] == value for key, value in needed.items()) else "substitute"


def evidence(job: Job) -> dict[str, str]:
    return {data: kind_of_evidence(job.run, data, job["study"]) for data in job.run.datasets(job["study"])}


def readings(job: Job) -> Config:
    return job.settings[job["study"]]["readings"]


def subjects_used(run: Run) -> list[str]:
    found = [subject for study in run.config["studies"] for subject in run.config[study]["subjects"]]
    for part in PARTS_WITH_SUBJECTS:
        if "." in part and part.partition(".")[0] in run.config["studies"]:
            found += [subject for subject, own in run.subjects(part) if own["methods"]]
    return list(dict.fromkeys(found))


def receipts(job: Job) -> list[str]:
    pairs = [subject.split("/") for subject in subjects_used(job.run)]
    catalog = job.settings["catalog"]
    return [f"resources/{data}/receipts/{name}.json" for data, name in pairs if "loader" in catalog[data]]


def recorded_config(job: Job) -> Config:
    """Paths of this machine stay out of the record."""
    config = job.settings
    found = {key: config[key] for key in ("version", "name", "seed", "studies", "alternatives")}
    for study in config["studies"]:
        found[study] = {key: value for key, value in config[study].items() if key != "labels"}
    found["datasets"] = {data: own for data in _datasets_used(job.run) if (own := job.run.own_settings(data))}
    return found


def run_contents(job: Job) -> dict[str, Config]:
    return {study: contents()[study] | {"files": figure_names(job.run, study)} for study in job.settings["studies"]}


def _datasets_used(run: Run) -> list[str]:
    return list(dict.fromkeys(map(data_of, subjects_used(run))))


def datasets(job: Job) -> list[Row]:
    found = []
    for data in _datasets_used(job.run):
        entry = job.settings["catalog"][data]
        kinds = {
            kind_of_evidence(job.run, data, study) for study in job.settings["studies"] if study in entry["studies"]
        }
        found.append({"name": data, "title": entry["title"], "evidence": sorted(kinds)})
    return found
