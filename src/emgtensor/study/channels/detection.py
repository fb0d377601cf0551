"""Run one detector on arrays with and without added faults, and count what it finds."""

import time
from collections import Counter
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from emgtensor.channels.neighbours import interior
from emgtensor.channels.result import BadChannels
from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.seeds import generator_for
from emgtensor.study.channels.faults import FAULTS, place
from emgtensor.study.channels.grids import Grid, grids_in
from emgtensor.study.storage import Row

PAPER_INTERIOR = 78  # Channels, of the paper's 8 x 15.
# Other readings of a detector's decision, which cost next to nothing once it has measured.
VARIANTS: dict[str, dict[str, dict[str, Any]]] = {
    "interpolation": {"interpolation_max": {"threshold": "max"}, "interpolation_phi3": {"phi": 3}},
}


Detector: TypeAlias = dict[str, Callable[..., Any]]
"""Its functions by role, as in the registry, with their settings bound."""


class Runner:
    """One detector on one array. A paper's detector measures again only the channels that a fault changed."""

    def __init__(self, name: str, detector: Detector, grid: Grid, variants: bool = True) -> None:
        self.name, self.detector, self.grid = name, detector, grid
        self.decisions: dict[str, dict[str, Any]] = {name: {}, **(VARIANTS.get(name, {}) if variants else {})}
        self.untouched: Any = None

    def __call__(self, changed: Array | None = None) -> dict[str, BadChannels]:
        data, rate, layout = self.grid.data, self.grid.rate, self.grid.layout
        if "detect" in self.detector:
            return {self.name: self.detector["detect"](data, rate, layout)}
        previous = None if changed is None else self.untouched
        measured = self.detector["measure"](data, rate, changed, previous)
        if changed is None:
            self.untouched = measured
        return {name: self.detector["decide"](measured, layout, **other) for name, other in self.decisions.items()}

    def with_fault(
        self, channels: Array, fault: str, level: float, generator: np.random.Generator
    ) -> dict[str, BadChannels]:
        if self.untouched is None and "measure" in self.detector:
            self()
        clean = self.grid.data[:, channels]
        self.grid.data[:, channels] = FAULTS[fault][0](clean, self.grid.rate, level, generator)
        found = self(channels)
        self.grid.data[:, channels] = clean
        return found


def _count(
    runner: Runner, region: Array, case: Row, faulty_count: int, placements: int, ours: int, names: tuple[object, ...]
) -> list[Row]:
    """Pooled counts on the sound channels of ``region``. Seeds leave the detector out, so all meet the same faults.

    The ``same_`` counts are of the first placements only, as many as ``ours`` gets.
    """
    scored = region & ~runner.grid.poor
    totals: dict[str, Counter[str]] = {name: Counter() for name in runner.decisions}
    for placement in range(placements):
        generator = generator_for(*names, runner.grid.name, *case.values(), placement)
        channels = place(runner.grid.layout, scored, faulty_count, case["arrangement"] == "contiguous", generator)
        faulty = set(channels.tolist())
        for name, found in runner.with_fault(channels, case["fault"], case["level"], generator).items():
            hits, others = faulty.intersection(found.bad), list(set(found.bad) - faulty)
            named = sum(found.reasons[channel] == FAULTS[case["fault"]][1] for channel in hits)
            false = {"fp": int(scored[others].sum()), "fp_unscreened": int(region[others].sum())}
            counts = {"tp": len(hits), "fn": len(faulty - hits), "named": named, **false}
            totals[name].update(counts)
            if placement < ours:
                totals[name].update({f"same_{key}": counts[key] for key in ("tp", "fp", "fn")})
    return [{"array": runner.grid.name, "method": name, **case, **counts} for name, counts in totals.items()]


def simulate(
    grids: Arrays,
    detector: Detector,
    snrs: list[int],
    placements: int,
    our_placements: int,
    leave_out: list[str],
    borders: bool,
    fault_count: str,
    seed: int,
    labels: Row,
) -> list[Row]:
    """The paper's experiment 1, for one configuration such as ``contiguous-4``.

    The count is as ``"printed"``, or takes the ``"same_share"`` of this grid as it did of the paper's larger one.
    """
    arrangement, count = labels["condition"].split("-")
    subject, rows = {key: labels[key] for key in ("data", "subject")}, []
    for grid in grids_in(grids, leave_out):
        runner, region = Runner(labels["method"], detector, grid), interior(grid.layout) | borders
        share = region.sum() / PAPER_INTERIOR if fault_count == "same_share" else 1
        faulty_count = max(1, round(int(count) * share))
        for snr in snrs:
            case = {"fault": "noise", "level": snr, "arrangement": arrangement, "count": int(count)}
            rows += _count(runner, region, case, faulty_count, placements, our_placements, (seed, *subject.values()))
    return [subject | row for row in rows]


def other_faults(
    grids: Arrays, detector: Detector, faults: list[str], our_placements: int, seed: int, labels: Row
) -> list[Row]:
    """Every kind of fault at any position, borders included; and eight contiguous channels with noise at 0 dB."""
    cases = [(fault, level, 2 if fault == "bridged" else 1) for fault in faults for level in FAULTS[fault][2]]
    subject, rows = {key: labels[key] for key in ("data", "subject")}, []
    for grid in grids_in(grids):
        runner, everywhere = Runner(labels["method"], detector, grid, variants=False), np.ones(len(grid.layout), bool)
        for fault, level, count in [*cases, ("noise", 0, 8)]:
            case = {"fault": fault, "level": level, "arrangement": "contiguous", "count": count}
            names = seed, "anywhere", *subject.values()
            rows += _count(runner, everywhere, case, count, our_placements, our_placements, names)
    return [subject | row for row in rows]


def untouched(grids: Arrays, detector: Detector, labels: Row) -> list[Row]:
    """The paper's experiment 2: flags on the arrays as recorded (channels from 1), and the time for one array."""
    rows = []
    for grid in grids_in(grids):
        results = Runner(labels["method"], detector, grid)()
        timed = Runner(labels["method"], detector, grid, variants=False)
        start = time.perf_counter()
        timed()
        seconds = time.perf_counter() - start
        known = {"poor": np.flatnonzero(grid.poor) + 1, "interior": np.flatnonzero(interior(grid.layout)) + 1}
        for name, found in results.items():
            flags = {"flagged": [channel + 1 for channel in found.bad], "reasons": list(found.reasons.values())}
            rows.append(
                labels
                | {"array": grid.name, "method": name, "labelled": bool(grids["labelled"]), "seconds": seconds}
                | flags
                | known
            )
    return rows
