"""One job of the workflow: load the inputs, call a library function, save the outputs.

The request comes on standard input, which has no limit of length. Its fields each end in a null byte: the job as JSON,
how the input files divide among names, the input files, and the output files.
"""

import json
import os
import sys
import time
import traceback
from collections.abc import Callable
from functools import partial
from inspect import signature
from itertools import islice
from pathlib import Path
from typing import Any

from emgtensor.core.errors import InputError
from emgtensor.core.lookup import resolve
from emgtensor.study.storage import load, save


def _as_function(fields: dict[str, Any]) -> Any:
    """A JSON object that names a function becomes that function, with its arguments bound. Any other stays."""
    if "__function__" not in fields:
        return fields
    return partial(resolve(fields["__function__"]), **fields["arguments"])


def load_many(paths: list[Path]) -> Any:
    """The contents of files of one kind: CSV tables by file stem, the rows of all JSON files in one list, or a list.

    The last is for any other suffix, such as NPZ, and has an item for each file.
    """
    if paths and paths[0].suffix == ".csv":
        return {path.stem: load(path) for path in paths}
    loaded = [load(path) for path in paths]
    if paths and paths[0].suffix == ".json":
        for path, rows in zip(paths, loaded, strict=True):
            if not rows:
                raise InputError(
                    f"{path}: holds no results, so a summary would be incomplete. Delete it and run again."
                )
        return [row for rows in loaded for row in rows]
    return loaded


def _file_arguments(function: Callable[..., Any], files: dict[str, Path | list[Path]]) -> dict[str, Any]:
    """Keyword arguments from those ``files`` that the function names: loaded, unless it annotates them as ``Path``."""
    arguments = {}
    for name, parameter in signature(function).parameters.items():
        if (paths := files.get(name)) is None:
            continue
        if parameter.annotation in (Path, list[Path]):
            arguments[name] = paths
        else:
            arguments[name] = load(paths) if isinstance(paths, Path) else load_many(paths)
    return arguments


def _run(request: bytes) -> float:
    """Run a request and save its outputs. Returns the processor seconds spent before the function was called.

    The request's fields each end in a null byte: the call as JSON; as JSON too, each named input's number of files, or
    null for a lone file; the input paths; and the output paths. A dict of tables is saved to the CSV outputs by file
    stem.
    """
    job, counts, *names = map(os.fsdecode, request.split(b"\0")[:-1])
    paths = map(Path, names)
    files: dict[str, Path | list[Path]] = {}
    for name, count in json.loads(counts).items():
        files[name] = next(paths) if count is None else list(islice(paths, count))
    outputs = list(paths)
    function = json.loads(job, object_hook=_as_function)["call"]
    arguments = _file_arguments(function, files | {"output": outputs[0]})
    loading_seconds = time.process_time()
    result = function(**arguments)
    for path in outputs:
        is_named_table = path.suffix == ".csv" and isinstance(result, dict)
        save(result[path.stem] if is_named_table else result, path)
    return loading_seconds


def _peak_megabytes() -> float:
    """The most memory that this process has held, or 0 where that is unknown."""
    if sys.platform == "win32":  # It has no module `resource`.
        return 0
    import resource

    units_per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / units_per_megabyte


def main(spent_on_starting: float = 0.0) -> int:
    """Run the job that standard input describes, and return its exit status.

    ``spent_on_starting`` is the processor seconds that the server spent for this job, such as on imports. It only
    enters the cost that is printed.
    """
    try:
        loading_seconds = _run(sys.stdin.buffer.read())
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except Exception:
        traceback.print_exc()
        return 1
    starting = spent_on_starting + loading_seconds
    computing = time.process_time() - loading_seconds
    print(f"cost: {starting:.3f} s starting, {computing:.3f} s computing, {_peak_megabytes():.0f} MB")
    return 0
