"""Filling the gaps of a recording (imputation)."""

import warnings
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from emgtensor.completion import by_ar
from emgtensor.completion.blocks import Filler
from emgtensor.completion.by_auto import Filled, candidate_fillers, fill_with_best
from emgtensor.core.arrays import Array, Seed, as_signal, check_rate
from emgtensor.core.errors import InputError, check_choice

METHODS = ("auto", "ar", "drawn", "low_rank", "linear", "mean")


class UnrecoverableWarning(UserWarning):
    """Some gaps hold placeholders, not estimates."""


def fill_gaps(data: ArrayLike, rate: float, method: str = "auto", random_state: Seed = 0) -> Array:
    """Fill every gap of a recording (imputation). Observed samples are unchanged.

    The main method, ``"ar"``, removes offset and power-line hum, divides by the local amplitude, and fits the
    multichannel autoregressive model ``x[t] = A_1 x[t-1] + ... + A_p x[t-p] + noise`` every few seconds. A gap gets its
    conditional mean, given the observed samples. This extends the single-channel interpolation of Janssen, Veldhuis and
    Vries (1986), doi:10.1109/TASSP.1986.1164824.

    A warning names any gaps that cannot be recovered; ``assess_gaps`` also gives the error to expect.

    Args:
        data: Samples x channels, raw or envelope, with NaN where missing. Fill before filtering.
        rate: Sampling rate in Hz.
        method: ``"auto"`` gives the smallest error, by trying ``"ar"``, ``"linear"`` and ``"mean"`` on hidden samples.
            The best estimate shrinks towards the mean, so use ``"drawn"``, a random draw from the autoregressive
            model, before measuring amplitudes or spectra. ``"low_rank"`` is centred, regularised CP.
        random_state: Seed of the hidden samples, the model's fit and the draw.

    Returns:
        A copy of ``data``, of the same shape, with a value in every gap.

    Raises:
        InputError: If every sample is missing, or the method is unknown.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> wave = np.sin(np.arange(2000) / 5)
        >>> gappy = wave.copy()
        >>> gappy[3::7] = np.nan
        >>> filled = et.fill_gaps(gappy, rate=1000)
        >>> bool(np.abs(filled - wave).max() < 0.02)
        True
    """
    filled = assess_gaps(data, rate, method, random_state)
    unrecoverable = [f"{gaps.samples} samples, {gaps.kind}" for gaps in filled.gaps if not gaps.recoverable]
    if unrecoverable:
        message = f"These gaps cannot be recovered, and their values are placeholders: {'; '.join(unrecoverable)}."
        warnings.warn(message, UnrecoverableWarning, stacklevel=2)
    return filled.data.reshape(np.shape(data))


def assess_gaps(data: ArrayLike, rate: float, method: str = "auto", random_state: Seed = 0) -> Filled:
    """Fill gaps as ``fill_gaps`` does, and also return the error to expect and the samples that cannot be recovered.

    The gaps are sorted into kinds, by their length and by whether all channels are lost at once. The error of each kind
    is found by cross-validation: observed samples are hidden in the same pattern, filled, and compared with the truth.

    Args:
        data: Samples x channels, raw or envelope, with NaN where missing.
        rate: Sampling rate in Hz.
        method: ``"auto"``, ``"ar"``, ``"drawn"``, ``"low_rank"``, ``"linear"`` or ``"mean"``; see ``fill_gaps``.
        random_state: Seed of the hidden samples, the model's fit and the draw.

    Returns:
        The filled recording, with the method and the expected error of each kind of gap. ``print`` it for a summary.

    Raises:
        InputError: If every sample is missing, or the method is unknown.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> gappy = np.sin(np.arange(2000) / 5)
        >>> gappy[3::7] = np.nan
        >>> filled = et.assess_gaps(gappy, rate=1000)
        >>> [(gaps.kind, gaps.samples, gaps.recoverable) for gaps in filled.gaps]
        [('scattered', 286, True)]
        >>> filled.expected_error < 0.1
        True
    """
    check_choice("method", method, METHODS)
    signal = as_signal(data)
    rate = check_rate(rate)
    generator = np.random.default_rng(random_state)
    if np.isnan(signal).all():
        raise InputError("Every sample is missing, so there is nothing to fill the gaps from.")
    filled = fill_with_best(signal, rate, fillers_for(method, rate, generator), generator)
    if method == "drawn":
        drawn = by_ar.fill(signal, rate, generator, draw=True)
        return Filled(drawn, [gaps.as_drawn() for gaps in filled.gaps], filled.unrecoverable)
    return filled


def fillers_for(method: str, rate: float, generator: np.random.Generator) -> dict[str, Filler]:
    """The functions, by name, to try on hidden samples for a user's ``method``. Each fills the NaN of a recording.

    ``"drawn"`` gets ``"ar"``, since a random draw is judged by the mean of its autoregressive model.
    """
    if method == "low_rank":
        return {method: partial(_fill_low_rank, rate=rate, generator=generator)}
    candidates = candidate_fillers(rate, generator)
    if method == "auto":
        return candidates
    name = "ar" if method == "drawn" else method
    return {name: candidates[name]}


def _fill_low_rank(data: Array, rate: float, generator: np.random.Generator) -> Array:
    """A low-rank estimate of samples x channels ``data``, which has NaN in its gaps."""
    from emgtensor.completion.by_masked_cp import complete_low_rank  # Brings tensorly, which is slow to import.

    return complete_low_rank(data, rate, generator).estimate
