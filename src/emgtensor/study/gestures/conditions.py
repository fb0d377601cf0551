"""Which jobs the gestures study has, and the arguments that differ between them.

A function that lists jobs gives the wildcards of each one, for ``made_by(rule, each=...)``.
"""

from collections.abc import Iterator
from itertools import product

from emgtensor.study.gestures.choice import published_settings
from emgtensor.study.storage import Row
from emgtensor.study.workflow.runs import Job, data_of


def _is_searched(job: Job) -> bool:
    """Whether the Tucker features' settings come from cross-validation, and not from the paper."""
    return job.settings["gestures"]["readings"]["tuning"] == "searched"


def search_jobs(job: Job) -> list[Row]:
    """The ``search_settings`` jobs behind one choice: one for each subject of its data set, if there is a search."""
    if not _is_searched(job):
        return []
    return [{"subject": subject} for subject in job.settings["gestures"]["subjects"] if data_of(subject) == job.data]


def choice_jobs(job: Job) -> Iterator[Row]:
    """The ``choose_settings`` jobs: one for each environment of each data set that has the features ``tensor``."""
    for data in job.run.datasets("gestures"):
        settings = job.run.settings(data)["gestures"]
        if "tensor" in settings["features"]:
            for environment in settings["environments"]:
                yield {"dataset": data, "environment": environment}


def _paper_task_jobs(job: Job) -> Iterator[Row]:
    """The classification jobs on the paper's task: each subject, environment and method but ``tensor_log``.

    The search is made for the paper's environments only, so ``tensor`` skips the further strengths of water.
    """
    for subject, settings in job.run.subjects("gestures"):
        methods = [method for method in settings["features"] if method != "tensor_log"]
        further_strengths = [f"water-{percent}" for percent in settings["water"]]
        for environment, method in product([*settings["environments"], *further_strengths], methods):
            if method != "tensor" or environment in settings["environments"]:
                yield {"subject": subject, "task": "paper", "method": method, "environment": environment}


def _full_task_jobs(job: Job) -> Iterator[Row]:
    """The classification jobs on the full task, in air: each data set's first subjects, each method but ``tensor``."""
    for subject, settings in job.run.first_subjects("gestures", job.settings["gestures"]["full_task"]):
        for method in settings["features"]:
            if method != "tensor":
                yield {"subject": subject, "task": "full", "method": method, "environment": "normal"}


def classification_jobs(job: Job) -> Iterator[Row]:
    """The jobs of all four ``classify`` rules: those on the paper's task, then those on the full task."""
    yield from _paper_task_jobs(job)
    yield from _full_task_jobs(job)


def session_jobs(job: Job) -> Iterator[Row]:
    """The ``across_sessions`` jobs: one for each subject and method of ``gestures.sessions``."""
    for subject, settings in job.run.subjects("gestures.sessions"):
        for method in settings["methods"]:
            yield {"subject": subject, "method": method}


def choices_without_search(job: Job) -> list[Row]:
    """For a ``choose_settings`` job: the published settings if they take the place of the search, or else none."""
    if _is_searched(job):
        return []
    labels = {"data": job.data, "environment": job["environment"]}
    return [labels | choice for choice in published_settings(job["environment"])]


def published_choices(job: Job) -> list[Row]:
    """For a ``classify_with_published_settings`` job: its classifiers, each with a core and a threshold.

    On the full task, shrinkage LDA takes LDA's settings. The logarithmic maps get that classifier alone.
    """
    choices = published_settings(job["environment"])
    if job["task"] == "paper":
        return choices
    by_classifier = {choice["classifier"]: choice for choice in choices}
    shrinkage_lda = by_classifier["LDA"] | {"classifier": "shrinkage LDA"}
    if job["method"] == "tensor_log":
        return [shrinkage_lda]
    return [shrinkage_lda, by_classifier["KNN"]]


def uses_log_maps(job: Job) -> bool:
    """For a ``classify_with_published_settings`` job: whether it takes the logarithm of the wavelet maps."""
    return job["method"] == "tensor_log" or job.settings["gestures"]["readings"]["log"]


def standardises_rivals(job: Job) -> bool:
    """For a ``classify`` job: whether its time or frequency features become z-scores."""
    readings = job.settings["gestures"]["readings"]
    return readings["standardise"] or readings["standardise_rivals"]
