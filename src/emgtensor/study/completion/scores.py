"""The two scores of a completion, and how the study runs a method in order to score it."""

import time
import warnings
from functools import partial
from inspect import signature
from typing import NamedTuple, TypeAlias

import numpy as np

from emgtensor.completion.result import Completion
from emgtensor.core.arrays import Array
from emgtensor.core.seeds import seed_for
from emgtensor.study.storage import Row

Method: TypeAlias = partial[Completion]
"""A completion method, with its settings bound."""

QUANTISATION_STEPS = 2**20  # Over the range of a signal.


def rme(truth: Array, estimate: Array) -> float:
    """The relative mean error, ``||truth - estimate|| / ||truth||``, over all entries, observed or not.

    It is the score of Akmal et al. (2019), doi:10.1109/ACCESS.2019.2931371.

    >>> rme(np.array([3.0, 4.0]), np.array([3.0, 3.0]))
    0.2
    """
    return float(np.linalg.norm(truth - estimate) / np.linalg.norm(truth))


def gap_error(truth: Array, estimate: Array, observed: Array, means: Array) -> float:
    """``||truth - estimate|| / ||truth - means||`` over the missing samples alone, where ``means`` are the channels'.

    0 is perfect and 1 is no better than filling with the mean. Unlike RME it ignores any offset, so scaling a signal
    to [0, 1] cannot flatter a method.
    """
    missing = ~observed
    return float(np.linalg.norm((truth - estimate)[missing]) / np.linalg.norm((truth - means)[missing]))


def run_method(
    method: Method, incomplete: Array, rate: float | None, seed: int, *seed_names: object
) -> tuple[Completion, float]:
    """Run a method on a tensor with NaN in its gaps, and return its result and the seconds that it took.

    A method that takes them gets the sampling rate, and a ``random_state`` made from ``seed`` and ``seed_names``.
    """
    available = {"rate": rate, "random_state": seed_for(seed, "start", *seed_names)}
    options = {name: value for name, value in available.items() if name in signature(method).parameters}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Gaps may be undetermined")  # The tables count the empty slices.
        warnings.filterwarnings("ignore", "The data do not look like a tensor")  # The tables give the true error.
        start = time.perf_counter()
        completion = method(incomplete, **options)
        seconds = time.perf_counter() - start
    return completion, seconds


class FilledSignal(NamedTuple):
    """A signal whose gaps a method has filled."""

    restored: Array
    """The observed samples, and the method's estimate in the gaps, in the signal's units."""
    rme: float
    expected_errors: tuple[float, ...]
    """The gap error that the method predicts for each slice of the last mode; empty if it predicts none."""


def fill_signal(truth: Array, observed: Array, rate: float, method: Method, seed: int, labels: Row) -> FilledSignal:
    """Hide the samples of ``truth`` that are not ``observed``, and fill them with ``method``.

    The method gets the observed samples scaled to [0, 1], as in the paper. Every method's RME is that of the restored
    signal, on the scale of the complete one, so that all compare.
    """
    minimum = truth[observed].min()
    span = np.ptp(truth[observed])
    # Rounding removes the last bits, in which CPUs' filters differ.
    scaled = np.round((truth - minimum) / span * QUANTISATION_STEPS) / QUANTISATION_STEPS
    seed_names = labels["data"], labels["subject"], labels["pattern"], labels["percent"]
    completion, _ = run_method(method, np.where(observed, scaled, np.nan), rate, seed, *seed_names)
    restored = np.where(observed, truth, minimum + span * completion.estimate)
    offset = truth.min()
    return FilledSignal(restored, rme(truth - offset, restored - offset), completion.expected_errors)
