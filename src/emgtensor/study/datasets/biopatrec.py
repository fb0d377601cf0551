"""BioPatRec's ten movements on four forearm channels (Ortiz-Catalan, Branemark and Hakansson 2013)."""

from pathlib import Path

import numpy as np
from scipy.io import loadmat

from emgtensor.core.session import Session, Trial

# The names that the other data sets have for the same movements.
RENAMED = {"close hand": "power grip", "flex hand": "wrist flexion", "extend hand": "wrist extension"}


def load(paths: list[Path]) -> Session:
    """Each movement is one continuous recording, in which contraction and rest alternate. Both are kept whole.

    The file also holds personal details, which are never read out.
    """
    stored = loadmat(paths[0], simplify_cells=True)["recSession"]
    rate, trials, rests = float(stored["sF"]), [], 0
    for name, recording in zip(stored["mov"], np.moveaxis(stored["tdata"], 2, 0), strict=True):
        for repetition, cycle in enumerate(np.split(recording, int(stored["nR"])), 1):
            contraction, rest = np.split(cycle, [round(stored["cT"] * rate)])
            rests += 1
            trials += [
                Trial(contraction, RENAMED.get(name.lower(), name.lower()), repetition),
                Trial(rest, "rest", rests),
            ]
    return Session(trials, rate, "V")
