"""Which jobs the gestures study has, and what each is given."""

from collections.abc import Iterator
from itertools import product

from emgtensor.study.gestures.choice import as_published
from emgtensor.study.storage import Row
from emgtensor.study.workflow.runs import Job, data_of


def _searched(job: Job) -> bool:
    return job.settings["gestures"]["readings"]["tuning"] == "searched"


def searches(job: Job) -> list[Row]:
    subjects = [subject for subject in job.settings["gestures"]["subjects"] if data_of(subject) == job.data]
    return [{"subject": subject} for subject in subjects] if _searched(job) else []


def unsearched(job: Job) -> list[Row]:
    """The published settings, where they take the place of the search."""
    labels = {"data": job.data, "environment": job["environment"]}
    return [] if _searched(job) else [labels | choice for choice in as_published(job["environment"])]


def published_choices(job: Job) -> list[Row]:
    """On the full task, shrinkage LDA takes LDA's settings. The logarithmic maps get that classifier alone."""
    choices = as_published(job["environment"])
    if job["task"] == "paper":
        return choices
    by_name = {choice["classifier"]: choice for choice in choices}
    shrinkage = by_name["LDA"] | {"classifier": "shrinkage LDA"}
    return [shrinkage] if job["method"] == "tensor_log" else [shrinkage, by_name["KNN"]]


def log_maps(job: Job) -> bool:
    return job["method"] == "tensor_log" or job.settings["gestures"]["readings"]["log"]


def scores(job: Job) -> Iterator[Row]:
    """The search is made for the paper's own conditions only, and ``tensor_log`` runs on the full task only."""
    for subject, own in job.run.subjects("gestures"):
        methods = [method for method in own["features"] if method != "tensor_log"]
        for environment, method in product(
            [*own["environments"], *(f"water-{each}" for each in own["water"])], methods
        ):
            if method != "tensor" or environment in own["environments"]:
                yield {"subject": subject, "task": "paper", "method": method, "environment": environment}
    for subject, own in job.run.first_subjects("gestures", job.settings["gestures"]["full_task"]):
        for method in own["features"]:
            if method != "tensor":
                yield {"subject": subject, "task": "full", "method": method, "environment": "normal"}


def sessions(job: Job) -> Iterator[Row]:
    for subject, own in job.run.subjects("gestures.sessions"):
        yield from ({"subject": subject, "method": method} for method in own["methods"])


def choices(job: Job) -> Iterator[Row]:
    for data in job.run.datasets("gestures"):
        own = job.run.settings(data)["gestures"]
        if "tensor" in own["features"]:
            yield from ({"dataset": data, "environment": environment} for environment in own["environments"])
