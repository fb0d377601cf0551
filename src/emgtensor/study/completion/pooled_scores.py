"""Scores of all the gaps in a tensor at once, which tell whether a fill says anything about the missing samples."""

from functools import partial, wraps
from typing import Any

import numpy as np

from emgtensor.completion.result import Completion, channel_means
from emgtensor.core.arrays import Array, Arrays
from emgtensor.study.completion.experiments import complete_emg
from emgtensor.study.completion.masks import unpack
from emgtensor.study.completion.scores import Method, gap_error
from emgtensor.study.storage import Row


def pooled_scores(truth: Array, estimate: Array, observed: Array) -> Row:
    """The gap error over all movements, and Pearson's correlation between the fill and the hidden truth.

    Both are taken about each channel's observed mean, so knowing the channels' levels earns nothing. A fill that does
    not vary about those means has a correlation of 0.
    """
    means = channel_means(np.where(observed, truth, np.nan))
    hidden = (truth - means)[~observed]
    fill = (estimate - means)[~observed]
    varies = np.ptp(fill) > 1e-9 * np.ptp(hidden)
    return {
        "gap_error_tensor": gap_error(truth, estimate, observed, means),
        "correlation": float(np.corrcoef(hidden, fill)[0, 1]) if varies else 0.0,
    }


def complete_emg_with_pooled_scores(tensor: Arrays, masks: Arrays, method: Method, seed: int, labels: Row) -> list[Row]:
    """The rows of ``complete_emg``. With scattered gaps, each gains the fit's rank and ``pooled_scores``."""
    if labels["pattern"] != "scattered":
        return complete_emg(tensor, masks, method, seed, labels)
    completions: list[Completion] = []
    rows = complete_emg(tensor, masks, _recording(method, completions), seed, labels)
    truth = tensor["tensor"]
    span = tensor["span"]
    scores = pooled_scores(truth * span, completions[-1].estimate * span, unpack(masks["all"], truth.shape))
    return [row | {"rank": method.keywords["rank"]} | scores for row in rows]


def _recording(method: Method, completions: list[Completion]) -> Method:
    """The same method, which also appends each of its results to ``completions``."""

    @wraps(method.func)
    def complete(*arguments: Any, **options: Any) -> Completion:
        completions.append(method.func(*arguments, **options))
        return completions[-1]

    return partial(complete, *method.args, **method.keywords)
