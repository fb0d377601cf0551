"""The detector of Farago and Chan (2023), doi:10.3390/s23104759: a channel that differs from all adjacent channels.

The percent root-mean-square difference (PRD) of a channel x from its neighbour y is ``100 |x - y| / |y|``. A channel is
flagged if its lowest PRD exceeds ``median + min(tau, phi * standard deviation)`` of the channels' lowest PRDs.
"""

import numpy as np

from emgtensor.channels.neighbours import OFFSETS, interior
from emgtensor.channels.result import BadChannels, flag_channels
from emgtensor.core.arrays import Array
from emgtensor.core.layout import Layout

NO_NEIGHBOUR = 1e12  # The squared relative difference from an absent or silent neighbour: never the lowest.


def measure(data: Array, rate: float, changed: Array | None = None, previous: Array | None = None) -> Array:
    """The inner products of all channels. Given the ``previous`` ones, only the ``changed`` channels' are computed."""
    if previous is None:
        return data.T @ data
    products = previous.copy()
    products[changed] = data[:, changed].T @ data
    products[:, changed] = products[changed].T
    return products


def lowest_prd(products: Array, layout: Layout) -> Array:
    """Each channel's lowest PRD from one of its four neighbours, from the channels' inner ``products``."""
    neighbours = layout.neighbours(OFFSETS[4])
    energy = products.diagonal()
    cross_products = np.take_along_axis(products, neighbours, axis=1)
    difference_energy = (energy[:, None] + energy[neighbours] - 2 * cross_products).clip(0)
    usable = (neighbours >= 0) & (energy[neighbours] > 0)
    ratios = np.divide(difference_energy, energy[neighbours], out=np.full(usable.shape, NO_NEIGHBOUR), where=usable)
    return 100 * np.sqrt(ratios.min(axis=1))


def decide(
    measured: Array, layout: Layout, tau: float = 50, phi: float = 6, threshold: str = "min", borders: bool = False
) -> BadChannels:
    """Flag a PRD that exceeds the median by the ``"min"`` (or ``"max"``) of ``tau`` and ``phi`` standard deviations.

    The grid's border is judged only with ``borders``.
    """
    judged = interior(layout) | borders
    prd = lowest_prd(measured, layout)
    combine = min if threshold == "min" else max
    margin = combine(tau, phi * prd[judged].std(ddof=1))
    limit = max(np.median(prd[judged]) + margin, 1e-12)
    return flag_channels({"unlike its neighbours": np.where(judged, prd / limit, 0)})
