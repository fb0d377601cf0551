"""The paper's patterns of missing entries. A mask is True where observed; a job's masks are stored as packed bits."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.seeds import generator_for


def scattered(shape: tuple[int, ...], percent: float, generator: np.random.Generator) -> Array:
    """A mask that hides exactly ``percent`` of the entries of each slice of the last mode, at random."""
    slice_size = int(np.prod(shape[:-1]))
    missing_count = round(slice_size * percent / 100)
    unshuffled = np.tile(np.arange(slice_size) >= missing_count, (shape[-1], 1))  # A row for each slice.
    return generator.permuted(unshuffled, axis=1).T.reshape(shape)


def fibres(shape: tuple[int, ...], percent: float, generator: np.random.Generator, columns: str = "fibres") -> Array:
    """A mask that hides ``percent`` of the columns (mode-1 fibres) of a three-way tensor.

    With ``columns="fibres"`` they are drawn for each slice of the last mode. With ``"slices"`` they are the same in
    all, so whole slices of the second mode are missing. With ``"first_half"`` only the first half of each is hidden.
    """
    independent_draws = 1 if columns == "slices" else shape[2]
    observed_columns = scattered((shape[1], independent_draws), percent, generator)
    observed = np.broadcast_to(observed_columns, shape).copy()
    if columns == "first_half":
        observed[shape[0] // 2 :] = True
    return observed


def stretch(shape: tuple[int, ...], percent: float, side: str, movement: int, channels: str = "all") -> Array:
    """A mask that hides the ``"first"`` or ``"last"`` ``percent`` of one movement's samples.

    ``shape`` is time x channel x movement. The samples are lost on ``"all"`` channels, or on ``"one"``, the first.
    """
    length = max(1, round(shape[0] * percent / 100))
    lost_samples = slice(length) if side == "first" else slice(-length, None)
    lost_channels = slice(None) if channels == "all" else slice(1)
    observed = np.ones(shape, dtype=bool)
    observed[lost_samples, lost_channels, movement] = False
    return observed


def pack(masks: dict[str, Array]) -> Arrays:
    """Each named mask as flat bits, eight to a byte."""
    return {name: np.packbits(observed, axis=None) for name, observed in masks.items()}


def unpack(bits: Array, shape: tuple[int, ...]) -> Array:
    """The mask of ``shape`` that ``pack`` stored as ``bits``."""
    return np.unpackbits(bits, count=int(np.prod(shape))).view(bool).reshape(shape)


def synthetic_masks(size: str, pattern: str, percent: int, draws: int, columns: str, seed: int) -> Arrays:
    """A packed ``"scattered"`` or ``"fibres"`` mask for each draw of a size such as ``"60x50x40"``, named from 1."""
    shape = tuple(map(int, size.split("x")))
    masks = {}
    for draw in range(1, draws + 1):
        generator = generator_for(seed, "mask", size, pattern, percent, draw)
        if pattern == "scattered":
            masks[str(draw)] = scattered(shape, percent, generator)
        else:
            masks[str(draw)] = fibres(shape, percent, generator, columns)
    return pack(masks)


def emg_masks(tensor: Arrays, subject: str, pattern: str, percent: int, stretch_channels: str, seed: int) -> Arrays:
    """Packed masks for a subject's tensor: a scattered one named ``all``, or a stretch named by each movement's index.

    The pattern is ``"scattered"``, or the side of the stretch: ``"first"`` or ``"last"``.
    """
    shape = tensor["tensor"].shape
    if pattern == "scattered":
        generator = generator_for(seed, "mask", subject, pattern, percent)
        return pack({"all": scattered(shape, percent, generator)})
    movements = range(shape[2])
    return pack({str(movement): stretch(shape, percent, pattern, movement, stretch_channels) for movement in movements})
