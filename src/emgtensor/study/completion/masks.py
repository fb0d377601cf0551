"""Which entries are hidden. A mask is True where observed; a job's cases are stored as packed bits."""

import numpy as np

from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.seeds import generator_for


def scattered(shape: tuple[int, ...], percent: float, generator: np.random.Generator) -> Array:
    """Exactly ``percent`` of the entries of each slice of the last mode, at random."""
    entries = int(np.prod(shape[:-1]))
    seen = np.tile(np.arange(entries) >= round(entries * percent / 100), (shape[-1], 1))
    return generator.permuted(seen, axis=1).T.reshape(shape)


def fibres(shape: tuple[int, ...], percent: float, generator: np.random.Generator, columns: str = "fibres") -> Array:
    """``percent`` of the columns: ``"fibres"`` drawn for each slice, whole ``"slices"``, or their ``"first_half"``."""
    kept = scattered((shape[1], 1 if columns == "slices" else shape[2]), percent, generator)
    seen = np.broadcast_to(kept, shape).copy()
    if columns == "first_half":
        seen[shape[0] // 2 :] = True
    return seen


def stretch(shape: tuple[int, ...], percent: float, side: str, movement: int, channels: str = "all") -> Array:
    """The ``"first"`` or ``"last"`` ``percent`` of one movement's samples, on ``"all"`` channels or ``"one"``."""
    length = max(1, round(shape[0] * percent / 100))
    seen = np.ones(shape, dtype=bool)
    seen[slice(length) if side == "first" else slice(-length, None), : None if channels == "all" else 1, movement] = (
        False
    )
    return seen


def pack(cases: dict[str, Array]) -> Arrays:
    return {name: np.packbits(seen, axis=None) for name, seen in cases.items()}


def unpack(bits: Array, shape: tuple[int, ...]) -> Array:
    return np.unpackbits(bits, count=int(np.prod(shape))).view(bool).reshape(shape)


def synthetic_masks(size: str, pattern: str, percent: int, draws: int, columns: str, seed: int) -> Arrays:
    """One mask for each draw."""
    shape, cases = tuple(map(int, size.split("x"))), {}
    for draw in range(1, draws + 1):
        generator = generator_for(seed, "mask", size, pattern, percent, draw)
        cases[str(draw)] = (
            scattered(shape, percent, generator)
            if pattern == "scattered"
            else fibres(shape, percent, generator, columns)
        )
    return pack(cases)


def emg_masks(tensor: Arrays, subject: str, pattern: str, percent: int, stretch_channels: str, seed: int) -> Arrays:
    """One scattered mask named ``all``, or a stretch for each movement, named by its index."""
    shape = tensor["tensor"].shape
    if pattern == "scattered":
        return pack({"all": scattered(shape, percent, generator_for(seed, "mask", subject, pattern, percent))})
    return pack({str(k): stretch(shape, percent, pattern, k, stretch_channels) for k in range(shape[2])})
