"""How time and memory grow at ten times the size."""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import yaml

import emgtensor as et
from benchmarks.signals import grid_signal
from benchmarks.timing import Rows, peak_megabytes, timed
from emgtensor.core.arrays import Array
from emgtensor.study.locations import CONFIG, ROOT

# A child inherits its parent's peak memory, so a small process stands between and reports on the dry run.
METER = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))"""


def _told(small: tuple[float, float], large: tuple[float, float]) -> tuple[str, str]:
    factors = f"time x {large[0] / small[0]:.1f}, memory x {large[1] / small[1]:.1f}"
    return factors, f"{small[0]:.2g} s and {small[1]:.0f} MB, then {large[0]:.3g} s and {large[1]:.0f} MB"


def _cost(work: Callable[[], Any]) -> tuple[float, float]:
    return timed(work)[0], peak_megabytes(work)


def _gappy(seconds: float, rate: float, layout: et.Layout, share: float) -> Array:
    data = grid_signal(seconds, rate, layout)
    data[np.random.default_rng(1).random(data.shape) < share] = np.nan
    return data


def gaps() -> Rows:
    band, grid = et.Layout(np.arange(10)[None]), et.read_layout("GR08MM1305")
    et.fill_gaps(_gappy(1, 1000, band, 0.1), 1000)
    costs = [_cost(partial(et.fill_gaps, _gappy(seconds, 1000, band, 0.1), 1000)) for seconds in (60, 600)]
    yield "`fill_gaps`, 1 to 10 minutes", *_told(*costs)
    for layout, rate in (band, 1000), (grid, 2048):
        speeds = [60 / timed(partial(et.fill_gaps, _gappy(60, rate, layout, share), rate))[0] for share in (0.1, 0.3)]
        detail = f"one minute, 10 % missing; {speeds[1]:.0f} times at 30 %"
        yield f"`fill_gaps`, {len(layout)} channels, {rate} Hz", f"{speeds[0]:.0f} times real time", detail


def samples() -> Rows:
    random, grid = np.random.default_rng(0), et.read_layout("GR08MM1305")

    def fit(solver: Callable[..., Any], scale: int) -> Callable[[], Any]:
        tensor = random.random((8000 * scale, 6, 4))
        return partial(solver, tensor, 5, random.random(tensor.shape) > 0.6, tol=0, max_iterations=30)

    jobs: dict[str, Callable[[int], Callable[[], Any]]] = {
        "`cp_wopt`, 30 iterations, 8000 to 80000 samples": partial(fit, et.tensor.cp_wopt),
        "`masked_cp`, 30 sweeps, 8000 to 80000 samples": partial(fit, partial(et.tensor.masked_cp, max_starts=1)),
        "`nonnegative_tucker`, 200 sweeps, 500 to 5000 samples": lambda scale: partial(
            et.tensor.nonnegative_tucker, random.random((500 * scale, 10, 20)), [3, 3, 3], tol=0, max_iterations=200
        ),
        "`find_bad_channels`, 10 to 100 s": lambda scale: partial(
            et.find_bad_channels, grid_signal(10 * scale, 2048, grid), 2048, grid
        ),
        "`TuckerFeatures`, 300 to 3000 windows": lambda scale: partial(
            et.gestures.TuckerFeatures(1000).fit, random.standard_normal((300 * scale, 2, 200))
        ),
    }
    for name, job in jobs.items():
        job(1)()
        yield name, *_told(_cost(job(1)), _cost(job(10)))


def _dry_run(config: dict[str, Any]) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "config.yaml")).write_text(yaml.safe_dump(config))
        command = [
            sys.executable,
            "-m",
            "snakemake",
            "-n",
            "-s",
            ROOT / "Snakefile",
            "-d",
            folder,
            "--configfile",
            path,
        ]
        seconds, megabytes = subprocess.check_output([sys.executable, "-c", METER, *command]).split()
    return float(seconds), float(megabytes)


def subjects() -> Rows:
    config = yaml.safe_load((CONFIG / "paper.yaml").read_text(encoding="utf-8"))
    yield "Dry run of `paper`", f"{(cost := _dry_run(config))[0]:.0f} s", f"{cost[1]:.0f} MB"
    costs = []
    for count in 2, 20:
        for study in "completion", "gestures", "synergies":
            config[study]["subjects"] = [f"simulated/{number + 1}" for number in range(count)]
        costs.append(_dry_run(config))
    yield "Planning `paper`, 2 to 20 subjects", *_told(*costs)


BENCHMARKS = gaps, samples, subjects
