"""An addition to the paper: repair a fault only where it is, or rebuild its whole channel, and compare the errors."""

import numpy as np

from emgtensor.channels import interpolation, kriging
from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.recording import Recording
from emgtensor.core.seeds import generator_for
from emgtensor.study.channels import faults
from emgtensor.study.channels.grids import Grid, grids_in
from emgtensor.study.storage import Row
from emgtensor.tools.repair.api import repair

SPLINE_NEIGHBOURS = 24  # The 5 x 5 block around a channel.
# Each brief or partial fault: its function and its level.
LOCAL_FAULTS: dict[str, tuple[faults.FaultFunction, float]] = {
    "dropout": (faults.dropout, 400),  # Milliseconds.
    "burst": (faults.burst, 400),  # Milliseconds.
    "jolt": (faults.jolt, 400),  # Milliseconds.
    "clipping": (faults.clipping, 2),  # Percent of the samples.
    "mains": (faults.mains, 0),  # Signal-to-noise ratio in dB.
}


def compare_treatments(grids: Arrays, our_placements: int, seed: int, labels: Row) -> list[Row]:
    """Put one fault on one good channel at a time, and give a row for each array, fault, placement and treatment."""
    rows = []
    for grid in grids_in(grids):
        for fault, (inject, level) in LOCAL_FAULTS.items():
            seed_names = "mending", labels["data"], labels["subject"], grid.name, fault
            for placement in range(our_placements):
                generator = generator_for(seed, *seed_names, placement)
                channel = int(generator.choice(np.flatnonzero(~grid.poor)))
                faulty = grid.data.copy()
                faulty[:, [channel]] = inject(grid.data[:, [channel]], grid.rate, level, generator)
                for scores in _score_treatments(grid, faulty, channel):
                    rows.append({**labels, "array": grid.name, "fault": fault, **scores})
    return rows


def _score_treatments(grid: Grid, faulty: Array, channel: int) -> list[Row]:
    """A row for each treatment of ``channel`` in ``faulty``, which is the grid's data with a fault in that channel.

    Errors are shares of the channel's RMS, over its whole length. ``good_replaced`` is the percentage of the samples
    that the fault spared which the treatment changed.
    """
    truth = grid.data[:, channel]
    spared = faulty[:, channel] == truth
    repaired, expected_error = _repair_locally(grid, faulty, channel)
    bad = [channel, *np.flatnonzero(grid.poor).tolist()]
    treatments = {
        "untreated": faulty[:, channel],
        "spline": interpolation.spline(faulty, grid.layout, bad, SPLINE_NEIGHBOURS)[:, 0],
        "whole": kriging.rebuild(faulty, grid.layout, bad)[:, 0],
        "local": repaired,
    }
    return [
        {
            "method": method,
            "error": np.linalg.norm(treated - truth) / np.linalg.norm(truth),
            "expected_error": expected_error if method == "local" else np.nan,
            "good_replaced": 100 * np.mean(treated[spared] != truth[spared]) if spared.any() else np.nan,
        }
        for method, treated in treatments.items()
    ]


def _repair_locally(grid: Grid, faulty: Array, channel: int) -> tuple[Array, float]:
    """The channel after ``repair``, and the error that it expects there, as an RMS over the whole length.

    Unlike the other treatments, ``repair`` is not told which channel has the fault.
    """
    names = [str(number) for number in range(faulty.shape[1])]
    units = [""] * len(names)
    result = repair(Recording(faulty, grid.rate, names, units), grid.layout)
    channel_faults = [fault for fault in result.faults if fault.channel == channel]
    squared_error = sum((fault.expected_error or 0) ** 2 * (fault.end - fault.start) for fault in channel_faults)
    return result.recording.data[:, channel], float(np.sqrt(squared_error / len(faulty)))
