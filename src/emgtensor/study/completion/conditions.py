"""Which jobs the completion study has."""

from collections.abc import Iterator
from itertools import product

from emgtensor.completion.registry import METHODS
from emgtensor.study.storage import Row
from emgtensor.study.workflow.digest import parameters
from emgtensor.study.workflow.runs import Job

PAPER_METHODS = ("nmf", "parafac", "cp_wopt")


def method(job: Job) -> str:
    return METHODS[job["method"]]


def synthetic_starts(job: Job) -> int:
    """Only CP-WOPT ends in poor minima. What the baselines get wrong is the zeros, from any start."""
    own = job.settings["completion"]["readings"]
    return max(own["starts"], own["synthetic_starts"]) if job["method"] == "cp_wopt" else own["starts"]


def draws(job: Job) -> int:
    """The other methods may get fewer synthetic tensors than the paper's."""
    own = job.settings["completion"]["synthetic"]
    return own["draws"] if job["method"] in PAPER_METHODS else min(own["draws"], own["control_draws"])


def synthetic(job: Job) -> Iterator[Row]:
    """No mode of a synthetic tensor is time, so methods that need a rate are left out."""
    own = job.settings["completion"]["synthetic"]
    methods = [name for name in job.settings["completion"]["methods"] if "rate" not in parameters(METHODS[name])]
    masks = [
        *product(own["sizes"], ["scattered"], own["scattered"]),
        *product([own["fibres_size"]], ["fibres"], own["fibres"]),
    ]
    for (size, pattern, percent), name in product(masks, methods):
        yield {"size": size, "pattern": pattern, "percent": percent, "method": name}


def emg(job: Job) -> Iterator[Row]:
    for subject, own in job.run.subjects("completion"):
        masks = [*product(["scattered"], own["scattered"]), *product(["first", "last"], own["stretch"])]
        for (pattern, percent), name in product(masks, own["methods"]):
            yield {"subject": subject, "pattern": pattern, "percent": percent, "method": name}


def sweep(job: Job) -> Iterator[Row]:
    for subject, own in job.run.first_subjects("completion", job.settings["completion"]["sweep"]["subjects"]):
        for percent, rank in product(own["scattered"], own["sweep"]["ranks"]):
            yield {"subject": subject, "pattern": "scattered", "percent": percent, "method": "cp_wopt", "rank": rank}


def examples(job: Job) -> Iterator[Row]:
    """The mildest scattered gaps and the longest stretches, in the data set's first subject."""
    subject, own = job.example("completion")
    masks = [
        *product(["scattered"], sorted(own["scattered"])[:1]),
        *product(["first", "last"], sorted(own["stretch"])[-1:]),
    ]
    for pattern, percent in masks:
        yield {"subject": subject, "pattern": pattern, "percent": percent}


def _fills(job: Job, part: str) -> Iterator[Row]:
    for subject, own in job.run.subjects(part):
        for pattern in "scattered", "packets", "channel":
            for percent, name in product(own.get(pattern, []), own["methods"]):
                yield {"subject": subject, "pattern": pattern, "percent": percent, "method": name}


def gaps(job: Job) -> Iterator[Row]:
    return _fills(job, "completion.gaps")


def accuracy(job: Job) -> Iterator[Row]:
    return _fills(job, "completion.accuracy")
