"""The factors behind the figures: one subject's first degree of freedom."""

from functools import partial

from emgtensor.core.arrays import Arrays
from emgtensor.study.storage import Row
from emgtensor.study.synergies import rivals, unconstrained
from emgtensor.study.synergies.repeated_fits import matched, orders, repeat
from emgtensor.study.synergies.tensors import select
from emgtensor.synergies.constrained import constrained_tucker


def example(
    tensors: Arrays,
    runs: int,
    core: str,
    clipping: str,
    update: str,
    smoothing: str,
    restarts: int,
    unit_length: bool,
    seed: int,
    labels: Row,
) -> Arrays:
    """Each model's factors as runs x size x rank, named by model and mode."""
    labels = labels | {"dof": 1}
    tensor, movements = select(tensors, 1)
    found = labels | {"tensor": tensor, "movements": movements, "unit": tensors["unit"]}
    factors = {}
    for method in "tucker", "parafac":
        fit = partial(unconstrained.fit, tensor, method, 3, core=core, clipping=clipping)
        factors[method] = [each.model.factors for each in repeat(fit, runs, seed, labels)[0]]
    for name, order in ("constrained", slice(None)), ("shuffled", orders(len(movements), 1, seed, labels)[0]):
        model = constrained_tucker(
            tensor[..., order], movements, seed, update=update, smoothing=smoothing, restarts=restarts
        )
        factors[name] = [[model.temporal, model.spatial, model.repetition]]
    found |= {f"{name} {mode}": each for name, own in factors.items() for mode, each in enumerate(matched(own))}
    return found | {"nmf": rivals.evaluate_nmf(tensors, unit_length, False, seed, labels)[0]["means"]}
