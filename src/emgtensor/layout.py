"""The released name of ``emgtensor.core.layout``."""

from emgtensor.core.layout import Layout

__all__ = ["Layout"]
