"""EDF, EDF+ and BDF, by edfio."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import edfio
import numpy as np

from emgtensor.arrays import Array
from emgtensor.errors import InputError
from emgtensor.io.columns import Column, Contents, check_size, cut_short

MARK = "emgtensor 1: {} samples, digital minimum where missing"
"""EDF has no NaN and whole records only. Files written here say so in each signal's transducer field."""


def _check_header(path: Path) -> bool:
    """Whether the file is BDF. edfio would read a truncated file in part, and trust an absurd size."""
    with path.open("rb") as file:
        fixed = file.read(256)
        try:
            size, records, signals = int(fixed[184:192]), int(fixed[236:244]), int(fixed[252:256])
            if size != 256 * (signals + 1) or signals < 1 or not float(fixed[244:252]) > 0:
                raise ValueError
            file.seek(256 + 216 * signals)
            counts = [int(file.read(8)) for _ in range(signals)]
        except ValueError:
            raise InputError(
                "has a damaged or truncated EDF header, whose sizes do not agree. Export it again."
            ) from None
    check_size(max(records, 1) * sum(counts) // signals, signals)
    found = (path.stat().st_size - size) // max(sum(counts) * (3 if fixed[0] == 255 else 2), 1)
    if found < max(records, 1):
        raise cut_short(f"{records} records", found)
    return fixed[0] == 255


def _values(signal: Any) -> Array:
    if found := re.fullmatch(MARK.format(r"(\d+)"), signal.transducer_type):
        return np.where(signal.digital == signal.digital_min, np.nan, signal.data)[: int(found[1])]
    return signal.data


def read(path: Path) -> Contents:
    edf = (edfio.read_bdf if _check_header(path) else edfio.read_edf)(path, header_encoding="latin-1")
    if not edf.is_continuous:
        raise InputError("is a discontinuous EDF+ file. Split it into continuous files, for example with EDFbrowser.")
    return Contents(
        [Column(s.label, s.physical_dimension, s.sampling_frequency, partial(_values, s)) for s in edf.signals]
    )
