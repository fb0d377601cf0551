"""Ninapro database 1: EMG envelopes of ten channels, at 100 Hz.

Source: Atzori et al. (2014), doi:10.1038/sdata.2014.53.

Files: ``S<subject>_A1_E<exercise>.mat``. ``emg`` is time x channel, and ``stimulus`` has the number of the movement
that was asked for at each sample, which is 0 at rest.
"""

from pathlib import Path

import numpy as np
from scipy.io import loadmat

from emgtensor.core.arrays import true_runs
from emgtensor.core.session import Session, Trial

RATE = 100.0  # Hz.
# By exercise, in the order of the stimulus numbers from 1. Exercise 2 is the database's exercise B.
MOVEMENTS = {
    1: (
        *(f"{finger} {way}" for finger in ("index", "middle", "ring", "little") for way in ("flexion", "extension")),
        *(f"thumb {way}" for way in ("adduction", "abduction", "flexion", "extension")),
    ),
    2: (
        "thumb up",
        "index and middle extended",
        "ring and little flexed",
        "thumb opposed",
        "fingers abducted",
        "fist",
        "pointing index",
        "fingers adducted",
        "supination",
        "pronation",
        "supination about the little finger",
        "pronation about the little finger",
        "wrist flexion",
        "wrist extension",
        "radial deviation",
        "ulnar deviation",
        "wrist extension with a closed hand",
    ),
}


def load(paths: list[Path]) -> Session:
    """One subject's trials of EMG envelopes: one for each unbroken run of a movement's ``stimulus`` number.

    Rest (0) is left out. ``paths`` holds one MAT file, whose name ends in the number of the exercise.
    """
    stored = loadmat(paths[0], simplify_cells=True)
    exercise = int(paths[0].stem[-1])
    emg = stored["emg"]
    stimulus = stored["stimulus"][: len(emg)]
    trials = []
    for number in np.unique(stimulus[stimulus > 0]):
        movement = MOVEMENTS[exercise][int(number) - 1]
        runs = zip(*true_runs(stimulus == number), strict=True)
        for repetition, (start, end) in enumerate(runs, 1):
            trials.append(Trial(emg[start:end], movement, repetition))
    return Session(trials, RATE, "V", envelope=True)
