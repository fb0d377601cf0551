"""How time and memory grow at ten times the size."""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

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


class Cost(NamedTuple):
    """Processor time and peak memory."""

    seconds: float
    megabytes: float


def _describe_growth(small: Cost, large: Cost) -> tuple[str, str]:
    """Two cells of the table: the factors by which time and memory grew, and the costs themselves."""
    factors = f"time x {large.seconds / small.seconds:.1f}, memory x {large.megabytes / small.megabytes:.1f}"
    before = f"{small.seconds:.2g} s and {small.megabytes:.0f} MB"
    after = f"{large.seconds:.3g} s and {large.megabytes:.0f} MB"
    return factors, f"{before}, then {after}"


def _cost(work: Callable[[], Any]) -> Cost:
    seconds, _ = timed(work)
    return Cost(seconds, peak_megabytes(work))


def _gappy(seconds: float, rate: float, layout: et.Layout, share: float) -> Array:
    data = grid_signal(seconds, rate, layout)
    data[np.random.default_rng(1).random(data.shape) < share] = np.nan
    return data


def gaps() -> Rows:
    """How ``fill_gaps`` grows with a recording's length, and its speed on an armband and on a grid."""
    armband = et.Layout(np.arange(10)[None])
    grid = et.read_layout("GR08MM1305")
    et.fill_gaps(_gappy(1, 1000, armband, 0.1), 1000)  # Compiles the kernels.
    costs = [_cost(partial(et.fill_gaps, _gappy(seconds, 1000, armband, 0.1), 1000)) for seconds in (60, 600)]
    yield "`fill_gaps`, 1 to 10 minutes", *_describe_growth(*costs)
    for layout, rate in (armband, 1000), (grid, 2048):
        speeds = [60 / timed(partial(et.fill_gaps, _gappy(60, rate, layout, share), rate))[0] for share in (0.1, 0.3)]
        detail = f"one minute, 10 % missing; {speeds[1]:.0f} times at 30 %"
        yield f"`fill_gaps`, {len(layout)} channels, {rate} Hz", f"{speeds[0]:.0f} times real time", detail


def samples() -> Rows:
    """How the solvers, the detection of bad channels and the features grow with the number of samples."""
    random = np.random.default_rng(0)
    grid = et.read_layout("GR08MM1305")

    def cp_job(solver: Callable[..., Any], scale: int) -> Callable[[], Any]:
        tensor = random.random((8000 * scale, 6, 4))
        return partial(solver, tensor, 5, random.random(tensor.shape) > 0.6, tol=0, max_iterations=30)

    jobs: dict[str, Callable[[int], Callable[[], Any]]] = {
        "`cp_wopt`, 30 iterations, 8000 to 80000 samples": partial(cp_job, et.tensor.cp_wopt),
        "`masked_cp`, 30 sweeps, 8000 to 80000 samples": partial(cp_job, partial(et.tensor.masked_cp, max_starts=1)),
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
        job(1)()  # Compiles the kernels.
        yield name, *_describe_growth(_cost(job(1)), _cost(job(10)))


def _dry_run(config: dict[str, Any]) -> Cost:
    """The cost of planning the study with this configuration."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "config.yaml")
        path.write_text(yaml.safe_dump(config))
        options = ["-n", "-s", ROOT / "Snakefile", "-d", folder, "--configfile", path]
        command = [sys.executable, "-m", "snakemake", *options]
        seconds, megabytes = subprocess.check_output([sys.executable, "-c", METER, *command]).split()
    return Cost(float(seconds), float(megabytes))


def subjects() -> Rows:
    """How planning the study grows with the number of subjects."""
    config = yaml.safe_load((CONFIG / "paper.yaml").read_text(encoding="utf-8"))
    cost = _dry_run(config)
    yield "Dry run of `paper`", f"{cost.seconds:.0f} s", f"{cost.megabytes:.0f} MB"
    costs = []
    for count in 2, 20:
        for study in "completion", "gestures", "synergies":
            config[study]["subjects"] = [f"simulated/{number + 1}" for number in range(count)]
        costs.append(_dry_run(config))
    yield "Planning `paper`, 2 to 20 subjects", *_describe_growth(*costs)


BENCHMARKS = gaps, samples, subjects
