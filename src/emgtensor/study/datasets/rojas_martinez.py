"""High-density EMG of the upper limb (Rojas-Martinez et al. 2020). Written from the format; not run on the real
files."""

import math
import warnings
from pathlib import Path

import numpy as np

from emgtensor.channels.neighbours import MISWIRED, correlations, matches_wiring
from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.layout import Layout
from emgtensor.core.session import Session, Trial

RATE, ROWS, BYTES = 2048.0, 8, 8
MUSCLES = ("biceps", "triceps")


def _grid(count: int) -> Array:
    """Channels run down each column in turn, and the last column may be partial."""
    places = np.arange(math.ceil(count / ROWS) * ROWS)
    return np.where(places < count, places, -1).reshape(-1, ROWS).T


def load(paths: list[Path]) -> Session:
    """``paths`` are ``nchannels.txt``, then one subject's biceps and triceps files."""
    counts_file, *recordings = paths
    subject = recordings[0].parents[1].name.removeprefix("s")
    lines = [line.replace(",", " ").split() for line in counts_file.read_text().splitlines()[1:]]
    counts = next((line[1:3] for line in lines if line and line[0].lower().lstrip("s0") == subject), None)
    if counts is None:
        raise InputError(
            f"{counts_file}: has no line for subject {subject}. Use the file that comes with the data set."
        )
    trials: list[Trial] = []
    for path, muscle, count in zip(recordings, MUSCLES, map(int, counts), strict=True):
        if not count or not path.stat().st_size or path.stat().st_size % (BYTES * count):
            raise InputError(f"{path}: is not whole samples of {count} channels. Download it again.")
        data, grid = np.fromfile(path, "<f8").reshape(-1, count), _grid(count)  # A sample's channels lie together.
        if not matches_wiring(correlations(np.cov(data.T)), Layout(grid)):
            warnings.warn(f"{path}: {MISWIRED}", RuntimeWarning, stacklevel=1)
        trials.append(Trial(data, muscle, 1, grid=grid))
    return Session(trials, RATE, "mV")
