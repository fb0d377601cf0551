"""Which jobs the channels study has, and what each is given."""

from collections.abc import Iterator
from itertools import product

from emgtensor.channels.registry import DETECTORS, LEARNERS, REBUILDERS
from emgtensor.study.storage import Row
from emgtensor.study.workflow.runs import Job
from emgtensor.study.workflow.wiring import Using, using

USUAL_MAINS = 50


def mains(job: Job) -> int:
    return job.settings["channels"]["mains"] or job.entry.get("mains", USUAL_MAINS)


def rated(job: Job) -> dict[str, list[int]] | None:
    return job.settings["channels"]["rated"].get(job["subject"])


def detector(job: Job, **given: object) -> dict[str, Using]:
    """The detector's functions by role, each with the settings that it takes."""
    steps = DETECTORS[job["method"]]
    return {role: using(function, "channels", mains=mains, **given) for role, function in steps.items()}


def placements(job: Job) -> int:
    own = job.settings["channels"]
    return min(own["our_placements"], own["placements"]) if job["method"] == "auto" else own["placements"]


def rebuilder(job: Job) -> str:
    return REBUILDERS[job["method"]]


def learner(job: Job) -> Using | None:
    return using(LEARNERS[job["method"]]) if job["method"] in LEARNERS else None


def simulation(job: Job) -> Iterator[Row]:
    for subject, own in job.run.subjects("channels"):
        if "simulation" in own["experiments"]:
            for condition, method in product(own["configurations"], own["detectors"]):
                yield {"subject": subject, "condition": condition, "method": method}


def _each_method(job: Job, experiment: str, methods: str) -> Iterator[Row]:
    for subject, own in job.run.subjects("channels"):
        if experiment in own["experiments"]:
            yield from ({"subject": subject, "method": method} for method in own[methods])


def faults(job: Job) -> Iterator[Row]:
    return _each_method(job, "faults", "detectors")


def untouched(job: Job) -> Iterator[Row]:
    return _each_method(job, "untouched", "detectors")


def rebuilding(job: Job) -> Iterator[Row]:
    return _each_method(job, "rebuilding", "rebuilders")


def mending(job: Job) -> Iterator[Row]:
    return ({"subject": subject} for subject, own in job.run.subjects("channels") if "mending" in own["experiments"])


def examples(job: Job) -> list[Row]:
    return [{"subject": job.example("channels")[0]}]
