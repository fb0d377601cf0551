"""A sample sheet's subject as a session."""

from dataclasses import replace
from typing import Any

import numpy as np

from emgtensor.core.arrays import Arrays
from emgtensor.core.errors import InputError
from emgtensor.io.sessions import load_session
from emgtensor.io.sheet import Entry


def stored(
    entries: list[dict[str, Any]], grid: list[list[int]] | None, rate: float | None, channels: str | None, signal: str
) -> Arrays:
    session, (names, _) = load_session([Entry(**entry) for entry in entries], rate, channels, signal)
    if grid is None:
        return session.to_arrays()
    if np.max(grid) + 1 != len(names):
        raise InputError(
            f"{entries[0]['file']}: has {len(names)} channels, and the layout {np.max(grid) + 1}. Set sheet.channels."
        )
    return replace(session, grid=np.array(grid)).to_arrays()
