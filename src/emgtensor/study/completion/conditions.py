"""Which jobs the completion study has, and the arguments that depend on a job's method.

A function that lists jobs gives the wildcards of each. It receives the job that gathers their results.
"""

from collections.abc import Iterator
from itertools import product

from emgtensor.completion.registry import METHODS
from emgtensor.study.settings import Config
from emgtensor.study.storage import Row
from emgtensor.study.workflow.digest import parameters
from emgtensor.study.workflow.runs import Job

PAPER_METHODS = ("nmf", "parafac", "cp_wopt")
PLAIN_METHODS = ("mean", "linear")
HALF = 50  # Percent: the stretch in which the paper compares movement with rest.


def method_function(job: Job) -> str:
    """The ``"module:function"`` of the completion method that the job's wildcard names."""
    return METHODS[job["method"]]


def scoring_function(job: Job) -> str:
    """The ``"module:function"`` that fills and scores an EMG tensor. CP-WOPT's gaps are also scored as a whole."""
    if job["method"] == "cp_wopt":
        return "study.completion.pooled_scores:complete_emg_with_pooled_scores"
    return "study.completion.experiments:complete_emg"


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


def envelope_jobs(job: Job) -> Iterator[Row]:
    """The jobs of ``complete_envelopes``: CP-WOPT at each rank, in each data set's first subjects."""
    for subject, settings in _subjects_with_envelopes(job):
        for rank in settings["envelopes"]["ranks"]:
            yield {"subject": subject, "method": "cp_wopt", "rank": rank}


def plain_jobs(job: Job) -> Iterator[Row]:
    """The jobs of ``complete_plainly``: the channel mean and linear interpolation, in the same subjects."""
    for (subject, _), method in product(_subjects_with_envelopes(job), PLAIN_METHODS):
        yield {"subject": subject, "method": method}


def _subjects_with_envelopes(job: Job) -> list[tuple[str, Config]]:
    subject_count = job.settings["completion"]["envelopes"]["subjects"]
    return job.run.first_subjects("completion", subject_count)


def copying_jobs(job: Job) -> Iterator[Row]:
    """The jobs of ``copy_movement``: both halves of each subject's movements, in a run that has controls."""
    for subject, settings in job.run.subjects("completion"):
        if HALF in settings["stretch"] and "mean" in settings["methods"]:
            for pattern in "first", "last":
                yield {"subject": subject, "pattern": pattern, "percent": HALF}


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
