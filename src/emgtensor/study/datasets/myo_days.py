"""Thirty days under a Myo armband: raw EMG of 8 channels, at 200 Hz.

Source: Kanoga, Kanemura and Asoh (2020), Biomedical Signal Processing and Control 60:101981; the
repository Suguru55/Wearable_Sensor_Long-term_sEMG_Dataset.

Files: ``D<day>M<movement>T<trial>.csv``, all numbered from 1, each with 1.5 s of time x channel in ADC counts.
"""

import re
from pathlib import Path

import numpy as np

from emgtensor.core.session import Session, Trial

RATE = 200.0  # Hz.
ONSET_SAMPLES = 60  # Before a movement is under way.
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
    """One subject's trials, one from each file, less the first 0.3 s, in which the movement is not yet under way.

    A trial's environment (its condition of recording) is ``normal`` on day 1, and later ``session <day>``.
    """
    trials = []
    for path in sorted(paths, key=_day_movement_repetition):
        day, movement, repetition = _day_movement_repetition(path)
        environment = "normal" if day == 1 else f"session {day}"
        data = np.loadtxt(path, delimiter=",")[ONSET_SAMPLES:]
        trials.append(Trial(data, MOVEMENTS[movement - 1], repetition, environment))
    return Session(trials, RATE, "ADC counts")


def _day_movement_repetition(path: Path) -> list[int]:
    """The three numbers in a name such as ``D12M3T4.csv``."""
    return [int(number) for number in re.findall(r"\d+", path.stem)]
