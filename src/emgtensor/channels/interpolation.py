"""The four ways in which Farago and Chan (2023), doi:10.3390/s23104759, estimate a channel from its neighbours.

Each is a weighted sum of 4, 8, 12 or 24 neighbours, with weights that depend on the electrodes' positions alone. Each
takes the recording, its layout and the bad channels, and returns samples x bad channels. Bad and absent neighbours are
dropped; where too few are left, the nearest good channel is copied.

``offsets`` are the positions of the source electrodes less that of the target: sources x 2, in electrode spacings.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
from scipy.interpolate import CloughTocher2DInterpolator, LinearNDInterpolator
from scipy.spatial import QhullError

from emgtensor.channels.neighbours import OFFSETS
from emgtensor.core.arrays import Array
from emgtensor.core.layout import Layout

TIE_BREAKS = (1 + 1e-6, 1), (1, 1 + 1e-6)  # Scalings of the two axes, each of which picks one triangulation.


def _nearest_weights(offsets: Array) -> Array:
    """Weight 1 on the closest electrode; of two equally close, the one across the fibres.

    ``offsets`` is sources x 2: each one's (row, column) less the target's. Fibres run down the columns.
    """
    along_fibres = np.abs(offsets[:, 0])
    closest = np.lexsort((along_fibres, np.hypot(*offsets.T)))[0]
    return np.eye(len(offsets))[closest]


def _green(offsets: Array) -> Array:
    """The biharmonic Green's function, ``r^2 (ln r - 1)``, of offsets that lie along the last axis."""
    distance = np.hypot(*offsets.T)
    return distance**2 * (np.log(np.where(distance > 0, distance, 1)) - 1)


def _spline_weights(offsets: Array) -> Array:
    """Each source's weight in the biharmonic spline at the target. ``offsets``: their (row, column) less its own."""
    between_sources = _green(offsets[:, None] - offsets)
    return np.linalg.solve(between_sources, _green(offsets))


def _thin_plate_weights(offsets: Array) -> Array:
    """Each source's weight in the thin-plate spline at the target: the biharmonic spline, made exact for a plane.

    ``offsets`` is sources x 2: each one's (row, column) less the target's.
    """
    plane = np.column_stack([np.ones(len(offsets)), offsets])
    if np.linalg.matrix_rank(plane) < 3:  # Electrodes in one line fix no slope across it.
        plane = plane[:, :1]
    terms = plane.shape[1]
    between_sources = _green(offsets[:, None] - offsets)
    system = np.block([[between_sources, plane], [plane.T, np.zeros((terms, terms))]])
    # The target is the origin, where the plane's terms are (1, 0, 0).
    at_target = np.append(_green(offsets), np.eye(terms)[0])
    # The rest of the solution is the Lagrange multipliers.
    return np.linalg.solve(system, at_target)[: len(offsets)]


def _triangulation_weights(interpolator: type, offsets: Array) -> Array:
    """Each source's weight at the target, by a SciPy ``interpolator`` on triangles; NaN if it lies outside them all.

    ``offsets`` is sources x 2: each one's (row, column) less the target's, which is thus at (0, 0). A square grid has
    two equally good triangulations around a channel, so their weights are averaged.
    """
    impulses = np.eye(len(offsets))
    weights = [interpolator(offsets * scaling, impulses)(0, 0) for scaling in TIE_BREAKS]
    return np.mean(weights, axis=0)


def _interpolate(
    weights_for: Callable[[Array], Array], data: Array, layout: Layout, bad: list[int], neighbours: int
) -> Array:
    """Samples x bad channels: each a weighted sum of the good ones among its 4, 8, 12 or 24 ``neighbours``.

    ``weights_for`` gives the weights from the sources' (row, column) less the target's. Where it cannot, the nearest
    good channel is copied.
    """
    positions = layout.positions
    good = np.setdiff1d(np.arange(len(layout)), bad)
    neighbourhoods = layout.neighbours(OFFSETS[neighbours])[bad]
    estimates = []
    for target, neighbourhood in zip(bad, neighbourhoods, strict=True):
        sources = neighbourhood[np.isin(neighbourhood, good)]
        weights = None
        if len(sources) >= 2:
            with suppress(QhullError, np.linalg.LinAlgError):
                weights = weights_for(positions[sources] - positions[target])
        if weights is None or np.isnan(weights).any():  # NaN means that the target lies outside every triangle.
            sources = good
            weights = _nearest_weights(positions[good] - positions[target])
        # A gap (NaN) in a source without weight must not reach the estimate.
        used = weights != 0
        estimates.append(data[:, sources[used]] @ weights[used])
    return np.column_stack(estimates)


def planar(data: Array, layout: Layout, bad: list[int], neighbours: int = 24) -> Array:
    """Samples x bad channels, from planes on a Delaunay triangulation: the "linear" of Farago and Chan (2023)."""
    return _interpolate(partial(_triangulation_weights, LinearNDInterpolator), data, layout, bad, neighbours)


def cubic(data: Array, layout: Layout, bad: list[int], neighbours: int = 24) -> Array:
    """Samples x bad channels, from Clough-Tocher cubics on a Delaunay triangulation of the good neighbours."""
    return _interpolate(partial(_triangulation_weights, CloughTocher2DInterpolator), data, layout, bad, neighbours)


def spline(data: Array, layout: Layout, bad: list[int], neighbours: int = 24, affine: bool = False) -> Array:
    """Samples x bad channels, from the biharmonic spline ``sum_i a_i r_i^2 (ln r_i - 1)`` through the good neighbours.

    It is that of Sandwell (1987), doi:10.1029/GL014i002p00139. The distances r are in electrode spacings. Without the
    ``affine`` term it is unstable on the border.
    """
    return _interpolate(_thin_plate_weights if affine else _spline_weights, data, layout, bad, neighbours)


def thin_plate(data: Array, layout: Layout, bad: list[int], neighbours: int = 24) -> Array:
    """Samples x bad channels, from ``spline`` with its usual affine term: a control for the spline without one."""
    return spline(data, layout, bad, neighbours, affine=True)


def nearest(data: Array, layout: Layout, bad: list[int], neighbours: int = 24) -> Array:
    """Samples x bad channels: for each, a copy of the closest good channel."""
    return _interpolate(_nearest_weights, data, layout, bad, neighbours)
