"""The released name of ``emgtensor.core.arrays``."""

from emgtensor.core.arrays import Array, Arrays, Seed

__all__ = ["Array", "Arrays", "Seed"]
