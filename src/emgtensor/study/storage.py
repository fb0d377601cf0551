"""The files that jobs exchange: ``.npz`` arrays, ``.json`` rows, ``.csv`` tables, figures and pages. No pickles."""

import json
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from emgtensor.core.atomic import staged
from emgtensor.core.errors import InputError
from emgtensor.core.lookup import resolve

FORMAT = 3
Row: TypeAlias = dict[str, Any]
# Named and not imported: only the jobs that handle tables depend on pandas, and they import this module themselves.
TABLES = "study.tables"


def load(path: Path) -> Any:
    """Arrays by name (read on access), a list of rows, or a table, by the file's suffix. Any other file is its path."""
    if path.suffix == ".npz":
        return np.load(path, allow_pickle=False)
    if path.suffix == ".json":
        stored = json.loads(path.read_text(encoding="utf-8"))
        if stored["format"] > FORMAT:
            raise InputError(f"{path}: written in format {stored['format']} by a later emgtensor. Upgrade to read it.")
        return stored["rows"]
    if path.suffix == ".csv":
        return resolve(f"{TABLES}:read_table")(path)
    return path


def save(result: Any, path: Path) -> None:
    """Write ``result`` in the format that the suffix of ``path`` names, whole or not at all."""
    with staged(path) as scratch:
        if path.suffix == ".npz":
            np.savez(scratch, **result)
        elif path.suffix == ".json":
            stored = {"format": FORMAT, "rows": result}
            scratch.write_text(json.dumps(stored, default=lambda value: value.tolist()), encoding="utf-8")
        elif path.suffix == ".csv":
            resolve(f"{TABLES}:write_table")(result, scratch)
        elif path.suffix in (".png", ".pdf"):
            result.savefig(scratch, metadata={"CreationDate": None} if path.suffix == ".pdf" else None)
            result.set_layout_engine("none")  # Laying it out is half the work, and holds for its next file.
        else:
            scratch.write_text(result, encoding="utf-8")
