"""The sample recording of openhdemg: raw HD-sEMG from a 13 x 5 grid on the vastus lateralis, at 2048 Hz.

Source: Valli et al., doi:10.1016/j.jelekin.2023.102850; the wheel of openhdemg 0.1.2.

Files: one MAT file, ``otb_testfile.mat``. ``Data`` is time x signal, with the EMG in microvolts in its first 64
columns, and ``SamplingFrequency`` is in Hz.
"""

from pathlib import Path

from scipy.io import loadmat

from emgtensor.core.layout import grid_by_code
from emgtensor.core.session import Session, Trial

EMG_CHANNELS = 64
STEADY_SECONDS = (7, 25)  # The start and the end of steady force.


def load(paths: list[Path]) -> Session:
    """One trial: the 18 s in which the force is steady."""
    stored = loadmat(paths[0], simplify_cells=True)
    rate = float(stored["SamplingFrequency"])
    start, end = (round(second * rate) for second in STEADY_SECONDS)
    trial = Trial(stored["Data"][start:end, :EMG_CHANNELS], "steady force", 1)
    return Session([trial], rate, "uV", grid=grid_by_code("GR08MM1305").grid)
