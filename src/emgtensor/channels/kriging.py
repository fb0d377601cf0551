"""Our rebuilding: kriging whose smoothness is learned, band by band, from the recording's own good channels.

Each of 60 spatial covariance models is scored by how well it predicts every good channel from the rest, most of all
the channels near the target. The best models' weights are averaged. Any set of good channels will do, so borders,
corners and clusters need no special case.
"""

from functools import lru_cache
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from scipy import fft

from emgtensor.channels.spectra import with_surrogates
from emgtensor.core.arrays import Array
from emgtensor.core.layout import Layout

EDGES = np.array([1 / 64, 1 / 32, 1 / 16, 1 / 8])  # Of the sampling rate: octaves across the band of EMG.
STRETCHES, LENGTHS, NUGGETS, POWERS = (0.25, 0.5, 1, 2, 4), (2, 6), (1e-3, 0.03, 0.2), (1, 1.8)
LOCALITY = 6.0  # Spacings over which good channels speak for a target.
TEMPERATURE = 0.02  # A model whose error is 2 % larger gets 1/e of the weight.
PIECE, PIECES = 4096, 32  # A long recording is judged from this many evenly spaced pieces.


class Weights(NamedTuple):
    values: Array
    """Bands x good channels x targets."""
    errors: Array
    """For each target, the RMS error to expect as a share of the true channel's RMS."""


def _band_covariances(data: Array, good: Array) -> Array:
    length = min(PIECE, len(data))
    covariances = np.zeros((len(EDGES) + 1, len(good), len(good)))
    bounds = [1, *np.searchsorted(fft.rfftfreq(length), EDGES).clip(1), length]
    for start in np.linspace(0, len(data) - length, min(PIECES, -(-len(data) // length))).astype(int):
        piece = data[start : start + length].take(good, axis=1)
        spectrum = fft.rfft(with_surrogates(piece) if np.isnan(piece).any() else piece, axis=0)
        for covariance, (low, high) in zip(covariances, pairwise(bounds), strict=True):
            parts = np.vstack([spectrum[low:high].real, spectrum[low:high].imag])
            covariance += parts.T @ parts
    return covariances / (covariances.max() or 1)


@lru_cache(maxsize=1)
def _models(places: tuple[tuple[int, ...], ...]) -> Array:
    positions = np.array(places)
    rows, columns = (positions[:, None] - positions).T
    return np.array(
        [
            1
            + np.exp(-((np.sqrt(rows**2 * stretch + columns**2 / stretch) / length) ** power))
            + nugget / length**power * np.eye(len(positions))
            for stretch, length, nugget, power in product(STRETCHES, LENGTHS, NUGGETS, POWERS)
        ]
    )


def learn(data: Array, layout: Layout, bad: list[int]) -> Weights:
    positions, good = layout.positions, np.setdiff1d(np.arange(len(layout)), bad)
    models = _models(tuple(map(tuple, positions.tolist())))
    precision, towards = np.linalg.inv(models[:, good[:, None], good]), models[:, good[:, None], bad]
    kriging = precision @ towards
    variance = models[:, bad, bad] - (towards * kriging).sum(axis=1)
    diagonal = precision.diagonal(axis1=1, axis2=2)
    left_out = precision / diagonal[..., None]  # Row i gives channel i less its prediction from the rest.

    closeness = np.exp(-((positions[good, None] - positions[bad]) ** 2).sum(axis=2) / 2) + 1e-300
    regional = closeness ** (1 / LOCALITY**2)
    local = closeness ** (1 / 4) / (closeness ** (1 / 4)).sum(axis=0)
    covariances = _band_covariances(data, good)
    power = covariances.diagonal(axis1=1, axis2=2).sum(axis=0) + 1e-30
    values, squared = [], np.zeros(len(bad))
    for covariance in covariances:
        residual = ((left_out @ covariance) * left_out).sum(axis=2).clip(1e-30)
        loss = 0.5 * np.log(residual) @ regional / regional.sum(axis=0)
        votes = np.exp((loss.min(axis=0) - loss) / TEMPERATURE)
        votes /= votes.sum(axis=0)
        values.append(np.einsum("mt,mgt->gt", votes, kriging))
        # The neighbours' own errors, scaled by how much less is known about the target than about them.
        squared += (votes * variance * (np.sqrt(residual * diagonal / power) @ local) ** 2).sum(axis=0)
    weights = np.array(values)
    return Weights(weights / weights.sum(axis=1, keepdims=True), np.sqrt(squared))


def rebuild(data: Array, layout: Layout, bad: list[int], learned: Weights | None = None) -> Array:
    """Samples x bad channels; NaN at moments when every good channel is missing."""
    good, weights = np.setdiff1d(np.arange(len(layout)), bad), (learned or learn(data, layout, bad)).values
    mixes, empty = np.empty((len(bad), len(weights), len(data))), np.zeros(len(data), dtype=bool)
    for start in range(0, len(data), 16 * PIECE):
        rows = slice(start, start + 16 * PIECE)
        piece = data[rows].take(good, axis=1)
        if np.isnan(piece).any():
            empty[rows], piece = np.isnan(piece).all(axis=1), with_surrogates(piece)
        mixes[..., rows] = weights.transpose(2, 0, 1) @ piece.T
    # Keep each band of its own mix. The cosine transform mirrors the ends, so offsets and drift do not ring.
    bounds = [0, *np.ceil(2 * len(data) * EDGES).astype(int), len(data)]
    estimates = np.empty((len(data), len(bad)))
    for target, mix in enumerate(mixes):
        parts = [fft.dct(band)[low:high] for band, (low, high) in zip(mix, pairwise(bounds), strict=True)]
        estimates[:, target] = np.where(empty, np.nan, fft.idct(np.concatenate(parts)))
    return estimates
