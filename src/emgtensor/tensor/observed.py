"""The observed entries of an incomplete tensor. Solvers get only these, so hidden cells cannot reach a fit."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emgtensor.core.arrays import Array, as_float
from emgtensor.core.errors import InputError


class UndeterminedWarning(UserWarning):
    """The observed entries do not determine some of the model's values."""


@dataclass(frozen=True)
class Observed:
    """Values at increasing positions of a C-ordered tensor."""

    shape: tuple[int, ...]
    positions: Array
    values: Array

    @classmethod
    def of(cls, tensor: ArrayLike, mask: ArrayLike | None = None) -> "Observed":
        """Entries where ``mask`` is True, less NaN and the masked cells of a masked array."""
        dense = as_float(tensor)
        if dense.ndim < 2:
            raise InputError(f"A tensor needs at least two modes, but the array has shape {dense.shape}.")
        seen = ~np.isnan(dense) if mask is None else np.asarray(mask, dtype=bool)
        if seen.shape != dense.shape:
            raise InputError(f"The mask has shape {seen.shape} and the tensor {dense.shape}. They must match.")
        positions = np.flatnonzero(seen)
        values = dense.ravel()[positions]
        if not np.isfinite(values).all():
            if np.isinf(values).any():
                raise InputError("The tensor holds infinite values. Mask them or set them to NaN.")
            positions, values = positions[~np.isnan(values)], values[~np.isnan(values)]
        if not len(values):
            raise InputError("No entry of the tensor is observed. The mask must be True where there are data.")
        return cls(dense.shape, positions, values)

    def indexes(self) -> tuple[Array, ...]:
        """For each mode, every entry's index along it."""
        rest: Array = self.positions.astype(np.uint32 if np.prod(self.shape) < 2**32 else np.uint64)
        found = []
        for size in self.shape[:0:-1]:
            quotient = rest // size
            found.append(rest - quotient * size)
            rest = quotient
        return (rest, *found[::-1])

    def warn_if_undetermined(self, rank: int, indexes: tuple[Array, ...]) -> None:
        """Warn where a slice has gaps and fewer observed entries than its factor row has unknowns."""
        total = int(np.prod(self.shape))
        for mode, (size, index) in enumerate(zip(self.shape, indexes, strict=True)):
            counts = np.bincount(index, minlength=size)
            short = int(np.sum((counts < rank) & (counts < total // size)))
            if short:
                cause = f"{short} of the {size} slices of mode {mode} have fewer than {rank} observed entries"
                break
        else:
            if len(self.values) == total or rank < min(self.shape[1], total // self.shape[1]):
                return
            cause = f"rank {rank} is not below the {self.shape[1]} channels (mode 1), so they need not share anything"
        warnings.warn(
            f"Gaps may be undetermined: {cause}. The model's values there may be placeholders, not estimates. "
            "Lower the rank, or check it on held-out entries.",
            UndeterminedWarning,
            stacklevel=3,
        )
