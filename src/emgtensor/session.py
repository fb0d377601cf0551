"""The released name of ``emgtensor.core.session``."""

from emgtensor.core.session import Session, Trial

__all__ = ["Session", "Trial"]
