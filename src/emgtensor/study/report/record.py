"""The record of a run: versions, settings, data checksums and cost."""

import platform
import re
from collections import defaultdict
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

from emgtensor import __version__
from emgtensor.study.storage import Row

LIBRARIES = ("snakemake", "numpy", "scipy", "tensorly", "numba", "pandas", "scikit-learn", "statsmodels")
COST_LINE = re.compile(r"cost: (\S+) s starting, (\S+) s computing, (\d+) MB")
PAUSE_SECONDS = 300  # So long without a finished job counts as a break in the run.
MAX_LISTED_FILES = 100  # A data set with more files has only its overall checksum recorded.


class PartCost(TypedDict):
    """The processor time and peak memory of one part of a run, which is a folder of its logs."""

    part: str
    jobs: int
    minutes_starting: float
    minutes_computing: float
    most_megabytes: int


def _part_cost(name: str, job_costs: list[list[float]]) -> PartCost:
    """The total minutes and peak memory of a run's part, from each job's [seconds starting, seconds computing, MB]."""
    starting, computing, megabytes = zip(*job_costs, strict=True)
    return PartCost(
        part=name,
        jobs=len(job_costs),
        minutes_starting=round(sum(starting) / 60, 1),
        minutes_computing=round(sum(computing) / 60, 1),
        most_megabytes=int(max(megabytes)),
    )


def _run_cost(logs: Path) -> Row:
    """The run's wall-clock minutes without breaks, and each part's cost.

    They come from the last line of each job's log. A job that the shared cache supplied has none.
    """
    job_costs = defaultdict(list)
    end_times = []
    for path in sorted(logs.rglob("*.log")):
        cost_line = COST_LINE.search(path.read_text(encoding="utf-8", errors="replace"))
        if cost_line:
            # The log's top folder, or its own name if it lies in none.
            part = path.relative_to(logs).parts[0].removesuffix(".log")
            job_costs[part].append([float(number) for number in cost_line.groups()])
            end_times.append(path.stat().st_mtime)
    intervals = np.diff(sorted(end_times))  # Seconds between one job's end and the next.
    wall_seconds = float(intervals[intervals < PAUSE_SECONDS].sum())
    return {
        "wall_minutes": round(wall_seconds / 60, 1),
        "processor_time": [_part_cost(part, costs) for part, costs in job_costs.items()],
    }


def _checksums(receipts: list[Row]) -> list[Row]:
    """For each data set, the SHA-256 of its sorted ``checksum  path`` lines, and those lines where they are few.

    Each of ``receipts`` has one data file's "path" and "sha256", and its data set's name under "data".
    """
    lines_by_dataset = defaultdict(set)
    for receipt in receipts:
        lines_by_dataset[receipt["data"]].add(f"{receipt['sha256']}  {receipt['path']}\n")
    rows = []
    for data, distinct_lines in lines_by_dataset.items():
        lines = sorted(distinct_lines)
        overall = sha256("".join(lines).encode()).hexdigest()
        listing = [line.strip() for line in lines] if len(lines) <= MAX_LISTED_FILES else "as in config/checksums"
        rows.append({"data": data, "files": len(lines), "sha256": overall, "each": listing})
    return rows


def record(receipts: list[Row], config: dict[str, Any], output: Path) -> list[Row]:
    """The one row of ``output``, which is ``results/<name>/run.json``. ``receipts`` has each data file's checksum.

    No seeds are listed, as every seed is a hash of the config's ``seed`` and the names of a condition.
    """
    versions = {"python": platform.python_version(), "emgtensor": __version__}
    versions |= {name: version(name) for name in LIBRARIES}
    machine = f"{platform.system()} {platform.machine()}"
    logs = output.parents[2] / "logs" / output.parent.name  # ``logs/<name>``, beside ``results``.
    row = {"versions": versions, "machine": machine, "data": _checksums(receipts), "config": config}
    return [row | _run_cost(logs)]
