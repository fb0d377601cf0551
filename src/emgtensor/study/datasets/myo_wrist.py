"""Wrist movements under a Myo armband: raw EMG of 8 channels, at 200 Hz.

Source: the repository aljazfrancic/myo-readings-dataset, at the commit that ``config/datasets.yaml`` names.

Files: ``<subject>-<session>/<movement's label>.txt``, comma-separated, with a row for each sample: the channels in ADC
counts, and then the label, which is 0 at rest.
"""

from pathlib import Path

import numpy as np

from emgtensor.core.arrays import true_runs
from emgtensor.core.session import Session, Trial

RATE = 200.0  # Hz.
MOVEMENTS = {
    1: "wrist flexion",
    2: "wrist extension",
    3: "radial deviation",
    4: "ulnar deviation",
    5: "pronation",
    6: "supination",
    7: "power grip",
}
SHORTEST_SECONDS = 4  # Of a nominal 5. The last repetition of a file can be cut short, and is then left out.


def load(paths: list[Path]) -> Session:
    """One subject's trials: one for each unbroken run of a movement's label in that movement's file.

    A folder is a session. A trial's environment (its condition of recording) is ``normal`` in the first, and later
    ``session <number>``. A file's last column is the label, and the others are the channels.
    """
    folders = sorted({path.parent for path in paths})
    trials = []
    for path in sorted(paths):
        label = int(path.stem)
        if label not in MOVEMENTS:
            continue
        session = folders.index(path.parent) + 1
        environment = "normal" if session == 1 else f"session {session}"
        table = np.loadtxt(path, delimiter=",")
        runs = zip(*true_runs(table[:, -1] == label), strict=True)
        whole_runs = [(start, end) for start, end in runs if end - start >= SHORTEST_SECONDS * RATE]
        for repetition, (start, end) in enumerate(whole_runs, 1):
            trials.append(Trial(table[start:end, :-1], MOVEMENTS[label], repetition, environment))
    return Session(trials, RATE, "ADC counts")
