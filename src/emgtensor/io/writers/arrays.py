"""Writing NPZ and MAT files. ``stored`` says which named arrays they hold."""

from pathlib import Path

import numpy as np

from emgtensor.core.errors import InputError
from emgtensor.core.recording import Recording
from emgtensor.io.stored import as_variables

MAT_LIMIT = 2**31  # Bytes in one variable of a version 5 file.


def write_npz(recording: Recording, path: Path) -> None:
    """Write through an open file, as NumPy would add ``.npz`` to a path that lacks it."""
    with path.open("wb") as file:
        np.savez(file, allow_pickle=False, **as_variables(recording))


def write_mat(recording: Recording, path: Path) -> None:
    """Write a MATLAB file of version 5, with lists of text as cell arrays."""
    from scipy.io import savemat

    if recording.data.nbytes >= MAT_LIMIT:
        raise InputError("The recording is too large for a MAT file, which holds 2 GB. Write NPZ or EDF.")
    variables = as_variables(recording)
    cells = {name: np.array(value, dtype=object) for name, value in variables.items() if isinstance(value, list)}
    savemat(path, variables | cells, appendmat=False)
