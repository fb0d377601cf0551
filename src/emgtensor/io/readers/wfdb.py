"""PhysioNet's WFDB records, by the wfdb package."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import wfdb

from emgtensor.core.errors import InputError
from emgtensor.io.columns import Column, Contents, check_size, truncation_error

UNCOMPRESSED_FORMATS = ("16", "212", "24", "32")  # These take more than a byte for each sample.


def _check_signal_files(path: Path, header: Any) -> None:
    """Refuse a record whose files of samples are absent, or plainly shorter than the header at ``path`` says."""
    samples = header.sig_len or 0
    for name in dict.fromkeys(getattr(header, "file_name", None) or []):
        signal_file = path.with_name(name)
        if not signal_file.is_file():
            raise InputError(f"names the signal file {name!r}, which is not beside it. Keep the two together.")
        file_bytes = signal_file.stat().st_size
        if header.fmt[0] in UNCOMPRESSED_FORMATS and file_bytes < samples:
            raise truncation_error(f"{samples} samples", f"{file_bytes} bytes")


def read(path: Path) -> Contents:
    """The signals of the record whose header is at ``path``, each at its own sampling rate."""
    record_name = str(path.absolute().with_suffix(""))
    header = wfdb.rdheader(record_name)
    check_size(header.sig_len or 0, header.n_sig)
    _check_signal_files(path, header)
    record = wfdb.rdrecord(record_name, smooth_frames=False)  # Smoothing would average the faster signals down.
    signals = zip(record.sig_name, record.units, record.samps_per_frame, record.e_p_signal, strict=True)
    columns = [
        Column(name or "", unit, float(record.fs * samples_per_frame), partial(np.asarray, values))
        for name, unit, samples_per_frame, values in signals
    ]
    return Contents(columns, start=record.base_datetime, general_purpose=True, format="WFDB")
