"""The paper's four ways to estimate a channel from its 4, 8, 12 or 24 neighbours, sample by sample.

Each takes the recording, its layout and the bad channels, and returns samples x bad channels. Bad and absent neighbours
are dropped; where too few are left, the nearest good channel is copied.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy.interpolate import CloughTocher2DInterpolator, LinearNDInterpolator
from scipy.spatial import QhullError

from emgtensor.channels.neighbours import OFFSETS
from emgtensor.core.arrays import Array
from emgtensor.core.layout import Layout


def _closest(offsets: Array) -> Array:
    """Weight 1 on the closest electrode; of two equally close, the one across the fibres."""
    return np.eye(len(offsets))[np.lexsort((np.abs(offsets[:, 0]), np.hypot(*offsets.T)))[0]]


def _green(distance: Array) -> Array:
    return distance**2 * (np.log(np.where(distance > 0, distance, 1)) - 1)


def _spline(offsets: Array) -> Array:
    return np.linalg.solve(_green(np.hypot(*(offsets[:, None] - offsets).T)), _green(np.hypot(*offsets.T)))


def _affine_spline(offsets: Array) -> Array:
    plane = np.column_stack([np.ones(len(offsets)), offsets])
    if np.linalg.matrix_rank(plane) < 3:  # Electrodes in one line fix no slope across it.
        plane = plane[:, :1]
    terms = plane.shape[1]
    system = np.block([[_green(np.hypot(*(offsets[:, None] - offsets).T)), plane], [plane.T, np.zeros((terms, terms))]])
    return np.linalg.solve(system, np.append(_green(np.hypot(*offsets.T)), np.eye(terms)[0]))[: len(offsets)]


def _estimate(weigh: Callable[[Array], Array], data: Array, layout: Layout, bad: list[int], neighbours: int) -> Array:
    positions, good = layout.positions, np.setdiff1d(np.arange(len(layout)), bad)
    columns = []
    for target, around in zip(bad, layout.neighbours(OFFSETS[neighbours])[bad], strict=True):
        sources, weights = around[np.isin(around, good)], np.array(np.nan)
        if len(sources) >= 2:
            with suppress(QhullError, np.linalg.LinAlgError):
                weights = weigh(positions[sources] - positions[target])
        if np.isnan(weights).any():
            sources, weights = good, _closest(positions[good] - positions[target])
        columns.append(data[:, sources[weights != 0]] @ weights[weights != 0])
    return np.column_stack(columns)


def _triangulated(interpolator: type) -> Callable[[Array], Array]:
    """A square grid has two equally good triangulations around a channel, so their weights are averaged."""
    stretches = (1 + 1e-6, 1), (1, 1 + 1e-6)
    return lambda at: np.mean([interpolator(at * each, np.eye(len(at)))(0, 0) for each in stretches], axis=0)


def planar(data: Array, layout: Layout, bad: list[int], neighbours: int = 24) -> Array:
    """The paper's "linear": planes on a Delaunay triangulation."""
    return _estimate(_triangulated(LinearNDInterpolator), data, layout, bad, neighbours)


def cubic(data: Array, layout: Layout, bad: list[int], neighbours: int = 24) -> Array:
    return _estimate(_triangulated(CloughTocher2DInterpolator), data, layout, bad, neighbours)


def spline(data: Array, layout: Layout, bad: list[int], neighbours: int = 24, affine: bool = False) -> Array:
    """The biharmonic spline, with distances in electrode spacings. Without ``affine`` it is unstable on the border."""
    return _estimate(_affine_spline if affine else _spline, data, layout, bad, neighbours)


def thin_plate(data: Array, layout: Layout, bad: list[int], neighbours: int = 24) -> Array:
    """A control: the spline with its usual affine term."""
    return spline(data, layout, bad, neighbours, affine=True)


def nearest(data: Array, layout: Layout, bad: list[int], neighbours: int = 24) -> Array:
    return _estimate(_closest, data, layout, bad, neighbours)
