"""Which jobs the completion study has, and the arguments that depend on a job's method.

A function that lists jobs gives the wildcards of each. It receives the job that gathers their results.
"""

from collections.abc import Iterator
from itertools import product

from emgtensor.completion.registry import METHODS
from emgtensor.study.storage import Row
from emgtensor.study.workflow.digest import parameters
from emgtensor.study.workflow.runs import Job

PAPER_METHODS = ("nmf", "parafac", "cp_wopt")


def method_function(job: Job) -> str:
    """The ``"module:function"`` of the completion method that the job's wildcard names."""
    return METHODS[job["method"]]


def synthetic_starts(job: Job) -> int:
    """How many random starts the job's method gets on a synthetic tensor.

    CP-WOPT may get more, as only it ends in poor local minima. The baselines' error comes from fitting the zeros that
    replace the missing entries, from any start.
    """
    readings = job.settings["completion"]["readings"]
    if job["method"] == "cp_wopt":
        return max(readings["starts"], readings["synthetic_starts"])
    return readings["starts"]


def synthetic_draws(job: Job) -> int:
    """How many synthetic tensors the job's method fills. A method that is not the paper's may get fewer."""
    synthetic = job.settings["completion"]["synthetic"]
    if job["method"] in PAPER_METHODS:
        return synthetic["draws"]
    return min(synthetic["draws"], synthetic["control_draws"])


def synthetic_jobs(job: Job) -> Iterator[Row]:
    """The jobs of ``complete_synthetic``: each method on scattered gaps at each size, and on missing fibres at one.

    No mode of a synthetic tensor is time, so methods that need a sampling rate are left out.
    """
    settings = job.settings["completion"]
    synthetic = settings["synthetic"]
    methods = [method for method in settings["methods"] if "rate" not in parameters(METHODS[method])]
    masks = [
        *product(synthetic["sizes"], ["scattered"], synthetic["scattered"]),
        *product([synthetic["fibres_size"]], ["fibres"], synthetic["fibres"]),
    ]
    for (size, pattern, percent), method in product(masks, methods):
        yield {"size": size, "pattern": pattern, "percent": percent, "method": method}


def emg_jobs(job: Job) -> Iterator[Row]:
    """The jobs of ``complete_emg``: each subject and method, on scattered gaps and on first and last stretches."""
    for subject, settings in job.run.subjects("completion"):
        masks = [*product(["scattered"], settings["scattered"]), *product(["first", "last"], settings["stretch"])]
        for (pattern, percent), method in product(masks, settings["methods"]):
            yield {"subject": subject, "pattern": pattern, "percent": percent, "method": method}


def rank_sweep_jobs(job: Job) -> Iterator[Row]:
    """The jobs of ``sweep_rank``: CP-WOPT at each rank, on scattered gaps in each data set's first subjects."""
    subject_count = job.settings["completion"]["sweep"]["subjects"]
    for subject, settings in job.run.first_subjects("completion", subject_count):
        for percent, rank in product(settings["scattered"], settings["sweep"]["ranks"]):
            yield {"subject": subject, "pattern": "scattered", "percent": percent, "method": "cp_wopt", "rank": rank}


def examples(job: Job) -> Iterator[Row]:
    """The jobs of ``completion_example``: the fewest scattered gaps and the longest stretches, in the first subject."""
    subject, settings = job.example("completion")
    masks = [
        *product(["scattered"], sorted(settings["scattered"])[:1]),
        *product(["first", "last"], sorted(settings["stretch"])[-1:]),
    ]
    for pattern, percent in masks:
        yield {"subject": subject, "pattern": pattern, "percent": percent}


def gap_jobs(job: Job) -> Iterator[Row]:
    """The jobs of ``fill_clips``: each subject, pattern, percentage and method of ``completion.gaps``."""
    return _filling_jobs(job, "completion.gaps")


def accuracy_jobs(job: Job) -> Iterator[Row]:
    """The jobs of ``classify_filled``: each subject, pattern, percentage and method of ``completion.accuracy``."""
    return _filling_jobs(job, "completion.accuracy")


def _filling_jobs(job: Job, config_part: str) -> Iterator[Row]:
    """A job for each subject, pattern of realistic gaps, percentage and method that a part of the config lists."""
    for subject, settings in job.run.subjects(config_part):
        for pattern in "scattered", "packets", "channel":
            for percent, method in product(settings.get(pattern, []), settings["methods"]):
                yield {"subject": subject, "pattern": pattern, "percent": percent, "method": method}
