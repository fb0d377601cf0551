"""HD-sEMG of the upper limb: raw signals from grids on the biceps and triceps, at 2048 Hz.

Source: Rojas-Martinez et al. (2020), doi:10.1038/s41597-020-00717-6.

Files: ``nchannels.txt`` has a header, and then a line for each subject with the number of channels on each muscle. A
recording is a ``.bin`` file of little-endian doubles in millivolts, in which a sample's channels lie together. This
loader is written from the description of the format, and has not been run on the real files.
"""

import math
import warnings
from pathlib import Path

import numpy as np

from emgtensor.channels.neighbours import MISWIRED, correlations, matches_wiring
from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.layout import Layout
from emgtensor.core.session import Session, Trial

RATE = 2048.0  # Hz.
GRID_ROWS = 8
VALUE_TYPE = np.dtype("<f8")
MUSCLES = ("biceps", "triceps")


def load(paths: list[Path]) -> Session:
    """A trial for each muscle, with its grid. ``paths`` are ``nchannels.txt``, then the biceps and triceps files."""
    counts_file, *recordings = paths
    subject = recordings[0].parents[1].name.removeprefix("s")  # From a folder named such as s2.
    trials: list[Trial] = []
    for path, muscle, channel_count in zip(recordings, MUSCLES, _channel_counts(counts_file, subject), strict=True):
        data = _read_recording(path, channel_count)
        grid = _grid(channel_count)
        # The grid is assumed, so warn unless neighbours on it are more correlated than distant electrodes.
        if not matches_wiring(correlations(np.cov(data.T)), Layout(grid)):
            warnings.warn(f"{path}: {MISWIRED}", RuntimeWarning, stacklevel=1)
        trials.append(Trial(data, muscle, 1, grid=grid))
    return Session(trials, RATE, "mV")


def _channel_counts(counts_file: Path, subject: str) -> list[int]:
    """The subject's numbers of channels on the biceps and triceps. Subject 2's line may begin 2, s2 or s02."""
    for line in counts_file.read_text().splitlines()[1:]:
        fields = line.replace(",", " ").split()
        if fields and fields[0].lower().lstrip("s0") == subject:
            return [int(field) for field in fields[1:3]]
    raise InputError(f"{counts_file}: has no line for subject {subject}. Use the file that comes with the data set.")


def _read_recording(path: Path, channel_count: int) -> Array:
    """Time x channel. Raises InputError unless the file's size is that of whole samples."""
    sample_bytes = VALUE_TYPE.itemsize * channel_count
    if sample_bytes == 0 or path.stat().st_size == 0 or path.stat().st_size % sample_bytes != 0:
        raise InputError(f"{path}: is not whole samples of {channel_count} channels. Download it again.")
    return np.fromfile(path, VALUE_TYPE).reshape(-1, channel_count)


def _grid(channel_count: int) -> Array:
    """Rows x columns of the channel at each electrode, from 0.

    Channels run down each column in turn, and -1 fills up the last column.
    """
    column_count = math.ceil(channel_count / GRID_ROWS)
    electrodes = np.arange(column_count * GRID_ROWS)
    return np.where(electrodes < channel_count, electrodes, -1).reshape(column_count, GRID_ROWS).T
