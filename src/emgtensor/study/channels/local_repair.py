"""Our addition: mend a fault where it is, or rebuild its whole channel, and compare what each leaves."""

from collections.abc import Callable

import numpy as np

from emgtensor.channels import interpolation, kriging
from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.recording import Recording
from emgtensor.core.seeds import generator_for
from emgtensor.study.channels import faults
from emgtensor.study.channels.grids import Grid, grids_in
from emgtensor.study.storage import Row
from emgtensor.tools.repair.api import repair

CASES: dict[str, tuple[Callable[[Array, float, float, np.random.Generator], Array], float]] = {
    "dropout": (faults.dropout, 400),
    "burst": (faults.burst, 400),
    "jolt": (faults.jolt, 400),
    "clipping": (faults.clipping, 2),
    "mains": (faults.mains, 0),
}


def _versions(grid: Grid, faulty: Array, channel: int) -> tuple[dict[str, Array], float]:
    """The channel after each treatment, and the error that ``repair`` expects. Only it is not told of the fault."""
    names = [str(number) for number in range(faulty.shape[1])]
    done = repair(Recording(faulty, grid.rate, names, [""] * len(names)), grid.layout)
    own = [fault for fault in done.faults if fault.channel == channel]
    expected = np.sqrt(sum((fault.expected_error or 0) ** 2 * (fault.end - fault.start) for fault in own) / len(faulty))
    bad = [channel, *np.flatnonzero(grid.poor).tolist()]
    versions = {
        "untreated": faulty[:, channel],
        "spline": interpolation.spline(faulty, grid.layout, bad, 24)[:, 0],
        "whole": kriging.rebuild(faulty, grid.layout, bad)[:, 0],
        "local": done.recording.data[:, channel],
    }
    return versions, float(expected)


def compare(grids: Arrays, our_placements: int, seed: int, labels: Row) -> list[Row]:
    """One fault on one sound channel at a time. Errors are shares of the channel's RMS, over its whole length."""
    rows = []
    for grid in grids_in(grids):
        for fault, (spoil, level) in CASES.items():
            for placement in range(our_placements):
                generator = generator_for(
                    seed, "mending", labels["data"], labels["subject"], grid.name, fault, placement
                )
                channel = int(generator.choice(np.flatnonzero(~grid.poor)))
                truth, faulty = grid.data[:, channel], grid.data.copy()
                faulty[:, [channel]] = spoil(grid.data[:, [channel]], grid.rate, level, generator)
                good = faulty[:, channel] == truth
                versions, expected = _versions(grid, faulty, channel)
                for method, values in versions.items():
                    scores = {
                        "error": np.linalg.norm(values - truth) / np.linalg.norm(truth),
                        "expected_error": expected if method == "local" else np.nan,
                        "good_replaced": 100 * np.mean(values[good] != truth[good]) if good.any() else np.nan,
                    }
                    rows.append(labels | {"array": grid.name, "fault": fault, "method": method} | scores)
    return rows
