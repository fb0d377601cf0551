"""One job of the workflow: load the inputs, call a library function, save the outputs."""

import json
import time
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from emgtensor.errors import InputError
from emgtensor.study.lookup import resolve
from emgtensor.study.storage import load, save


def load_many(paths: list[Path]) -> Any:
    """Tables by name, the rows of all JSON files together, or else a list."""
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


def run(arguments: list[str]) -> float:
    """Returns the CPU seconds that went into starting, importing and loading."""
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("step", type=json.loads, help="JSON with the function to call and its settings")
    parser.add_argument("--one", nargs=2, action="append", default=[], metavar=("NAME", "FILE"))
    parser.add_argument("--many", nargs="+", action="append", default=[], metavar=("NAME", "FILE"))
    parser.add_argument("--path", nargs=2, action="append", default=[], metavar=("NAME", "FILE"))
    parser.add_argument("--output", nargs="+", type=Path, required=True)
    given = parser.parse_args(arguments)
    inputs = {name: load(Path(path)) for name, path in given.one}
    inputs |= {name: load_many([Path(path) for path in paths]) for name, *paths in given.many}
    inputs |= {name: Path(path) for name, path in given.path}
    function, settings = resolve(given.step["call"]), given.step["settings"]
    if "function" in settings:
        resolve(settings["function"])
    ready = time.process_time()
    result = function(**inputs, **settings)
    for path in given.output:
        save(result[path.stem] if path.suffix == ".csv" and isinstance(result, dict) else result, path)
    return ready
