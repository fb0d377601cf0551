"""From the user's recordings, which a sample sheet lists, to a stored session.

This is apart from ``prepare`` so that a change to a file reader does not rerun the jobs of the public data sets.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from emgtensor.core.arrays import Arrays
from emgtensor.core.errors import InputError
from emgtensor.io.sessions import load_session
from emgtensor.io.sheet import Entry


def session_from_sheet(
    entries: list[dict[str, Any]], grid: list[list[int]] | None, rate: float | None, channels: str | None, signal: str
) -> Arrays:
    """One subject's session as arrays, from their rows of the sheet, with the config's electrode ``grid`` if any.

    ``rate``, ``channels`` and ``signal`` are the config's ``sheet`` settings for reading the recordings. ``grid`` is
    rows x columns of channel indexes from 0, with -1 where there is no electrode.
    """
    session, (channel_names, _) = load_session([Entry(**entry) for entry in entries], rate, channels, signal)
    if grid is None:
        return session.to_arrays()
    electrode_count = np.max(grid) + 1
    if electrode_count != len(channel_names):
        raise InputError(
            f"{entries[0]['file']}: has {len(channel_names)} channels, and the layout {electrode_count}. "
            "Set sheet.channels."
        )
    return replace(session, grid=np.array(grid)).to_arrays()
