"""Filling the gaps of a recording."""

import warnings
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from emgtensor.completion import by_ar
from emgtensor.completion.by_auto import Filled, assess, candidates
from emgtensor.completion.cross_validation import Filler
from emgtensor.core.arrays import Array, Seed, as_signal, check_rate
from emgtensor.core.errors import InputError, check_choice

METHODS = ("auto", "ar", "drawn", "low_rank", "linear", "mean")


class UnrecoverableWarning(UserWarning):
    """Some gaps hold placeholders, not estimates."""


def _low_rank(data: Array, rate: float, generator: np.random.Generator) -> Array:
    from emgtensor.completion.by_masked_cp import complete_low_rank  # Brings tensorly, which is slow to import.

    return complete_low_rank(data, rate, generator).estimate


def fillers(method: str, rate: float, generator: np.random.Generator) -> dict[str, Filler]:
    """The methods to try on hidden samples, for a user's choice of ``method``."""
    methods = candidates(rate, generator)
    if method == "low_rank":
        return {method: partial(_low_rank, rate=rate, generator=generator)}
    name = "ar" if method == "drawn" else method
    return methods if method == "auto" else {name: methods[name]}


def assess_gaps(data: ArrayLike, rate: float, method: str = "auto", random_state: Seed = 0) -> Filled:
    """Fill gaps as ``fill_gaps`` does, and also return the error to expect and the samples that cannot be recovered."""
    check_choice("method", method, METHODS)
    signal, rate, generator = as_signal(data), check_rate(rate), np.random.default_rng(random_state)
    if np.isnan(signal).all():
        raise InputError("Every sample is missing, so there is nothing to fill the gaps from.")
    filled = assess(signal, rate, fillers(method, rate, generator), generator)
    if method == "drawn":
        gaps = [each.as_drawn() for each in filled.gaps]
        return Filled(by_ar.fill(signal, rate, generator, draw=True), gaps, filled.unrecoverable)
    return filled


def fill_gaps(data: ArrayLike, rate: float, method: str = "auto", random_state: Seed = 0) -> Array:
    """A copy of ``data`` with a value in every gap. Observed samples are unchanged.

    A warning names any gaps that cannot be recovered; ``assess_gaps`` also gives the error to expect.

    Args:
        data: Samples x channels, raw or envelope, with NaN where missing. Fill before filtering.
        rate: Sampling rate in Hz.
        method: ``"auto"`` gives the smallest error, by trying ``"ar"``, ``"linear"`` and ``"mean"`` on hidden samples.
            The best estimate shrinks towards the mean, so use ``"drawn"`` before measuring amplitudes or spectra.
            ``"low_rank"`` is centred, regularised CP.
        random_state: Seed of the hidden samples, the model's fit and the draw.

    >>> wave = np.sin(np.arange(2000) / 5)
    >>> gappy = np.where(np.arange(2000) % 7 == 3, np.nan, wave)
    >>> bool(np.abs(fill_gaps(gappy, 1000) - wave).max() < 0.02)
    True
    """
    filled = assess_gaps(data, rate, method, random_state)
    if lost := [f"{each.samples} samples, {each.kind}" for each in filled.gaps if not each.recoverable]:
        message = f"These gaps cannot be recovered, and their values are placeholders: {'; '.join(lost)}."
        warnings.warn(message, UnrecoverableWarning, stacklevel=2)
    return filled.data.reshape(np.shape(data))
