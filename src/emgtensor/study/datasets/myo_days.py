"""Thirty days under a Myo armband (the repository Suguru55/Wearable_Sensor_Long-term_sEMG_Dataset)."""

import re
from pathlib import Path

import numpy as np

from emgtensor.core.session import Session, Trial

RATE, ONSET = 200.0, 60  # Hz; and the samples before a movement is under way.
MOVEMENTS = (
    "rest",
    "wrist flexion",
    "wrist extension",
    "radial deviation",
    "ulnar deviation",
    "pronation",
    "supination",
    "power grip",
)


def load(paths: list[Path]) -> Session:
    """A file for each day, movement and trial. The days after the first are environments of their own."""
    trials = []
    for (day, movement, trial), path in sorted((list(map(int, re.findall(r"\d+", path.stem))), path) for path in paths):
        environment = "normal" if day == 1 else f"session {day}"
        trials.append(Trial(np.loadtxt(path, delimiter=",")[ONSET:], MOVEMENTS[movement - 1], trial, environment))
    return Session(trials, RATE, "ADC counts")
