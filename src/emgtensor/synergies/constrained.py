"""Constrained Tucker decomposition of Ebied et al. (2019), doi:10.48550/arXiv.1806.01783."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from emgtensor.core.arrays import Array, Seed
from emgtensor.core.errors import check_choice
from emgtensor.synergies.envelopes import labelled_envelopes
from emgtensor.synergies.similarity import unit_columns
from emgtensor.tensor.fit import in_numpy
from emgtensor.tensor.nway_tucker import MAX_SWEEPS, nway_tucker
from emgtensor.tensor.tucker import fit_tucker
from emgtensor.tensor.tucker_als import BY_COLUMN, CLIPPED, FIXED, FREE

SHARED_START = 0.5  # Every repetition's starting weight on the shared synergy.
# Points of explained variance that smoothing and clipping may cost, beside the model with no shared synergy.
COLLAPSE_MARGIN = 2
MERGED_COSINE = 0.999  # Two columns of a factor have merged if they are less than 2.6 degrees apart.
VANISHED_SHARE = 1e-3  # A component has vanished if its norm is below this share of the largest one's.


@dataclass(frozen=True)
class ConstrainedTucker:
    """What ``constrained_tucker`` found.

    The model is ``einsum("pqr,ip,jq,kr->ijk", core, temporal, spatial, repetition)``.

    Attributes:
        spatial: Channels x synergies: one for each of ``movements``, then the shared one.
        temporal: Time x pairs of movements.
        repetition: Repetitions x synergies.
        core: The fixed core.
        movements: The labels, in order of first appearance.
        explained_variance: In percent of the uncentred sum of squares.
        iterations: Sweeps taken.
        converged: False if the limit of 1000 sweeps came first, if every start collapsed, or if it is degenerate.
        update: The update that gave this fit.
        restarts: Further starts that a collapse made necessary.
        degenerate: Two columns have merged, a component has vanished, or an update had no finite result. The factors
            are finite all the same, but are not that many synergies.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> labels = np.repeat([0, 1], 10)
        >>> weights = np.repeat(np.eye(2), 3, axis=0)[:, labels] + 0.2  # Each movement favours three of six muscles.
        >>> tensor = weights * np.hanning(50)[:, None, None] + 0.01 * np.random.default_rng(0).random((50, 6, 20))
        >>> fit = et.synergies.constrained_tucker(tensor, labels)
        >>> np.einsum("pqr,ip,jq,kr->ijk", fit.core, fit.temporal, fit.spatial, fit.repetition).shape
        (50, 6, 20)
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
    degenerate: bool = False


