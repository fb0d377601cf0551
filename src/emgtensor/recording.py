"""The released name of ``emgtensor.core.recording``."""

from emgtensor.core.recording import Event, Recording, Signal

__all__ = ["Event", "Recording", "Signal"]
