"""FlexEMG: raw HD-sEMG of four gestures from a 16 x 4 forearm grid, at 1000 Hz. A subject is one person on one day.

Source: Moin et al. (2018), "An EMG Gesture Recognition System with Flexible High-Density Sensors and Brain-Inspired
High-Dimensional Classifier", ISCAS, arXiv:1802.10237; the repository a-moin/flexemg.

Files: a MAT file for each recording. ``raw`` is time x channel, in ADC counts: 5 s of rest, then 5 s of each gesture.
The struct ``p`` has the millivolts of one count (``lsbmV``), the gestures' numbers in order (``sequence``), and their
names (``labelnames``).
"""

from pathlib import Path

from scipy.io import loadmat

from emgtensor.core.layout import grid_by_code
from emgtensor.core.session import Session, Trial, middle_rows
from emgtensor.core.signals import band_pass

RATE = 1000.0  # Hz.
EMG_CHANNELS = 64  # The first columns.
PASS_BAND = (10, 450)  # Hz. The lower edge is that of the channels paper, and removes offsets.
INITIAL_REST_SAMPLES = 5000
GESTURE_SAMPLES = 5000
TRIAL_SAMPLES = 3000  # From the middle of a gesture.


def load(paths: list[Path]) -> Session:
    """The middle 3 s of each gesture in the first file, band-passed."""
    stored = loadmat(paths[0], simplify_cells=True)
    protocol = stored["p"]
    millivolts = stored["raw"][:, :EMG_CHANNELS] * float(protocol["lsbmV"])
    emg = band_pass(millivolts, RATE, *PASS_BAND, order=4)
    trials = []
    for position, label in enumerate(protocol["sequence"]):
        start = INITIAL_REST_SAMPLES + position * GESTURE_SAMPLES
        gesture = emg[start : start + GESTURE_SAMPLES]
        movement = str(protocol["labelnames"][label - 1]).lower()
        trials.append(Trial(middle_rows(gesture, TRIAL_SAMPLES), movement, 1))
    # The 16 rows go round the forearm. Transposed, the fibres run down the columns, as the paper's methods assume.
    return Session(trials, RATE, "mV", grid=grid_by_code("flexemg").grid.T)
