"""The 3DC armband: raw forearm EMG of 11 gestures on 10 channels, at 1000 Hz.

Source: Cote-Allard et al. (2019), doi:10.3390/s19122811; the repository UlysseCoteAllard/3DC-Armband.

Files: ``<train or test>/3dc/EMG/3dc_EMG_gesture_<cycle>_<gesture>.txt``, both numbered from 0. Each is one trial of
time x channel, comma-separated, in ADC counts.
"""

from pathlib import Path

import numpy as np

from emgtensor.core.session import Session, Trial
from emgtensor.core.simulation import GESTURES

RATE = 1000.0  # Hz.
TRAINING_CYCLES = 4


def load(paths: list[Path]) -> Session:
    """One subject's unfiltered trials, one from each file, in order of repetition and then of gesture.

    A cycle is one pass through all gestures. Repetitions 1-4 are the data set's ``train`` cycles, and 5-8 its ``test``
    cycles.
    """
    trials = []
    for path in paths:
        cycle, gesture = map(int, path.stem.split("_")[-2:])
        repetition = cycle + 1
        if path.parents[2].name == "test":
            repetition += TRAINING_CYCLES
        trials.append(Trial(np.loadtxt(path, delimiter=","), GESTURES[gesture], repetition))
    trials.sort(key=lambda trial: (trial.repetition, GESTURES.index(trial.movement)))
    return Session(trials, RATE, "ADC counts")
