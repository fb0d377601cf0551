"""A recording: its samples, and what is known about them."""

from dataclasses import dataclass

from emgtensor.arrays import Array
from emgtensor.layout import Layout


@dataclass(frozen=True, eq=False)
class Recording:
    """Signals at one sampling rate.

    Attributes:
        data: Samples x channels, with NaN where missing.
        rate: Samples a second.
        channels: A name for each channel.
        units: A unit for each channel; empty where the file gives none.
        layout: The electrode grid, where the file names a known one.
        notes: What the reader left out or had to assume.
    """

    data: Array
    rate: float
    channels: list[str]
    units: list[str]
    layout: Layout | None = None
    notes: tuple[str, ...] = ()
