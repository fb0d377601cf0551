"""Ninapro database 1 (Atzori et al. 2014): envelopes of ten channels at 100 Hz."""

from pathlib import Path

import numpy as np
from scipy.io import loadmat

from emgtensor.core.arrays import true_runs
from emgtensor.core.session import Session, Trial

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
    """Each run of one ``stimulus`` number is a repetition. The file's name gives the exercise."""
    stored, names = loadmat(paths[0], simplify_cells=True), MOVEMENTS[int(paths[0].stem[-1])]
    stimulus = stored["stimulus"][: len(stored["emg"])]
    trials = [
        Trial(stored["emg"][start:end], names[int(number) - 1], repetition)
        for number in np.unique(stimulus[stimulus > 0])
        for repetition, (start, end) in enumerate(zip(*true_runs(stimulus == number), strict=True), 1)
    ]
    return Session(trials, 100.0, "V", envelope=True)
