"""Run one detector of bad channels on arrays with and without added faults, and count what it finds."""

import time
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from emgtensor.channels.neighbours import interior
from emgtensor.channels.result import BadChannels
from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.seeds import generator_for
from emgtensor.study.channels.faults import FAULTS, draw_channels
from emgtensor.study.channels.grids import Grid, grids_in
from emgtensor.study.storage import Row

PAPER_INTERIOR_CHANNELS = 78  # Of the paper's 8 x 15 grid.
# By detector, other options for its decision, which cost next to nothing once it has measured. Each is scored as a
# method of its own.
VARIANTS: dict[str, dict[str, dict[str, Any]]] = {
    "interpolation": {"interpolation_max": {"threshold": "max"}, "interpolation_phi3": {"phi": 3}},
}

Detector: TypeAlias = dict[str, Callable[..., Any]]
"""A detector's functions by role, with their settings bound: ``detect``, or else ``measure`` and ``decide``."""


class FaultCase(NamedTuple):
    """One condition of an experiment. Its fields, in this order, go into the seed and become columns of the result."""

    fault: str
    level: int
    """In the fault's unit, as in ``FAULTS``."""
    arrangement: str
    """``"contiguous"`` or ``"scattered"``."""
    channel_count: int

    def columns(self) -> Row:
        return {"fault": self.fault, "level": self.level, "arrangement": self.arrangement, "count": self.channel_count}


class DetectorOnGrid:
    """One detector on one array. A paper's detector measures again only the channels that a fault changed."""

    def __init__(self, name: str, detector: Detector, grid: Grid, variants: bool = True) -> None:
        self.name = name
        self.detector = detector
        self.grid = grid
        self.decision_options: dict[str, dict[str, Any]] = {name: {}}
        if variants:
            self.decision_options |= VARIANTS.get(name, {})
        self.clean_measurement: Any = None

    def detect(self, changed_channels: Array | None = None) -> dict[str, BadChannels]:
        """The bad channels of the array as it stands, by the name of the detector and of each of its variants.

        ``changed_channels`` are those that differ from the array as recorded; None means that it is as recorded.
        """
        grid = self.grid
        if "detect" in self.detector:
            return {self.name: self.detector["detect"](grid.data, grid.rate, grid.layout)}
        if changed_channels is None:
            measurement = self.detector["measure"](grid.data, grid.rate, None, None)
            self.clean_measurement = measurement
        else:
            measurement = self.detector["measure"](grid.data, grid.rate, changed_channels, self.clean_measurement)
        decide = self.detector["decide"]
        return {name: decide(measurement, grid.layout, **options) for name, options in self.decision_options.items()}

    def detect_with_fault(
        self, channels: Array, fault: str, level: float, generator: np.random.Generator
    ) -> dict[str, BadChannels]:
        """Put a fault into ``channels``, run ``detect``, and restore the array."""
        if self.clean_measurement is None and "measure" in self.detector:
            self.detect()
        clean = self.grid.data[:, channels]
        self.grid.data[:, channels] = FAULTS[fault].inject(clean, self.grid.rate, level, generator)
        detections = self.detect(channels)
        self.grid.data[:, channels] = clean
        return detections


def _count_detections(
    runner: DetectorOnGrid,
    region: Array,
    case: FaultCase,
    faulty_count: int,
    placements: int,
    shared_placements: int,
    seed_names: tuple[object, ...],
) -> list[Row]:
    """Place ``faulty_count`` faults ``placements`` times, and give the detector and each variant a row of counts.

    Faults fall on the channels of the mask ``region`` that are not poor as recorded, and true positives (``tp``), false
    negatives (``fn``) and false positives (``fp``) are counted on these. ``fp_unscreened`` includes the poor channels,
    and ``named`` counts the true positives with the right reason. The ``same_`` counts are of the first
    ``shared_placements`` alone, which every detector gets. ``by_placement`` has each placement's ``tp``, ``fp`` and
    ``fn``. Seeds leave the detector out, so all meet the same faults.
    """
    grid = runner.grid
    scored = region & ~grid.poor
    right_reason = FAULTS[case.fault].reason
    totals: dict[str, Counter[str]] = {method: Counter() for method in runner.decision_options}
    by_placement: dict[str, list[list[int]]] = {method: [] for method in runner.decision_options}
    for placement in range(placements):
        generator = generator_for(*seed_names, grid.name, *case, placement)
        channels = draw_channels(grid.layout, scored, faulty_count, case.arrangement == "contiguous", generator)
        faulty = set(channels.tolist())
        for method, detection in runner.detect_with_fault(channels, case.fault, case.level, generator).items():
            hits = faulty.intersection(detection.bad)
            false_alarms = list(set(detection.bad) - faulty)
            counts = {
                "tp": len(hits),
                "fn": len(faulty - hits),
                "named": sum(detection.reasons[channel] == right_reason for channel in hits),
                "fp": int(scored[false_alarms].sum()),
                "fp_unscreened": int(region[false_alarms].sum()),
            }
            totals[method].update(counts)
            by_placement[method].append([counts["tp"], counts["fp"], counts["fn"]])
            if placement < shared_placements:
                totals[method].update({f"same_{key}": counts[key] for key in ("tp", "fp", "fn")})
    return [
        {"array": grid.name, "method": method, **case.columns(), **counts, "by_placement": by_placement[method]}
        for method, counts in totals.items()
    ]


