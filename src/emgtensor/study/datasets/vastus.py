"""The vastus lateralis sample recording of openhdemg (Valli et al.)."""

from pathlib import Path

from scipy.io import loadmat

from emgtensor.core.layout import grid_by_code
from emgtensor.core.session import Session, Trial

STEADY = (7, 25)  # Seconds in which the force is steady.


def load(paths: list[Path]) -> Session:
    stored = loadmat(paths[0], simplify_cells=True)
    rate = float(stored["SamplingFrequency"])
    start, end = (round(second * rate) for second in STEADY)
    trial = Trial(stored["Data"][start:end, :64], "steady force", 1)
    return Session([trial], rate, "uV", grid=grid_by_code("GR08MM1305").grid)
