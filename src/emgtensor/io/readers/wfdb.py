"""PhysioNet's WFDB records, by the wfdb package."""

from functools import partial
from pathlib import Path

import numpy as np
import wfdb

from emgtensor.core.errors import InputError
from emgtensor.io.columns import Column, Contents, check_size, cut_short


def read(path: Path) -> Contents:
    name = str(path.absolute().with_suffix(""))
    header = wfdb.rdheader(name)
    check_size(header.sig_len or 0, header.n_sig)
    for file in dict.fromkeys(getattr(header, "file_name", None) or []):
        if not path.with_name(file).is_file():
            raise InputError(f"names the signal file {file!r}, which is not beside it. Keep the two together.")
        if header.fmt[0] in ("16", "212", "24", "32") and path.with_name(file).stat().st_size < (header.sig_len or 0):
            raise cut_short(f"{header.sig_len} samples", f"{path.with_name(file).stat().st_size} bytes")
    record = wfdb.rdrecord(name, smooth_frames=False)  # Smoothing would average the faster signals down.
    fields = zip(record.sig_name, record.units, record.samps_per_frame, record.e_p_signal, strict=True)
    return Contents(
        [
            Column(label or "", unit, float(record.fs * times), partial(np.asarray, x))
            for label, unit, times, x in fields
        ],
        start=record.base_datetime,
        mixed=True,
        format="WFDB",
    )
