"""The experiments of Akmal et al. (2019): hide entries of a tensor, fill them with one method, and score it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emgtensor.completion.result import Completion, channel_means
from emgtensor.core.arrays import Array, Arrays
from emgtensor.study.completion.masks import unpack
from emgtensor.study.completion.scores import Method, gap_error, rme, run_method
from emgtensor.study.storage import Row

MODULES_WITH_COMPILED_CODE = ("emgtensor.completion.by_cp_wopt", "emgtensor.completion.by_masked_cp")


class MaskedFit(NamedTuple):
    """What a method made of a tensor under one mask, and how long it took."""

    mask_name: str
    observed: Array
    completion: Completion
    seconds: float


def complete_synthetic(tensors: Arrays, masks: Arrays, method: Method, draws: int, seed: int, labels: Row) -> list[Row]:
    """Fill each of the first ``draws`` synthetic tensors under its mask, and give a row of scores for each."""
    rows = []
    for draw in map(str, range(1, draws + 1)):
        truth = tensors[draw].astype(float)
        observed = unpack(masks[draw], truth.shape)
        incomplete = np.where(observed, truth, np.nan)
        seed_names = labels["size"], labels["pattern"], labels["percent"], draw
        completion, _ = run_method(method, incomplete, None, seed, *seed_names)
        scores = {
            "rme": rme(truth, completion.estimate),
            "rme_restored": rme(truth, np.where(observed, truth, completion.estimate)),
            "gap_error": gap_error(truth, completion.estimate, observed, channel_means(incomplete)),
            "converged": float(completion.converged),
        }
        rows.append({"data": "synthetic", **labels, "draw": int(draw), **scores})
    return rows


def complete_emg(tensor: Arrays, masks: Arrays, method: Method, seed: int, labels: Row) -> list[Row]:
    """Fill one subject's tensor under each mask, and give a row of scores for each movement's slice.

    The mask named ``all`` has gaps in every movement. Any other is named by the index of the one movement with a gap.
    """
    truth = tensor["tensor"]
    span = tensor["span"][..., 0]  # Multiplying by it undoes the scaling to [0, 1], but for the offset.
    active = tensor["active"]
    movements = tensor["movements"].tolist()
    if method.func.__module__ in MODULES_WITH_COMPILED_CODE:  # Loading compiled code is no part of a fit's time.
        run_method(method, np.random.default_rng(0).random((2, 2, 2)), None, seed)
    rows = []
    for fit in _fit_each_mask(tensor, masks, method, seed, labels):
        means = channel_means(np.where(fit.observed, truth, np.nan))[..., 0]
        movements_with_gaps = range(len(movements)) if fit.mask_name == "all" else [int(fit.mask_name)]
        for index in movements_with_gaps:
            actual = truth[..., index]
            estimate = fit.completion.estimate[..., index]
            observed = fit.observed[..., index]
            scores = {
                "rme": rme(actual, estimate),
                "gap_error": gap_error(actual * span, estimate * span, observed, means * span),
                "rme_restored": rme(actual, np.where(observed, actual, estimate)),
                "rme_tensor": rme(truth, fit.completion.estimate),
                "fill_median": float(np.median(estimate[~observed])),
                "signal_mean": float(means.mean()),
                "contrast_true": _movement_to_rest_ratio(actual - means, ~observed, active),
                "contrast_filled": _movement_to_rest_ratio(estimate - means, ~observed, active),
                "empty_slices": float(np.mean(~fit.observed.any(axis=(1, 2)))),
                "converged": float(fit.completion.converged),
                "seconds": fit.seconds,
            }
            rows.append({**labels, "movement": movements[index], **scores})
    return rows


def example_traces(tensor: Arrays, masks: Arrays, method: Method, seed: int, labels: Row) -> Arrays:
    """The first channel of the first movement, for a figure: the truth, what was observed, and the estimate."""
    fit = next(_fit_each_mask(tensor, masks, method, seed, labels))
    return labels | {
        "truth": tensor["tensor"][:, 0, 0],
        "seen": fit.observed[:, 0, 0],
        "estimate": fit.completion.estimate[:, 0, 0],
    }


def _fit_each_mask(tensor: Arrays, masks: Arrays, method: Method, seed: int, labels: Row) -> Iterator[MaskedFit]:
    """Hide the entries of each mask in turn from one subject's tensor, and run the method on what is left."""
    truth = tensor["tensor"]
    rate = float(tensor["rate"])
    for mask_name in masks:
        observed = unpack(masks[mask_name], truth.shape)
        seed_names = labels["data"], labels["subject"], labels["pattern"], labels["percent"], mask_name
        completion, seconds = run_method(method, np.where(observed, truth, np.nan), rate, seed, *seed_names)
        yield MaskedFit(mask_name, observed, completion, seconds)


def _movement_to_rest_ratio(centred: Array, missing: Array, active: Array) -> float:
    """RMS in movement over RMS at rest, among the missing samples; NaN where they do not include both.

    ``centred`` and ``missing`` are time x channel, and ``active`` is True at the times of movement.
    """
    moving = centred[missing & active[:, None]]
    resting = centred[missing & ~active[:, None]]
    if moving.size == 0 or not resting.any():
        return np.nan
    return float(np.sqrt(np.mean(moving**2) / np.mean(resting**2)))
