"""The default run, the runs of its alternative readings, and the settings that one job of a run sees."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from emgtensor.study.settings import PARTS_WITH_SUBJECTS, STUDIES, Config, deep_merge, section
from emgtensor.study.workflow.readings import Reading, all_readings
from emgtensor.study.workflow.reduced_grid import reduced_grid

# The default reading on the reduced grid, with which the others are compared: on a few subjects, and on all.
BASELINES = {"few": "default", "all": "default-on-all"}


def data_of(subject: str) -> str:
    """The data set of a subject: ``3dc`` for ``3dc/2``."""
    return subject.partition("/")[0]


@dataclass(frozen=True)
class Run:
    """One pass through the studies, under one reading. Its results are in ``results/<name>/``."""

    name: str
    config: Config
    parents: tuple["Run", ...] = ()
    """The runs whose jobs it uses where they are the same as its own. A run with parents has the reduced grid."""
    reading: Reading | None = None
    all_subjects: bool = True
    _settings: dict[str | None, Config] = field(default_factory=dict)

    def dataset_settings(self, data: str) -> Config:
        """What differs for one data set: by its entry in the catalogue, and then by the config."""
        return deep_merge(self.config["catalog"][data].get("settings", {}), self.config["datasets"].get(data, {}))

    def settings(self, data: str | None = None) -> Config:
        """The config; over it, what holds for the data set ``data``; and over that, the reading."""
        if data not in self._settings:
            settings = deep_merge(self.config, self.dataset_settings(data)) if data else self.config
            if self.parents:
                settings = deep_merge(settings, reduced_grid(settings, all_draws=self.all_subjects))
            if self.reading:
                settings = deep_merge(settings, {self.reading.study: self.reading.changes})
            self._settings[data] = settings
        return self._settings[data]

    def subjects(self, part: str) -> Iterator[tuple[str, Config]]:
        """Each subject of a part of the config, such as ``completion.gaps``, with that part as it holds for them."""
        for subject in section(self.config, part)["subjects"]:
            yield subject, section(self.settings(data_of(subject)), part)

    def datasets(self, study: str) -> list[str]:
        """The data sets of a study's subjects, in order."""
        return list(dict.fromkeys(map(data_of, self.config[study]["subjects"])))

    def first_subjects(self, study: str, count: int) -> list[tuple[str, Config]]:
        """The first ``count`` subjects of each data set, with their settings."""
        by_dataset: dict[str, list[tuple[str, Config]]] = {}
        for subject, settings in self.subjects(study):
            by_dataset.setdefault(data_of(subject), []).append((subject, settings))
        return [pair for pairs in by_dataset.values() for pair in pairs[:count]]


def subjects_used(run: Run) -> list[str]:
    """The subjects of the run's studies, and of their further experiments that have a method to run."""
    studies = run.config["studies"]
    subjects = [subject for study in studies for subject in run.config[study]["subjects"]]
    for part in PARTS_WITH_SUBJECTS:
        study, _, experiment = part.partition(".")
        if experiment and study in studies:
            subjects += [subject for subject, settings in run.subjects(part) if settings["methods"]]
    return list(dict.fromkeys(subjects))


def runs_of(config: Config) -> dict[str, Run]:
    """By name: the default run, the two baselines, and a run for every known reading."""
    default = Run(config["name"], config)
    count = config["alternatives"]["subjects"]
    fewer_subjects = {}
    for study in STUDIES:
        fewer_subjects[study] = {"subjects": [name for name, _ in default.first_subjects(study, count)]}
    folder = f"{default.name}/readings"
    on_few = Run(f"{folder}/{BASELINES['few']}", deep_merge(config, fewer_subjects), (default,), all_subjects=False)
    on_all = Run(f"{folder}/{BASELINES['all']}", config, (default, on_few))
    runs = [default, on_few, on_all]
    for name, reading in all_readings().items():
        baseline = on_all if name in config["alternatives"]["on_all"] else on_few
        parents = (*baseline.parents, baseline)
        runs.append(Run(f"{folder}/{name}", baseline.config, parents, reading, baseline.all_subjects))
    return {run.name: run for run in runs}


@dataclass(frozen=True)
class Job:
    """One job of a rule, as the rule's functions see it. ``job["percent"]`` is a wildcard."""

    run: Run
    wildcards: Mapping[str, str]
    """All but the run, which is no part of a job's identity."""

    def __getitem__(self, wildcard: str) -> Any:
        """A wildcard's value; an int if it is a whole number and names no subject or data set."""
        value = self.wildcards[wildcard]
        return int(value) if value.lstrip("-").isdigit() and wildcard not in ("name", "dataset") else value

    @property
    def data(self) -> str | None:
        """The job's data set, if it has one."""
        return data_of(self["subject"]) if "subject" in self.wildcards else self.wildcards.get("dataset")

    @property
    def settings(self) -> Config:
        """The whole config, as it holds for the job's run and data set."""
        return self.run.settings(self.data)

    @property
    def entry(self) -> Config:
        """What the catalogue says of the job's data set."""
        return self.run.config["catalog"][self.data]

    def example(self, study: str) -> tuple[str, Config]:
        """The first subject of the job's data set, or of the study's first, with their settings."""
        return next(pair for pair in self.run.subjects(study) if self.data in (None, data_of(pair[0])))

    @cached_property
    def labels(self) -> dict[str, Any]:
        """The wildcards as the columns of a result, with the subject apart from its data set."""
        labels = {name: self[name] for name in sorted(self.wildcards)}
        if "subject" not in labels:
            return labels
        data, subject = labels.pop("subject").split("/")
        return {"data": data, "subject": subject} | labels
