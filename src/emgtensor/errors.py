"""The released name of ``emgtensor.core.errors``."""

from emgtensor.core.errors import InputError

__all__ = ["InputError"]
