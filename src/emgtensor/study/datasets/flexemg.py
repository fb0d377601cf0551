"""The FlexEMG forearm grid (Moin et al. 2018). A subject here is one person on one day."""

from pathlib import Path

from scipy.io import loadmat

from emgtensor.core.layout import grid_by_code
from emgtensor.core.session import Session, Trial, middle_rows
from emgtensor.core.signals import band_pass

RATE, REST, GESTURE, KEPT = 1000.0, 5000, 5000, 3000  # Hz, then samples.


def load(paths: list[Path]) -> Session:
    """The middle 3 s of each of four gestures, band-passed from 10 Hz, the channels paper's edge, to remove offsets."""
    stored = loadmat(paths[0], simplify_cells=True)
    protocol = stored["p"]
    emg = band_pass(stored["raw"][:, :64] * float(protocol["lsbmV"]), RATE, 10, 450, order=4)
    trials = [
        Trial(
            middle_rows(emg[REST + turn * GESTURE :][:GESTURE], KEPT), str(protocol["labelnames"][label - 1]).lower(), 1
        )
        for turn, label in enumerate(protocol["sequence"])
    ]
    # The 16 rows go round the forearm. Transposed, the fibres run down the columns, as the paper's methods assume.
    return Session(trials, RATE, "mV", grid=grid_by_code("flexemg").grid.T)
