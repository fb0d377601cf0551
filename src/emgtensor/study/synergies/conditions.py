"""Which model is fitted to which tensor."""

from collections.abc import Iterator
from itertools import product

from emgtensor.study.settings import Config
from emgtensor.study.storage import Row
from emgtensor.study.synergies.registry import MODELS
from emgtensor.study.workflow.runs import Job

SIZED = ("tucker", "parafac")  # Fitted at each size in ``components``, as ``tucker_3`` and so on.


def model(job: Job) -> str:
    name, _, size = job["method"].rpartition("_")
    return MODELS[name if name in SIZED and size.isdigit() else job["method"]]


def _fits(own: Config) -> Iterator[tuple[str, int | str]]:
    """Each method with each tensor that it meets: a degree of freedom from 1, or ``"1-2"`` for the first two."""
    each: list[int | str] = list(range(1, len(own["pairs"]) + 1))
    both = ["1-2"] if len(each) > 1 else []
    for name in own["models"]:
        if name in SIZED:
            yield from ((f"{name}_{size}", dof) for dof, size in product([*each[:1], *both], own["components"]))
        elif name == "unshared":
            yield name, 1
        else:
            yield from product([name], [*each, *both] if name.startswith("constrained") else each)


def scores(job: Job) -> Iterator[Row]:
    for subject, own in job.run.subjects("synergies"):
        yield from ({"subject": subject, "method": method, "dof": dof} for method, dof in _fits(own))


def steadiness(job: Job) -> Iterator[Row]:
    for subject, own in job.run.subjects("synergies"):
        for method, dof in product(own["steadiness"], range(1, len(own["pairs"]) + 1)):
            yield {"subject": subject, "method": method, "dof": dof}


def planted(job: Job) -> Iterator[Row]:
    """For the models that report a shared synergy."""
    own = job.settings["synergies"]
    for noise, method in product(own["planted"]["noise"], own["models"]):
        if method not in (*SIZED, "unshared"):
            yield {"method": method, "noise": noise}


def examples(job: Job) -> list[Row]:
    return [{"subject": job.example("synergies")[0]}]
