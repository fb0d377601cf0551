"""The factors behind the figures: one subject's first degree of freedom."""

from functools import partial

import numpy as np

from emgtensor.core.arrays import Arrays
from emgtensor.study.storage import Row
from emgtensor.study.synergies import rivals, unconstrained
from emgtensor.study.synergies.repeated_fits import fit_from_random_starts, match_runs, repetition_permutations
from emgtensor.study.synergies.tensors import select_dof
from emgtensor.study.tables import Tables, as_table
from emgtensor.synergies.constrained import constrained_tucker

COMPONENTS = 3
UNCONSTRAINED = ("tucker", "parafac")
CONSTRAINED = ("constrained", "shuffled")  # The second is the same model, fitted to shuffled repetitions.
MODES = ("temporal", "spatial", "repetition")
DECIMALS = 5  # Of a weight in a table. Columns have length 1, so this is far below what a figure shows.


def example(
    tensors: Arrays,
    runs: int,
    core: str,
    clipping: str,
    update: str,
    smoothing: str,
    restarts: int,
    repetition_mode: str,
    unit_length: bool,
    seed: int,
    labels: Row,
) -> Arrays:
    """The tensor, the mean NMF synergies, and each model's factors as runs x size x rank, named by model and mode."""
    labels = labels | {"dof": 1}
    tensor, movements = select_dof(tensors, 1)

    factors_of = {}
    for method in UNCONSTRAINED:
        fit = partial(unconstrained.fit, tensor, method, COMPONENTS, core=core, clipping=clipping)
        fits = fit_from_random_starts(fit, runs, seed, labels)[0]
        factors_of[method] = [result.model.factors for result in fits]
    shuffled_order = repetition_permutations(len(movements), 1, seed, labels)[0]
    for name, order in ("constrained", slice(None)), ("shuffled", shuffled_order):
        model = constrained_tucker(
            tensor[..., order],
            movements,
            seed,
            update=update,
            smoothing=smoothing,
            restarts=restarts,
            repetition_mode=repetition_mode,
        )
        factors_of[name] = [[model.temporal, model.spatial, model.repetition]]

    arrays = labels | {"tensor": tensor, "movements": movements, "unit": tensors["unit"]}
    for name, factors in factors_of.items():
        for mode, factor in enumerate(match_runs(factors)):
            arrays[f"{name} {mode}"] = factor
    arrays["nmf"] = rivals.evaluate_nmf(tensors, unit_length, False, seed, labels)[0]["means"]
    return arrays


def _labels(arrays: Arrays) -> Row:
    return {"data": str(arrays["data"]), "subject": str(arrays["subject"])}


def _movement_names(arrays: Arrays) -> list[str]:
    return list(dict.fromkeys(arrays["movements"].tolist()))


def _factor_rows(arrays: Arrays, model: str, mode: str) -> list[Row]:
    """A row for each weight of one factor. ``index`` is the sample, channel or repetition, and counts from 1.

    ``movement`` is that on which a component of the constrained model was started. The shared component has none, nor
    has the time course, which all components have in common.
    """
    runs = arrays[f"{model} {MODES.index(mode)}"]
    means = runs.mean(axis=0).round(DECIMALS)
    deviations = runs.std(axis=0).round(DECIMALS)
    labels = _labels(arrays) | {"model": model, "runs": len(runs), "mode": mode}
    started_on = {}
    if model in CONSTRAINED and mode != "temporal":
        started_on = dict(enumerate(_movement_names(arrays)))
    return [
        labels
        | {"component": component + 1, "movement": started_on.get(component), "index": index + 1}
        | {"weight": weight, "weight_sd": deviations[index, component]}
        for (component, index), weight in np.ndenumerate(means.T)
    ]


def _nmf_rows(arrays: Arrays) -> list[Row]:
    """A row for each channel's weight in each movement's two mean synergies."""
    rows = []
    for movement, synergies in zip(_movement_names(arrays), arrays["nmf"].round(DECIMALS), strict=True):
        labels = _labels(arrays) | {"movement": movement}
        for synergy, weights in zip(("specific", "shared"), synergies.T, strict=True):
            for channel, weight in enumerate(weights, 1):
                rows.append(labels | {"synergy": synergy, "channel": channel, "weight": weight})
    return rows


def factor_tables(examples: list[Arrays]) -> Tables:
    """The weights of Figures 4, 5, 6 and 8, from the ``example`` of each data set. They hold no recorded sample."""
    factors = []
    nmf_synergies = []
    for arrays in examples:
        nmf_synergies += _nmf_rows(arrays)
        for model in *UNCONSTRAINED, *CONSTRAINED:
            for mode in MODES:
                factors += _factor_rows(arrays, model, mode)
    return {"factors": as_table(factors), "nmf_synergies": as_table(nmf_synergies)}
