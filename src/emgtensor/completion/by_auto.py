"""Completion of each kind of gap by the method that does best on samples hidden in the same pattern."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from emgtensor.completion import baselines, by_ar
from emgtensor.completion.blocks import Filler, fill_by_movement
from emgtensor.completion.cross_validation import Gaps, cross_validate
from emgtensor.completion.gap_kinds import classify_gaps
from emgtensor.completion.result import Completion
from emgtensor.core.arrays import Array, Seed


@dataclass(frozen=True)
class Filled:
    """A recording with its gaps filled, and what the fill is worth. ``print`` it for a summary.

    Attributes:
        data: Samples x channels, with a value in every gap.
        gaps: Each kind of gap, with its ``kind``, ``samples``, ``method``, ``expected_error`` and ``recoverable``.
        unrecoverable: Samples x channels, True at the samples whose values are placeholders.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> data = np.random.default_rng(0).standard_normal((500, 3))
        >>> data[:, 2] = np.nan
        >>> filled = et.assess_gaps(data, rate=1000)
        >>> print(filled)
        500 samples, whole channels: cannot be recovered
        >>> filled.unrecoverable.all(axis=0).tolist()
        [False, False, True]
    """

    data: Array
    gaps: list[Gaps]
    unrecoverable: Array

    @property
    def expected_error(self) -> float:
        """The root-mean-square error to expect over all gaps.

        Returns:
            The error relative to filling with the channel mean: 0 is perfect and 1 is no better. A kind of gap that
            could not be cross-validated counts as 1. Without gaps it is 0.
        """
        if not self.gaps:
            return 0.0
        errors = np.nan_to_num([gaps.expected_error for gaps in self.gaps], nan=1)
        return float(np.sqrt(np.average(errors**2, weights=[gaps.samples for gaps in self.gaps])))

    def __str__(self) -> str:
        lines = []
        for gaps in self.gaps:
            if gaps.recoverable:
                outcome = f"expect an error of {gaps.expected_error:.2f} ({gaps.method})"
            else:
                outcome = "cannot be recovered"
            lines.append(f"{gaps.samples} samples, {gaps.kind}: {outcome}")
        return "\n".join(lines) or "There are no gaps."


def complete(tensor: Array, rate: float, random_state: Seed = 0) -> Completion:
    """Fill the gaps (NaN) of a time x channel x movement tensor, each movement alone, by the methods that do best.

    Each movement's expected error is relative to filling with the channel mean, and NaN if it has no gaps. A movement
    with no observed sample has no entry.
    """
    generator = np.random.default_rng(random_state)
    expected_errors = []

    def fill(data: Array) -> Array:
        filled = fill_with_best(data, rate, candidate_fillers(rate, generator), generator)
        expected_errors.append(filled.expected_error if filled.gaps else np.nan)
        return filled.data

    estimate = fill_by_movement(fill, tensor)
    return Completion(estimate, expected_errors=tuple(expected_errors))


def candidate_fillers(rate: float, generator: np.random.Generator) -> dict[str, Filler]:
    """The gap-filling methods to choose among, by name. The preferred one, ``"ar"`` (autoregressive), is first."""
    return {
        "ar": lambda data: by_ar.fill(data, rate, generator),
        "linear": lambda data: baselines.interpolate(data, hold_ends=True),  # Lines suit smooth signals.
        "mean": lambda data: baselines.channel_mean(data).estimate,
    }


def fill_with_best(data: Array, rate: float, methods: Mapping[str, Filler], generator: np.random.Generator) -> Filled:
    """Fill each kind of gap (NaN) in samples x channels with the one of ``methods`` that does best on hidden samples.

    Gaps of one kind are alike in length, and in whether all channels are lost. Channels with no samples are a kind of
    their own.
    """
    missing = np.isnan(data)
    if not missing.any():
        return Filled(data.copy(), [], missing)
    empty_channels = np.asarray(missing.all(axis=0))
    if empty_channels.any():
        others = fill_with_best(data[:, ~empty_channels], rate, methods, generator)
        return _with_empty_channels(others, data, empty_channels)

    kinds, labels = classify_gaps(missing, rate)
    gaps_by_kind = cross_validate(data, rate, kinds, methods, generator)
    first_method, *other_methods = dict.fromkeys(gaps.method for gaps in gaps_by_kind)
    result = methods[first_method](data)
    for name in other_methods:
        uses_method = _by_sample([gaps.method == name for gaps in gaps_by_kind], labels)
        np.copyto(result, methods[name](data), where=uses_method)
    np.copyto(result, data, where=~missing)
    unrecoverable = _by_sample([not gaps.recoverable for gaps in gaps_by_kind], labels)
    return Filled(result, gaps_by_kind, unrecoverable)


def _with_empty_channels(others: Filled, data: Array, empty_channels: Array) -> Filled:
    """``others``, the fill of the channels that have samples, widened to all the channels of ``data``.

    Those flagged in ``empty_channels`` have no samples: they get the overall mean, and count as unrecoverable.
    """
    result = baselines.channel_mean(data).estimate
    result[:, ~empty_channels] = others.data
    unrecoverable = np.isnan(data)
    unrecoverable[:, ~empty_channels] = others.unrecoverable
    samples = len(data) * int(empty_channels.sum())
    whole_channels = Gaps("whole channels", samples, "mean", expected_error=1.0, recoverable=False)
    return Filled(result, [*others.gaps, whole_channels], unrecoverable)


def _by_sample(flags: list[bool], labels: Array) -> Array:
    """A mask shaped like ``labels``: ``flags[k - 1]`` in gaps of kind k, and False at observed samples (label 0)."""
    return np.array([False, *flags])[labels]