def detect_added_noise(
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
    """The paper's experiment 1: counts of detections for each array and signal-to-noise ratio (dB) of white noise.

    The job's condition is a configuration such as ``contiguous-4``. The number of noisy channels is as ``"printed"``
    there, or takes the ``"same_share"`` of this grid as it did of the paper's larger one. Noise falls on the interior,
    and with ``borders`` on any channel.
    """
    arrangement, count_text = labels["condition"].split("-")
    nominal_count = int(count_text)
    seed_names = seed, labels["data"], labels["subject"]
    rows = []
    for grid in grids_in(grids, leave_out):
        runner = DetectorOnGrid(labels["method"], detector, grid)
        region = np.ones(len(grid.layout), dtype=bool) if borders else interior(grid.layout)
        relative_size = region.sum() / PAPER_INTERIOR_CHANNELS if fault_count == "same_share" else 1
        faulty_count = max(1, round(nominal_count * relative_size))
        for snr in snrs:
            case = FaultCase("noise", snr, arrangement, nominal_count)
            rows += _count_detections(runner, region, case, faulty_count, placements, our_placements, seed_names)
    return [{"data": labels["data"], "subject": labels["subject"], **row} for row in rows]


def detect_added_faults(
    grids: Arrays, detector: Detector, faults: list[str], our_placements: int, seed: int, labels: Row
) -> list[Row]:
    """Counts of detections for each array, kind of fault and level, at any position, borders included.

    A fault takes one channel, or two if it bridges them. A last case has eight contiguous channels with noise at 0 dB.
    """
    cases = []
    for fault in faults:
        channel_count = 2 if fault == "bridged" else 1
        cases += [FaultCase(fault, level, "contiguous", channel_count) for level in FAULTS[fault].levels]
    cases.append(FaultCase("noise", level=0, arrangement="contiguous", channel_count=8))
    seed_names = seed, "anywhere", labels["data"], labels["subject"]
    rows = []
    for grid in grids_in(grids):
        runner = DetectorOnGrid(labels["method"], detector, grid, variants=False)
        everywhere = np.ones(len(grid.layout), dtype=bool)
        for case in cases:
            rows += _count_detections(
                runner, everywhere, case, case.channel_count, our_placements, our_placements, seed_names
            )
    return [{"data": labels["data"], "subject": labels["subject"], **row} for row in rows]


def detect_as_recorded(grids: Arrays, detector: Detector, labels: Row) -> list[Row]:
    """The paper's experiment 2: the channels (from 1) that are flagged in each array as recorded, and the time taken.

    The time is that of a second run, without the detector's variants.
    """
    rows = []
    for grid in grids_in(grids):
        detections = DetectorOnGrid(labels["method"], detector, grid).detect()
        timed_runner = DetectorOnGrid(labels["method"], detector, grid, variants=False)
        start = time.perf_counter()
        timed_runner.detect()
        seconds = time.perf_counter() - start
        for method, detection in detections.items():
            columns = {
                "array": grid.name,
                "method": method,
                "labelled": bool(grids["labelled"]),
                "seconds": seconds,
                "flagged": [channel + 1 for channel in detection.bad],
                "reasons": list(detection.reasons.values()),
                "poor": np.flatnonzero(grid.poor) + 1,
                "interior": np.flatnonzero(interior(grid.layout)) + 1,
            }
            rows.append(labels | columns)
    return rows
