"""Wrist movements under a Myo armband (the repository aljazfrancic/myo-readings-dataset)."""

from pathlib import Path

import numpy as np

from emgtensor.core.arrays import true_runs
from emgtensor.core.session import Session, Trial

RATE = 200.0
MOVEMENTS = {
    1: "wrist flexion",
    2: "wrist extension",
    3: "radial deviation",
    4: "ulnar deviation",
    5: "pronation",
    6: "supination",
    7: "power grip",
}
SHORTEST = 4  # Seconds, of a nominal 5. The last repetition of a file can be cut short, and is then left out.


def load(paths: list[Path]) -> Session:
    """A file for each movement, with the label in the last column. A repetition is a whole run of that label.

    A folder is a session, and those after the first are environments of their own.
    """
    trials, folders = [], sorted({path.parent for path in paths})
    for path in sorted(path for path in paths if int(path.stem) in MOVEMENTS):
        table = np.loadtxt(path, delimiter=",")
        spans = [
            span
            for span in zip(*true_runs(table[:, -1] == int(path.stem)), strict=True)
            if np.ptp(span) >= SHORTEST * RATE
        ]
        session = folders.index(path.parent) + 1
        environment = "normal" if session == 1 else f"session {session}"
        for repetition, (start, end) in enumerate(spans, 1):
            trials.append(Trial(table[start:end, :-1], MOVEMENTS[int(path.stem)], repetition, environment))
    return Session(trials, RATE, "ADC counts")
