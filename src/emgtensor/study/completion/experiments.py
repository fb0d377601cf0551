"""Hide entries, run one method, and score it."""

from collections.abc import Iterator

import numpy as np

from emgtensor.completion.result import Completion, channel_means
from emgtensor.core.arrays import Array, Arrays
from emgtensor.study.completion.masks import unpack
from emgtensor.study.completion.scores import Method, gap_error, rme, run_method
from emgtensor.study.storage import Row

"""A completion method, with its settings bound."""
COMPILED = ("emgtensor.completion.by_cp_wopt", "emgtensor.completion.by_masked_cp")


def complete_synthetic(tensors: Arrays, masks: Arrays, method: Method, draws: int, seed: int, labels: Row) -> list[Row]:
    """One row for each of the first ``draws`` tensors."""
    rows = []
    for draw in map(str, range(1, draws + 1)):
        truth = tensors[draw].astype(float)
        seen = unpack(masks[draw], truth.shape)
        gappy = np.where(seen, truth, np.nan)
        result, _ = run_method(method, gappy, None, seed, labels["size"], labels["pattern"], labels["percent"], draw)
        scores = {
            "rme": rme(truth, result.estimate),
            "rme_restored": rme(truth, np.where(seen, truth, result.estimate)),
            "gap_error": gap_error(truth, result.estimate, seen, channel_means(gappy)),
        }
        rows.append({"data": "synthetic", **labels, "draw": int(draw), **scores, "converged": float(result.converged)})
    return rows


def _contrast(centred: Array, hidden: Array, active: Array) -> float:
    """RMS in movement over RMS at rest, among the hidden samples; NaN where they do not include both."""
    moving, resting = centred[hidden & active[:, None]], centred[hidden & ~active[:, None]]
    if not (moving.size and resting.any()):
        return np.nan
    return float(np.sqrt(np.mean(moving**2) / np.mean(resting**2)))


def _completions(
    tensor: Arrays, masks: Arrays, method: Method, seed: int, labels: Row
) -> Iterator[tuple[str, Array, Completion, float]]:
    truth, rate = tensor["tensor"], float(tensor["rate"])
    for case in masks:
        seen = unpack(masks[case], truth.shape)
        names = labels["data"], labels["subject"], labels["pattern"], labels["percent"], case
        yield case, seen, *run_method(method, np.where(seen, truth, np.nan), rate, seed, *names)


def complete_emg(tensor: Arrays, masks: Arrays, method: Method, seed: int, labels: Row) -> list[Row]:
    """One row for each movement, scored on that movement's slice."""
    truth, span, movements = tensor["tensor"], tensor["span"][..., 0], tensor["movements"].tolist()
    if method.func.__module__ in COMPILED:  # Loading compiled code is no part of a fit's time.
        run_method(method, np.random.default_rng(0).random((2, 2, 2)), None, seed)
    rows = []
    for case, seen, result, seconds in _completions(tensor, masks, method, seed, labels):
        means = channel_means(np.where(seen, truth, np.nan))[..., 0]
        for k in range(len(movements)) if case == "all" else [int(case)]:
            actual, estimate, observed = truth[..., k], result.estimate[..., k], seen[..., k]
            scores = {
                "rme": rme(actual, estimate),
                "gap_error": gap_error(actual * span, estimate * span, observed, means * span),
                "rme_restored": rme(actual, np.where(observed, actual, estimate)),
                "rme_tensor": rme(truth, result.estimate),
                "fill_median": float(np.median(estimate[~observed])),
                "signal_mean": float(means.mean()),
                "contrast_true": _contrast(actual - means, ~observed, tensor["active"]),
                "contrast_filled": _contrast(estimate - means, ~observed, tensor["active"]),
                "empty_slices": float(np.mean(~seen.any(axis=(1, 2)))),
            }
            rows.append(
                {**labels, "movement": movements[k], **scores, "converged": float(result.converged), "seconds": seconds}
            )
    return rows


def example(tensor: Arrays, masks: Arrays, method: Method, seed: int, labels: Row) -> Arrays:
    """The first channel of the first movement, for a figure: the truth, what was observed, and the estimate."""
    _, seen, result, _ = next(_completions(tensor, masks, method, seed, labels))
    return labels | {"truth": tensor["tensor"][:, 0, 0], "seen": seen[:, 0, 0], "estimate": result.estimate[:, 0, 0]}
