"""Which jobs the channels study has, and the arguments that depend on a job's subject or method.

A function that lists jobs gives the wildcards of each. It receives the job that gathers their results.
"""

from collections.abc import Iterator
from itertools import product

from emgtensor.channels.registry import CONTROL_DETECTORS, DETECTORS, LEARNERS, REBUILDERS
from emgtensor.study.datasets.catalog import person_of
from emgtensor.study.storage import Row
from emgtensor.study.workflow.runs import Job
from emgtensor.study.workflow.wiring import Using, using

DEFAULT_MAINS_HZ = 50


def mains_frequency(job: Job) -> int:
    """The power-line frequency in Hz: the config's, or else the data set's, or else 50."""
    return job.settings["channels"]["mains"] or job.entry.get("mains", DEFAULT_MAINS_HZ)


def rated_channels(job: Job) -> dict[str, list[int]] | None:
    """For each of the subject's arrays, the channels (from 1) that raters found poor; None without a label file."""
    return job.settings["channels"]["rated"].get(job["subject"])


def detector_functions(job: Job, **overrides: object) -> dict[str, Using]:
    """The functions of the job's detector by role, each with the settings that it takes and any ``overrides``."""
    functions = (DETECTORS | CONTROL_DETECTORS)[job["method"]]
    return {
        role: using(function, "channels", mains=mains_frequency, **overrides) for role, function in functions.items()
    }


def placement_count(job: Job) -> int:
    """How many times faults are placed at random for the job's detector. ``auto`` may get fewer."""
    settings = job.settings["channels"]
    if job["method"] == "auto":
        return min(settings["our_placements"], settings["placements"])
    return settings["placements"]


def rebuilder_function(job: Job) -> str:
    """The ``"module:function"`` of the job's method of rebuilding a channel."""
    return REBUILDERS[job["method"]]


def learner_function(job: Job) -> Using | None:
    """The function that fits the job's method of rebuilding to the data; None for a method with nothing to fit."""
    return using(LEARNERS[job["method"]]) if job["method"] in LEARNERS else None


def single_people(job: Job) -> list[str]:
    """The data sets of which the run has only one person."""
    people: dict[str, set[str]] = {}
    for subject, _ in job.run.subjects("channels"):
        data, _, name = subject.partition("/")
        entry = job.settings["catalog"][data]
        person = person_of(entry).get(name, name) if "person" in entry else name
        people.setdefault(data, set()).add(person)
    return [data for data, names in people.items() if len(names) == 1]


def noise_jobs(job: Job) -> Iterator[Row]:
    """The jobs of ``detect_noise``: each subject, configuration (such as ``contiguous-4``), detector and control."""
    for subject, settings in job.run.subjects("channels"):
        if "simulation" in settings["experiments"]:
            detectors = settings["detectors"] + settings["control_detectors"]
            for configuration, method in product(settings["configurations"], detectors):
                yield {"subject": subject, "condition": configuration, "method": method}


def fault_jobs(job: Job) -> Iterator[Row]:
    """The jobs of ``detect_faults``: each subject and detector."""
    return _jobs_by_method(job, "faults", "detectors")


def untouched_jobs(job: Job) -> Iterator[Row]:
    """The jobs of ``detect_untouched``: each subject, detector and control."""
    yield from _jobs_by_method(job, "untouched", "detectors")
    yield from _jobs_by_method(job, "untouched", "control_detectors")


def rebuilding_jobs(job: Job) -> Iterator[Row]:
    """The jobs of ``rebuild``: each subject and method of rebuilding."""
    return _jobs_by_method(job, "rebuilding", "rebuilders")


def local_repair_jobs(job: Job) -> Iterator[Row]:
    """The jobs of ``mend``: one for each subject whose experiments include ``mending``."""
    for subject, settings in job.run.subjects("channels"):
        if "mending" in settings["experiments"]:
            yield {"subject": subject}


def examples(job: Job) -> list[Row]:
    """The one job of ``channels_example``: the data set's first subject."""
    subject, _ = job.example("channels")
    return [{"subject": subject}]


def _jobs_by_method(job: Job, experiment: str, methods_key: str) -> Iterator[Row]:
    """A job for each subject whose experiments include ``experiment``, and each method listed at ``methods_key``."""
    for subject, settings in job.run.subjects("channels"):
        if experiment in settings["experiments"]:
            for method in settings[methods_key]:
                yield {"subject": subject, "method": method}
