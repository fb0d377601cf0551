"""Writing a recording as CSV, EDF, MAT or NPZ."""

import csv
import os
import unicodedata
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from emgtensor.arrays import runs
from emgtensor.errors import InputError
from emgtensor.io.output import Writer, plain, publish
from emgtensor.io.variables import FORMAT
from emgtensor.recording import Recording

ROWS, MOST_ANNOTATIONS, LARGEST_MAT = 8192, 1000, 2**31


def _text(recording: Recording, path: Path, delimiter: str) -> None:
    """Every digit is kept, and a gap is an empty cell."""
    labels = [plain(f"{n} ({u})" if u else n) for n, u in zip(recording.channels, recording.units, strict=True)]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=delimiter, lineterminator="\n").writerow(
            ["time (s)", *(" ".join(x.splitlines()) for x in labels)]
        )
        for start in tqdm(range(0, len(recording.data), ROWS), "Writing", delay=2, disable=None, leave=False):
            block = recording.data[start : start + ROWS]
            rows = np.column_stack([np.arange(start, start + len(block)) / recording.rate, block]).tolist()
            file.write("".join(delimiter.join(map(repr, row)) + "\n" for row in rows).replace("nan", ""))


def _ascii(text: str, length: int) -> str:
    """The end of a long name is kept, because that is where channels differ."""
    letters = unicodedata.normalize("NFKD", text.replace("µ", "u").replace("μ", "u")).encode("ascii", "ignore").decode()
    return "".join(filter(str.isprintable, letters))[-length:].strip()


def _record(rate: float) -> tuple[int, float]:
    """Samples in a record, and its seconds, which must fit into the header's eight characters."""
    counts = np.arange(1, int(30 * rate) + 2)
    seconds = np.array([float(f"{count / rate:.7f}"[:8]) for count in counts])
    miss = np.abs(seconds * rate / counts - 1)
    best = np.lexsort((np.abs(seconds - 1), np.maximum(miss, 1e-12)))[0]
    return int(counts[best]), float(seconds[best])


def _edf(recording: Recording, path: Path) -> None:
    import edfio

    from emgtensor.io.from_edf import MARK

    (count, seconds), samples, signals = _record(recording.rate), len(recording.data), []
    for values, name, unit in zip(recording.data.T, recording.channels, recording.units, strict=True):
        low, high = np.nan_to_num([np.fmin.reduce(values), np.fmax.reduce(values)])
        if max(-low, high) >= 9e6 or 0 < high - low < 1e-5:
            raise InputError(f"EDF's header cannot hold the range of {name!r}, {low:g} to {high:g}. Write CSV or NPZ.")
        margin = max((high - low) * 1e-3, abs(low) * 1e-5, 1e-6)
        limits = float(low - margin), float(high + margin)
        padded = np.pad(values, (0, -samples % count), constant_values=np.nan)
        fields: dict[str, Any] = {
            "label": _ascii(name, 16),
            "physical_dimension": _ascii(unit, 8),
            "transducer_type": MARK.format(samples),
        }
        signal = edfio.EdfSignal(np.nan_to_num(padded, nan=limits[0]), count / seconds, physical_range=limits, **fields)
        signal.digital[np.isnan(padded)] = signal.digital_min
        signals.append(signal)
    lost = np.pad(np.isnan(recording.data).any(axis=1), (0, -samples % count), constant_values=True)
    spans = list(zip(*(edge / recording.rate for edge in runs(lost)), strict=True))[:MOST_ANNOTATIONS]
    notes = [edfio.EdfAnnotation(start, end - start, "BAD_missing") for start, end in spans]
    edfio.Edf(signals, data_record_duration=seconds, annotations=notes or None).write(path)


def _npz(recording: Recording, path: Path) -> None:
    with path.open("wb") as file:
        names = {"channels": recording.channels, "units": recording.units}
        np.savez(file, allow_pickle=False, data=recording.data, rate=recording.rate, emgtensor_format=FORMAT, **names)


def _mat(recording: Recording, path: Path) -> None:
    from scipy.io import savemat

    if recording.data.nbytes >= LARGEST_MAT:
        raise InputError("The recording is too large for a MAT file, which holds 2 GB. Write NPZ or EDF.")
    names = {"channels": np.array(recording.channels, dtype=object), "units": np.array(recording.units, dtype=object)}
    savemat(path, {"data": recording.data, "rate": recording.rate, "emgtensor_format": FORMAT} | names, appendmat=False)


WRITERS: dict[str, Callable[[Recording, Path], None]] = {
    ".csv": partial(_text, delimiter=","),
    ".tsv": partial(_text, delimiter="\t"),
    ".edf": _edf,
    ".mat": _mat,
    ".npz": _npz,
}


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"{path}: cannot write this kind of file. End the name with {', '.join(WRITERS)}.")


def writer_of(recording: Recording, path: Path) -> Writer:
    check_suffix(path)
    return partial(WRITERS[path.suffix.lower()], recording)


def write(recording: Recording, path: str | os.PathLike[str], *, force: bool = False) -> None:
    """Write CSV, TSV, MAT or NPZ exactly, or EDF to 16 bits, by the suffix. ``force`` replaces an existing file."""
    publish({Path(path): writer_of(recording, Path(path))}, force=force)
