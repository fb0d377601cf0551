"""The subspace that one movement's activity spans, and the synergies at the edges of that activity."""

import copy

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.synergies.dimensionality import plausible_counts
from emgtensor.synergies.similarity import unit_columns

SPLITS, POINTS = 100, 100
SPIKE = 1.5  # Times a channel's 99th percentile.


def leading(moments: Array, count: int) -> Array:
    """The ``count`` leading eigenvectors of one symmetric matrix, or of a stack of them."""
    return np.linalg.eigh(moments)[1][..., : -count - 1 : -1]


def angle_to(basis: Array, direction: Array) -> Array:
    """Degrees between a unit vector and the span of an orthonormal basis, or of a stack of them."""
    return np.degrees(
        np.arccos(np.minimum(np.linalg.norm(np.einsum("...ck,...c->...k", basis, direction), axis=-1), 1))
    )


def _without_spikes(repetitions: Array) -> Array:
    """A moment far above a channel's usual peaks is scaled down, the more the further. It keeps its direction."""
    peaks = np.percentile(repetitions, 99, axis=(0, 1))
    excess = (repetitions / (SPIKE * peaks.clip(peaks.max() / 20) + 1e-300)).max(axis=2, keepdims=True)
    return repetitions / np.maximum(excess, 1) ** 2 if peaks.max() > 0 else repetitions


class Movement:
    """One movement's repetitions (time x channel x repetition), reduced to what the test of sharing needs."""

    def __init__(self, data: Array, generator: np.random.Generator) -> None:
        repetitions = _without_spikes(np.moveaxis(data, 2, 0))
        moments = repetitions.swapaxes(1, 2) @ repetitions
        energies = np.trace(moments, axis1=1, axis2=2)
        self.moments = moments / np.maximum(energies, np.median(energies[energies > 0]))[:, None, None]
        first = generator.permuted(np.tile(np.arange(len(repetitions)) % 2, (SPLITS, 1)), axis=1)
        self._halves = [leading(np.tensordot(half, self.moments, 1), data.shape[1]) for half in (first, 1 - first)]
        blocks = np.array_split(repetitions, min(POINTS, len(data)), axis=1)
        self.points = np.stack([block.mean(axis=1) for block in blocks], axis=1)
        self.plausible = plausible_counts(self.moments)
        self.count = self.plausible[0]

    @property
    def basis(self) -> Array:
        return leading(self.moments.sum(axis=0), self.count)

    @property
    def halves(self) -> list[Array]:
        """The bases of the two halves, in each of many random splits of the repetitions."""
        return [half[..., : self.count] for half in self._halves]

    def with_more(self, further: int) -> "Movement":
        """With up to that many more components, as far as they are plausible."""
        more = copy.copy(self)
        more.count = min(self.plausible[0] + further, self.plausible[-1])
        return more

    def unsteadiness(self, direction: Array) -> float:
        """The angle by which ``direction``, placed in one half's subspace, misses the other's: its 95th percentile."""
        first, second = self.halves
        placed = np.einsum("sck,sk->cs", first, direction @ first)
        return float(np.percentile(angle_to(second, unit_columns(placed).T), 95))

    def edges(self, known: Array, repetitions: Array | None = None) -> Array:
        """The synergies that complete ``known`` (channels x n): the purest moments of the activity, one after another.

        This is successive projection (Araujo et al. 2001), averaged over the most extreme 2 % of the stronger moments.
        """
        chosen = slice(None) if repetitions is None else repetitions
        basis = leading(self.moments[chosen].sum(axis=0), self.count)
        points = basis @ (basis.T @ self.points[chosen].reshape(-1, len(basis)).T)
        level = np.abs(points).sum(axis=0)
        strong = level >= 0.25 * np.percentile(level[level > 0], 90) if level.any() else level == 0
        points, found = points[:, strong] / np.maximum(level[strong], 1e-300), basis @ (basis.T @ known)
        for _ in range(self.count - known.shape[1]):
            rest = points - found @ np.linalg.lstsq(found, points)[0] if found.size else points
            reach = rest[:, np.linalg.norm(rest, axis=0).argmax()] @ rest
            found = np.column_stack([found, points[:, reach >= np.percentile(reach, 98)].mean(axis=1)])
        return unit_columns(np.maximum(found[:, known.shape[1] :], 0))
