"""The subspace that one movement's activity spans, and the synergies at the edges of that activity."""

import numpy as np

from emgtensor.arrays import Array
from emgtensor.synergies.similarity import unit

GAP, SMALLEST, SPLITS, POINTS = 2.0, 1e-3, 100, 100


def leading(moments: Array, count: int) -> Array:
    """The ``count`` leading eigenvectors of one symmetric matrix, or of a stack of them."""
    return np.linalg.eigh(moments)[1][..., : -count - 1 : -1]


def angle_to(basis: Array, direction: Array) -> Array:
    """Degrees between a unit vector and the span of an orthonormal basis, or of a stack of them."""
    return np.degrees(
        np.arccos(np.minimum(np.linalg.norm(np.einsum("...ck,...c->...k", basis, direction), axis=-1), 1))
    )


class Movement:
    """One movement's repetitions (time x channel x repetition), reduced to what the test of sharing needs."""

    def __init__(self, data: Array, generator: np.random.Generator) -> None:
        repetitions = np.moveaxis(data, 2, 0)
        self.moments = repetitions.swapaxes(1, 2) @ repetitions
        self.count = self._held_out_count()
        self.basis = leading(self.moments.sum(axis=0), self.count)
        first = generator.permuted(np.tile(np.arange(len(repetitions)) % 2, (SPLITS, 1)), axis=1)
        self.halves = [leading(np.tensordot(half, self.moments, 1), self.count) for half in (first, 1 - first)]
        blocks = np.array_split(repetitions, min(POINTS, len(data)), axis=1)
        self.points = np.stack([block.mean(axis=1) for block in blocks], axis=1)

    def _held_out_count(self) -> int:
        """The last component that holds twice the next one's energy in repetitions that it was not fitted to.

        Without such a gap a subspace is not identifiable. It must also hold 0.1 % of the energy, and at most half of
        the channels count, because two larger subspaces always meet.
        """
        channels = self.moments.shape[1]
        directions = leading(self.moments.sum(axis=0) - self.moments, channels)
        energy = np.sum(directions * (self.moments @ directions), axis=(0, 1))
        clear = (energy[:-1] > GAP * energy[1:]) & (energy[:-1] > SMALLEST * energy.sum())
        return int(np.flatnonzero(clear[: channels // 2]).max(initial=0)) + 1

    def unsteadiness(self, direction: Array) -> float:
        """The angle by which ``direction``, placed in one half's subspace, misses the other's: its 95th percentile."""
        first, second = self.halves
        placed = np.einsum("sck,sk->cs", first, direction @ first)
        return float(np.percentile(angle_to(second, unit(placed).T), 95))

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
        return unit(np.maximum(found[:, known.shape[1] :], 0))
