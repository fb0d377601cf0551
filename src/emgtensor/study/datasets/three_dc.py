"""The 3DC armband data set (Cote-Allard et al. 2019)."""

from pathlib import Path

import numpy as np

from emgtensor.core.session import Session, Trial
from emgtensor.core.simulation import GESTURES


def load(paths: list[Path]) -> Session:
    """Trials 1-4 are upstream's ``train`` cycles and 5-8 its ``test`` cycles. The signal is unfiltered."""
    trials = []
    for path in paths:
        cycle, gesture = map(int, path.stem.split("_")[-2:])
        repetition = cycle + (5 if path.parents[2].name == "test" else 1)
        trials.append(Trial(np.loadtxt(path, delimiter=","), GESTURES[gesture], repetition))
    trials.sort(key=lambda trial: (trial.repetition, GESTURES.index(trial.movement)))
    return Session(trials, 1000.0, "ADC counts")
