"""Ours: for each kind of gap, the method that does best on samples hidden in the same pattern."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from emgtensor.completion import baselines, by_ar
from emgtensor.completion.blocks import by_movement
from emgtensor.completion.cross_validation import Filler, Gaps, try_methods
from emgtensor.completion.gap_kinds import sort_gaps
from emgtensor.completion.result import Completion
from emgtensor.core.arrays import Array, Seed


@dataclass(frozen=True)
class Filled:
    """A recording with its gaps filled, and what the fill is worth. ``print`` it for a summary.

    Attributes:
        data: Samples x channels, with a value in every gap.
        gaps: Each kind of gap, with its method and the error to expect.
        unrecoverable: True at the samples whose values are placeholders.
    """

    data: Array
    gaps: list[Gaps]
    unrecoverable: Array

    @property
    def expected_error(self) -> float:
        """Over all gaps, relative to filling with the channel mean: 0 is perfect and 1 is no better."""
        errors = np.nan_to_num([kind.expected_error for kind in self.gaps], nan=1)
        return float(np.sqrt(np.average(errors**2, weights=[kind.samples for kind in self.gaps]))) if self.gaps else 0.0

    def __str__(self) -> str:
        lines = [
            f"{each.samples} samples, {each.kind}: "
            + (
                f"expect an error of {each.expected_error:.2f} ({each.method})"
                if each.recoverable
                else "cannot be recovered"
            )
            for each in self.gaps
        ]
        return "\n".join(lines) or "There are no gaps."


def candidates(rate: float, generator: np.random.Generator) -> dict[str, Filler]:
    return {
        "ar": lambda data: by_ar.fill(data, rate, generator),
        "linear": lambda data: baselines.interpolate(data, hold_ends=True),  # Lines suit smooth signals.
        "mean": lambda data: baselines.channel_mean(data).estimate,
    }


def assess(data: Array, rate: float, methods: Mapping[str, Filler], generator: np.random.Generator) -> Filled:
    """Fill each kind of gap with the best of ``methods``. A channel with no samples is a kind of its own."""
    missing = np.isnan(data)
    if not missing.any():
        return Filled(data.copy(), [], missing)
    dead = missing.all(axis=0)
    if dead.any():
        rest, result = assess(data[:, ~dead], rate, methods, generator), baselines.channel_mean(data).estimate
        result[:, ~dead], missing[:, ~dead] = rest.data, rest.unrecoverable
        return Filled(
            result, [*rest.gaps, Gaps("whole channels", len(data) * int(dead.sum()), "mean", 1.0, False)], missing
        )
    kinds, labels = sort_gaps(missing, rate)
    gaps = try_methods(data, rate, kinds, methods, generator)
    first, *others = dict.fromkeys(each.method for each in gaps)
    result = methods[first](data)
    for name in others:
        np.copyto(result, methods[name](data), where=np.array([False, *(each.method == name for each in gaps)])[labels])
    np.copyto(result, data, where=~missing)
    return Filled(result, gaps, np.array([False, *(not each.recoverable for each in gaps)])[labels])


def complete(tensor: Array, rate: float, random_state: Seed = 0) -> Completion:
    generator, expected = np.random.default_rng(random_state), []

    def fill(data: Array) -> Array:
        filled = assess(data, rate, candidates(rate, generator), generator)
        expected.append(filled.expected_error if filled.gaps else np.nan)
        return filled.data

    return Completion(by_movement(fill, tensor), expected_errors=tuple(expected))
