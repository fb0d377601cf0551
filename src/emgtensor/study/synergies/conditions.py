"""Which jobs the synergies study has, and which function fits each model.

A function that lists jobs gives the wildcards of each one, for ``made_by(rule, each=...)``.
"""

from collections.abc import Iterator
from itertools import product

from emgtensor.study.settings import Config
from emgtensor.study.storage import Row
from emgtensor.study.synergies.registry import MODELS
from emgtensor.study.workflow.runs import Job

SIZED_MODELS = ("tucker", "parafac")  # Fitted at each size in ``components``, as ``tucker_3`` and so on.


def model_function(job: Job) -> str:
    """For a ``decompose`` job: the function, as ``module:function``, that fits and scores its model."""
    name, _, size = job["method"].rpartition("_")
    if name in SIZED_MODELS and size.isdigit():
        return MODELS[name]
    return MODELS[job["method"]]


def _methods_and_dofs(settings: Config) -> Iterator[tuple[str, int | str]]:
    """Each method with each tensor that it is fitted to: a degree of freedom from 1, or ``"1-2"`` for the first two."""
    single_dofs: list[int | str] = list(range(1, len(settings["pairs"]) + 1))
    joint_dofs = ["1-2"] if len(single_dofs) > 1 else []
    for name in settings["models"]:
        if name in SIZED_MODELS:
            for dof, size in product([*single_dofs[:1], *joint_dofs], settings["components"]):
                yield f"{name}_{size}", dof
        elif name == "unshared":
            yield name, 1
        elif name.startswith("constrained"):
            yield from product([name], [*single_dofs, *joint_dofs])
        else:
            yield from product([name], single_dofs)


def decomposition_jobs(job: Job) -> Iterator[Row]:
    """The ``decompose`` jobs: for each subject, each model on each degree of freedom that it is fitted to."""
    for subject, settings in job.run.subjects("synergies"):
        for method, dof in _methods_and_dofs(settings):
            yield {"subject": subject, "method": method, "dof": dof}


def stability_jobs(job: Job) -> Iterator[Row]:
    """The ``steady_sharing`` jobs: one for each subject, method of ``synergies.steadiness`` and degree of freedom."""
    for subject, settings in job.run.subjects("synergies"):
        dofs = range(1, len(settings["pairs"]) + 1)
        for method, dof in product(settings["steadiness"], dofs):
            yield {"subject": subject, "method": method, "dof": dof}


def planted_jobs(job: Job) -> Iterator[Row]:
    """The ``planted_synergies`` jobs: one for each noise level and each model that reports a shared synergy."""
    settings = job.settings["synergies"]
    for noise, method in product(settings["planted"]["noise"], settings["models"]):
        if method not in (*SIZED_MODELS, "unshared", "constrained_null"):
            yield {"method": method, "noise": noise}


def examples(job: Job) -> list[Row]:
    """The one ``synergies_example`` job behind a figure: that of the first subject of the figure's data set."""
    subject, _ = job.example("synergies")
    return [{"subject": subject}]
