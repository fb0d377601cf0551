"""Constrained Tucker decomposition (Ebied et al. 2019)."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from emgtensor.core.arrays import Array, Seed
from emgtensor.core.errors import check_choice
from emgtensor.synergies.envelopes import labelled_envelopes
from emgtensor.tensor.fit import in_numpy
from emgtensor.tensor.tucker import fit_tucker
from emgtensor.tensor.tucker_als import BY_COLUMN, CLIPPED, FIXED, FREE

SLACK = 2  # Points of explained variance that smoothing and clipping may cost, beside the model with no shared synergy.


@dataclass(frozen=True)
class ConstrainedTucker:
    """The model is ``einsum("pqr,ip,jq,kr->ijk", core, temporal, spatial, repetition)``.

    Attributes:
        spatial: Channels x synergies: one for each of ``movements``, then the shared one.
        temporal: Time x pairs of movements.
        repetition: Repetitions x synergies.
        core: The fixed core.
        movements: The labels, in order of first appearance.
        explained_variance: In percent of the uncentred sum of squares.
        iterations: Sweeps taken.
        converged: False if the limit of 1000 sweeps came first, or if every start collapsed.
        update: The update that gave this fit.
        restarts: Further starts that a collapse made necessary.
    """

    spatial: Array
    temporal: Array
    repetition: Array
    core: Array
    movements: list[Hashable]
    explained_variance: float
    iterations: int
    converged: bool
    update: str = "pseudo-inverse"
    restarts: int = 0


def _fit(
    data: Array,
    groups: dict[Hashable, Array],
    generator: np.random.Generator,
    smoothing: str,
    update: str,
    shared: bool,
) -> ConstrainedTucker:
    count, repetitions = len(groups), np.arange(data.shape[2])
    member = np.column_stack([np.isin(repetitions, own) for own in groups.values()]).astype(float)
    start = np.column_stack([member, np.full(len(member), 0.5)]) if shared else member
    core, own = np.zeros(((count + 1) // 2, start.shape[1], start.shape[1])), np.arange(count)
    core[own // 2, own, own] = 1
    core[:, count:, count:] = 1
    near = (np.abs(repetitions[:, None] - repetitions) <= 1) * (member @ member.T if smoothing == "within" else 1.0)
    factors = [generator.random((size, rank)) for size, rank in zip(data.shape[:2], core.shape, strict=False)]
    rule = BY_COLUMN if update == "hals" else CLIPPED
    fit = fit_tucker(data, core, [*factors, start], [rule, rule, FREE, FIXED], near / near.sum(axis=1)[:, None], 1)
    temporal, spatial, repetition = fit.model.factors
    explained = float(100 * (1 - 2 * fit.loss / np.vdot(data, data)))
    return ConstrainedTucker(
        spatial, temporal, repetition, core, list(groups), explained, fit.iterations, fit.converged, update
    )


@in_numpy
def constrained_tucker(
    tensor: ArrayLike,
    movements: Iterable[Hashable],
    random_state: Seed = 0,
    *,
    rate: float | None = None,
    shared: bool = True,
    update: str = "pseudo-inverse",
    smoothing: str = "across",
    restarts: int = 4,
) -> ConstrainedTucker:
    """One synergy for each movement, and a last one that the paper calls shared.

    That last synergy is returned whether or not the movements share anything; ``find_shared`` tests whether they do.

    Args:
        tensor: Envelopes as time x channel x repetition, with each movement's repetitions together.
        movements: One label a repetition. The first two movements share a time course, as do the next two, and so on.
        random_state: Seed of the temporal and spatial start.
        rate: Give the sampling rate in Hz to have raw EMG turned into envelopes.
        shared: False leaves the last synergy out.
        update: The start is singular. ``"pseudo-inverse"`` solves and clips; ``"hals"`` goes column by column.
        smoothing: The three-point average over repetitions runs ``"across"`` movements, or stays ``"within"`` each.
        restarts: A fit has collapsed if it ends more than two points below the model without the shared synergy. It
            is then made again from up to this many new starts, and at last by ``"hals"``. 0 keeps the first fit.
    """
    check_choice("update", update, ["pseudo-inverse", "hals"])
    check_choice("smoothing", smoothing, ["across", "within"])
    data, groups = labelled_envelopes(tensor, movements, rate)
    fit = partial(_fit, data, groups, np.random.default_rng(random_state), smoothing)
    best = fit(update, shared)
    if not (shared and restarts):
        return best
    floor = _fit(data, groups, np.random.default_rng(0), smoothing, "hals", False).explained_variance - SLACK
    for attempt, how in enumerate([*[update] * restarts, "hals"], 1):
        if best.explained_variance >= floor:
            break
        best = replace(max(best, fit(how, shared), key=lambda each: each.explained_variance), restarts=attempt)
    return replace(best, converged=best.converged and best.explained_variance >= floor)
