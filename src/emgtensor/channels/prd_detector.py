"""The detector of Farago and Chan (2023): a channel that differs from all of its adjacent channels."""

import numpy as np

from emgtensor.channels.neighbours import OFFSETS, interior
from emgtensor.channels.result import BadChannels, flag
from emgtensor.core.arrays import Array
from emgtensor.core.layout import Layout


def measure(data: Array, rate: float, changed: Array | None = None, previous: Array | None = None) -> Array:
    """Inner products of all channels. Given the ``previous`` ones, only the ``changed`` channels' are made again."""
    if previous is None:
        return data.T @ data
    products = previous.copy()
    products[changed] = data[:, changed].T @ data
    products[:, changed] = products[changed].T
    return products


def lowest_prd(products: Array, layout: Layout) -> Array:
    """For each channel, its least percent root-mean-square difference from an adjacent one, relative to that one."""
    neighbours, energy = layout.neighbours(OFFSETS[4]), products.diagonal()
    difference = energy[:, None] + energy[neighbours] - 2 * np.take_along_axis(products, neighbours, axis=1)
    usable = (neighbours >= 0) & (energy[neighbours] > 0)
    ratios = np.divide(difference.clip(0), energy[neighbours], out=np.full(usable.shape, 1e12), where=usable)
    return 100 * np.sqrt(ratios.min(axis=1))


def decide(
    measured: Array, layout: Layout, tau: float = 50, phi: float = 6, threshold: str = "min", borders: bool = False
) -> BadChannels:
    """Flag a PRD that exceeds the median by the ``"min"`` (or ``"max"``) of ``tau`` and ``phi`` deviations."""
    judged = interior(layout) | borders
    prd = lowest_prd(measured, layout)
    limit = np.median(prd[judged]) + (min if threshold == "min" else max)(tau, phi * prd[judged].std(ddof=1))
    return flag({"unlike its neighbours": judged * prd / max(limit, 1e-12)})
