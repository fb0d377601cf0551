"""BioPatRec: raw EMG of ten movements on four forearm channels, at 2000 Hz.

Source: Ortiz-Catalan, Branemark and Hakansson (2013), doi:10.1186/1751-0473-8-11; the repository biopatrec/biopatrec.

Files: one MAT file for each subject, with a struct ``recSession``. Its ``tdata`` is time x channel x movement, in
volts, and ``mov`` names the movements. ``sF`` is the sampling rate, ``nR`` the number of repetitions, and ``cT`` the
seconds of contraction with which each begins.
"""

from pathlib import Path

import numpy as np
from scipy.io import loadmat

from emgtensor.core.session import Session, Trial

# The names that the other data sets have for the same movements.
COMMON_NAMES = {"close hand": "power grip", "flex hand": "wrist flexion", "extend hand": "wrist extension"}


def load(paths: list[Path]) -> Session:
    """One subject's trials, in volts, from the one MAT file in ``paths``: each contraction, and the rest after it.

    Each movement is one continuous recording, in which contraction and rest alternate. Rests are numbered through all
    movements. The file also holds personal details, which are never read out.
    """
    stored = loadmat(paths[0], simplify_cells=True)["recSession"]
    rate = float(stored["sF"])
    contraction_samples = round(stored["cT"] * rate)
    trials = []
    rest_number = 0
    for name, recording in zip(stored["mov"], np.moveaxis(stored["tdata"], 2, 0), strict=True):
        movement = COMMON_NAMES.get(name.lower(), name.lower())
        for repetition, cycle in enumerate(np.split(recording, int(stored["nR"])), 1):
            contraction, rest = np.split(cycle, [contraction_samples])
            rest_number += 1
            trials.append(Trial(contraction, movement, repetition))
            trials.append(Trial(rest, "rest", rest_number))
    return Session(trials, rate, "V")