def _fixed_core(movements: int, shared: bool) -> Array:
    """Pairs of movements x synergies x synergies, of zeros and ones.

    A movement's synergy is linked to its pair's time course, and the shared synergy to every time course.
    """
    synergies = movements + 1 if shared else movements
    core = np.zeros(((movements + 1) // 2, synergies, synergies))
    for movement in range(movements):
        core[movement // 2, movement, movement] = 1
    if shared:
        core[:, -1, -1] = 1
    return core


def _repetition_smoother(membership: Array, smoothing: str) -> Array:
    """Repetitions x repetitions: the three-point moving average. ``membership`` is repetitions x movements, 0 or 1."""
    repetitions = np.arange(len(membership))
    neighbours = np.abs(repetitions[:, None] - repetitions) <= 1
    if smoothing == "within":
        same_movement = membership @ membership.T > 0
        neighbours &= same_movement
    return neighbours / neighbours.sum(axis=1)[:, None]


def is_degenerate(core: Array, temporal: Array, spatial: Array, repetition: Array) -> bool:
    """Whether two synergies, or their weights over repetitions, have merged; or whether a component has vanished."""
    time_courses = temporal @ np.diagonal(core, axis1=1, axis2=2)
    norms = np.prod([np.linalg.norm(factor, axis=0) for factor in (time_courses, spatial, repetition)], axis=0)
    if not norms.min() > VANISHED_SHARE * norms.max():  # Also if any is NaN.
        return True
    for factor in spatial, repetition:
        cosines = unit_columns(factor).T @ unit_columns(factor)
        if np.abs(np.triu(cosines, 1)).max() >= MERGED_COSINE:
            return True
    return False


def _fit_once(
    data: Array,
    groups: dict[Hashable, Array],
    generator: np.random.Generator,
    smoothing: str,
    repetition_mode: str,
    update: str,
    shared: bool,
) -> ConstrainedTucker:
    """One fit by alternating least squares, from a random start. ``groups`` has each movement's repetitions."""
    samples, channels, repetitions = data.shape
    membership = np.column_stack([np.isin(np.arange(repetitions), group) for group in groups.values()]).astype(float)
    core = _fixed_core(len(groups), shared)
    temporal = generator.random((samples, core.shape[0]))
    spatial = generator.random((channels, core.shape[1]))
    repetition = membership
    if shared:
        repetition = np.column_stack([membership, np.full(repetitions, SHARED_START)])

    start = [temporal, spatial, repetition]
    smoother = _repetition_smoother(membership, smoothing)
    if update == "toolbox":
        fit = nway_tucker(data, core, start, generator, smoother=smoother, orthogonal=repetition_mode == "orthogonal")
        broke_down = not fit.converged and fit.iterations < MAX_SWEEPS
    else:
        nonnegative = BY_COLUMN if update == "hals" else CLIPPED
        rules = [nonnegative, nonnegative, FREE, FIXED]  # For the three factors, and the core.
        fit = fit_tucker(data, core, start, rules, smoother, passes=1)
        broke_down = False

    temporal, spatial, repetition = fit.model.factors
    squared_error = 2 * fit.loss
    explained_variance = float(100 * (1 - squared_error / np.vdot(data, data)))
    degenerate = broke_down or is_degenerate(core, temporal, spatial, repetition)
    return ConstrainedTucker(
        spatial,
        temporal,
        repetition,
        core,
        list(groups),
        explained_variance,
        fit.iterations,
        converged=fit.converged and not degenerate,
        update=update,
        degenerate=degenerate,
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
    repetition_mode: str = "orthogonal",
) -> ConstrainedTucker:
    """Fit one synergy for each movement, and a last one that the paper calls shared.

    This is the constrained Tucker model of Ebied et al. (2019), doi:10.48550/arXiv.1806.01783:
    ``X = core x1 temporal x2 spatial x3 repetition``, with a fixed core of zeros and ones, non-negative temporal and
    spatial factors, and a repetition factor that is smoothed after each sweep.

    The last synergy is returned whether or not the movements share anything; ``find_shared`` tests whether they do.

    Args:
        tensor: Envelopes as time x channel x repetition, with each movement's repetitions together.
        movements: One label a repetition. The first two movements share a time course, as do the next two, and so on.
        random_state: Seed of the temporal and spatial start.
        rate: Give the sampling rate in Hz to have raw EMG turned into envelopes.
        shared: False leaves the last synergy out.
        update: The start is singular. ``"pseudo-inverse"`` solves and clips; ``"hals"`` goes column by column.
            ``"toolbox"`` is the algorithm of the N-way Toolbox, which the paper names: it also scales the spatial and
            repetition columns to length 1 in each sweep. With ``restarts=0`` it is that algorithm alone.
        smoothing: The three-point average over repetitions runs ``"across"`` movements, or stays ``"within"`` each.
        restarts: A fit has collapsed if it ends more than two points below the model without the shared synergy. It
            is then made again from up to this many new starts, and at last by ``"hals"``. 0 keeps the first fit.
        repetition_mode: For ``"toolbox"`` only. Before it is smoothed, the repetition factor is ``"orthogonal"``, as
            by the toolbox's default, or ``"free"``, which often collapses.

    Returns:
        A ``ConstrainedTucker``: the factors, the core and the diagnostics of the best fit.

    Raises:
        InputError: If the tensor has gaps, is raw EMG without a ``rate``, or does not match the labels.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> labels = np.repeat([0, 1], 10)
        >>> weights = np.repeat(np.eye(2), 3, axis=0)[:, labels] + 0.2  # Each movement favours three of six muscles.
        >>> tensor = weights * np.hanning(50)[:, None, None] + 0.01 * np.random.default_rng(0).random((50, 6, 20))
        >>> fit = et.synergies.constrained_tucker(tensor, labels)
        >>> fit.spatial.shape  # Two task-specific synergies, then the shared one.
        (6, 3)
        >>> fit.explained_variance > 95
        True
    """
    check_choice("update", update, ["pseudo-inverse", "hals", "toolbox"])
    check_choice("repetition_mode", repetition_mode, ["orthogonal", "free"])
    check_choice("smoothing", smoothing, ["across", "within"])
    data, groups = labelled_envelopes(tensor, movements, rate)
    generator = np.random.default_rng(random_state)
    fit_from_new_start = partial(_fit_once, data, groups, generator, smoothing, repetition_mode)
    best = fit_from_new_start(update, shared)
    if not (shared and restarts):
        return best

    without_shared = _fit_once(data, groups, np.random.default_rng(0), smoothing, "free", update="hals", shared=False)
    collapse_threshold = without_shared.explained_variance - COLLAPSE_MARGIN
    restart_updates = [update] * restarts + ["hals"]
    for attempt, restart_update in enumerate(restart_updates, 1):
        if best.explained_variance >= collapse_threshold:
            break
        refit = fit_from_new_start(restart_update, shared)
        if refit.explained_variance > best.explained_variance:
            best = refit
        best = replace(best, restarts=attempt)
    return replace(best, converged=best.converged and best.explained_variance >= collapse_threshold)
