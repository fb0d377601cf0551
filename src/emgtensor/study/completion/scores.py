"""The two scores of a completion, and running any method on a signal in its own units."""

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


class Fill(NamedTuple):
    restored: Array
    """The observed samples, and the method's estimate in the gaps."""
    rme: float
    expected_errors: tuple[float, ...]


def run_method(method: Method, gappy: Array, rate: float | None, seed: int, *case: object) -> tuple[Completion, float]:
    """A method's result and its seconds. Its seed joins the config's with the names of the ``case``."""
    offered = {"rate": rate, "random_state": seed_for(seed, "start", *case)}
    options = {name: value for name, value in offered.items() if name in signature(method).parameters}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Gaps may be undetermined")  # The tables count the empty slices.
        warnings.filterwarnings("ignore", "The data do not look like a tensor")  # The tables give the true error.
        start = time.perf_counter()
        return method(gappy, **options), time.perf_counter() - start


def fill(truth: Array, seen: Array, rate: float, method: Method, seed: int, labels: Row) -> Fill:
    """The method gets the observed samples scaled to [0, 1], as in the paper.

    Every method's RME is that of the restored signal, on the scale of the complete one, so that all compare.
    """
    low, span = truth[seen].min(), np.ptp(truth[seen])
    scaled = np.round((truth - low) / span * 2**20) / 2**20  # Without the last bits, in which CPUs' filters differ.
    case = (labels[name] for name in ("data", "subject", "pattern", "percent"))
    result, _ = run_method(method, np.where(seen, scaled, np.nan), rate, seed, *case)
    restored = np.where(seen, truth, low + span * result.estimate)
    return Fill(restored, rme(truth - truth.min(), restored - truth.min()), result.expected_errors)


def rme(truth: Array, estimate: Array) -> float:
    """The paper's relative mean error: the norm of the error over the norm of the data, on all entries.

    >>> rme(np.array([3.0, 4.0]), np.array([3.0, 3.0]))
    0.2
    """
    return float(np.linalg.norm(truth - estimate) / np.linalg.norm(truth))


def gap_error(truth: Array, estimate: Array, observed: Array, means: Array) -> float:
    """Error on the missing samples alone, relative to filling them with the channel ``means``.

    0 is perfect and 1 is no better than the mean. Unlike RME it ignores any offset, so scaling a signal to [0, 1]
    cannot flatter a method.
    """
    return float(np.linalg.norm((truth - estimate)[~observed]) / np.linalg.norm((truth - means)[~observed]))
