"""The analog channels of a C3D file, by ezc3d."""

import struct
from pathlib import Path

import ezc3d

from emgtensor.errors import InputError
from emgtensor.io.columns import Contents, check_size, cut_short, of_matrix

BLOCK, KEY, INTEL = 512, 0x50, 84


def _check_header(path: Path) -> None:
    """ezc3d reads past the end of a truncated file without a word."""
    with path.open("rb") as file:
        header = file.read(BLOCK)
        if len(header) < BLOCK or header[1] != KEY or not header[0]:
            raise InputError("has a damaged or truncated C3D header. Export it again.")
        file.seek((header[0] - 1) * BLOCK)
        processor = file.read(4)[3:]
    points, analogs, first, last, _, scale, start, per_frame = struct.unpack_from("<5HfHH", header, 2)
    if processor in (b"", bytes([INTEL])):
        check_size((last - first + 1) * per_frame, analogs // max(per_frame, 1))
        needed = (start - 1) * BLOCK + (last - first + 1) * (4 * points + analogs) * (4 if scale < 0 else 2)
        if path.stat().st_size < needed:
            raise cut_short(f"{needed} bytes", path.stat().st_size)


def read(path: Path) -> Contents:
    _check_header(path)
    stored = ezc3d.c3d(str(path))
    analog, matrix = stored["parameters"]["ANALOG"], stored["data"]["analogs"][0].T
    if not matrix.size:
        raise InputError("has no analog channels. Export it again with the EMG included.")
    labels, units = ([*analog[key]["value"], *[""] * matrix.shape[1]][: matrix.shape[1]] for key in ("LABELS", "UNITS"))
    return Contents(of_matrix(matrix, labels, float(analog["RATE"]["value"][0]), units))
