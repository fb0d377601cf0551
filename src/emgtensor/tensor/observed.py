"""The observed entries of an incomplete tensor. Solvers get only these, so hidden cells cannot reach a fit."""

import warnings
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from emgtensor.core.arrays import Array, as_float
from emgtensor.core.errors import InputError


class UndeterminedWarning(UserWarning):
    """The observed entries do not determine some of the model's values."""


@dataclass(frozen=True)
class Observed:
    """Values at increasing flat positions of a C-ordered tensor."""

    shape: tuple[int, ...]
    positions: Array
    values: Array

    @classmethod
    def of(cls, tensor: ArrayLike, mask: ArrayLike | None = None) -> "Observed":
        """The entries where ``mask`` (if given) is True, leaving out NaN and a masked array's masked cells."""
        dense = as_float(tensor)
        if dense.ndim < 2:
            raise InputError(f"A tensor needs at least two modes, but the array has shape {dense.shape}.")
        is_observed = ~np.isnan(dense) if mask is None else np.asarray(mask, dtype=bool)
        if is_observed.shape != dense.shape:
            raise InputError(f"The mask has shape {is_observed.shape} and the tensor {dense.shape}. They must match.")
        positions = np.flatnonzero(is_observed)
        values = dense.ravel()[positions]
        if not np.isfinite(values).all():
            if np.isinf(values).any():
                raise InputError("The tensor holds infinite values. Mask them or set them to NaN.")
            is_number = ~np.isnan(values)
            positions = positions[is_number]
            values = values[is_number]
        if not len(values):
            raise InputError("No entry of the tensor is observed. The mask must be True where there are data.")
        return cls(dense.shape, positions, values)

    @property
    def has_gaps(self) -> bool:
        return bool(len(self.values) < np.prod(self.shape))

    def indexes(self) -> tuple[Array, ...]:
        """For each mode, every observed entry's index along it: ``np.unravel_index`` of the positions, but unsigned."""
        leading: Array = self.positions.astype(np.uint32 if np.prod(self.shape) < 2**32 else np.uint64)
        trailing = []
        for size in reversed(self.shape[1:]):
            quotient = leading // size
            trailing.append(leading - quotient * size)
            leading = quotient
        return (leading, *reversed(trailing))

    def warn_if_undetermined(self, rank: int, indexes: tuple[Array, ...]) -> None:
        """Give an ``UndeterminedWarning`` if a CP model of this rank could have any values in some gaps."""
        if cause := self._why_undetermined(rank, indexes):
            warnings.warn(
                f"Gaps may be undetermined: {cause}. The model's values there may be placeholders, not estimates. "
                "Lower the rank, or check it on held-out entries.",
                UndeterminedWarning,
                stacklevel=3,
            )

    def _why_undetermined(self, rank: int, indexes: tuple[Array, ...]) -> str | None:
        """Why a CP model of this rank could have any values in some gaps, as a clause for a warning; or None.

        Either a slice with gaps has fewer observed entries than the rank, or the rank spans all channels (mode 1).
        """
        cells = int(np.prod(self.shape))
        for mode, (size, index) in enumerate(zip(self.shape, indexes, strict=True)):
            counts = np.bincount(index, minlength=size)
            undetermined = int(np.sum((counts < rank) & (counts < cells // size)))
            if undetermined:
                return f"{undetermined} of the {size} slices of mode {mode} have fewer than {rank} observed entries"
        channels = self.shape[1]
        if self.has_gaps and rank >= min(channels, cells // channels):
            return f"rank {rank} is not below the {channels} channels (mode 1), so they need not share anything"
        return None


class Problem(NamedTuple):
    """Entries to fit with a CP model. Alternating least squares needs them scaled to a mean square of 1."""

    observed: Observed
    indexes: tuple[Array, ...]
    """``observed.indexes()``, worked out once."""
    rank: int
