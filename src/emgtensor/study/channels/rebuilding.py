"""The paper's experiment 3: withhold sound channels, rebuild them, and compare."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from emgtensor.channels.neighbours import OFFSETS, interior
from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.seeds import generator_for
from emgtensor.study.channels.faults import place
from emgtensor.study.channels.grids import Grid, grids_in
from emgtensor.study.storage import Row

CLUSTERS, CLUSTER_SIZE = 5, 4


def prd(truth: Array, estimate: Array) -> float:
    """Percent root-mean-square difference, relative to the first signal."""
    return float(100 * np.linalg.norm(truth - estimate) / np.linalg.norm(truth))


def _targets(grid: Grid, generator: np.random.Generator) -> Iterator[tuple[str, list[int]]]:
    """Each sound channel alone, by how much of its 5 x 5 block it has; then clumps."""
    around, inner = grid.layout.neighbours(OFFSETS[24]), interior(grid.layout)
    complete = ((around >= 0) & ~grid.poor[around]).all(axis=1)
    positions = np.select([complete, inner], ["complete", "interior"], "border").tolist()
    for channel in np.flatnonzero(~grid.poor).tolist():
        yield positions[channel], [channel]
    for _ in range(CLUSTERS):
        yield "cluster", place(grid.layout, ~grid.poor, CLUSTER_SIZE, True, generator).tolist()


def withhold(
    grids: Arrays,
    rebuild: Callable[..., Array],
    learn: Callable[..., Any] | None,
    prd_over: str,
    seed: int,
    labels: Row,
) -> list[Row]:
    """One row for each target and neighbourhood; 0 stands for every good channel, which a method that learns uses."""
    rows = []
    for grid in grids_in(grids):
        for position, targets in _targets(grid, generator_for(seed, labels["data"], labels["subject"], grid.name)):
            bad, truth = targets + np.flatnonzero(grid.poor).tolist(), grid.data[:, targets]
            grid.data[:, targets] = np.nan
            learned = learn(grid.data, grid.layout, bad) if learn else None
            expected = 100 * learned.errors if learned else np.full(len(bad), np.nan)
            for neighbours in [0] if learned else OFFSETS:
                estimates = rebuild(grid.data, grid.layout, bad, learned or neighbours)
                for actual, estimate, predicted in zip(truth.T, estimates.T, expected, strict=False):
                    error = prd(actual, estimate) if prd_over == "truth" else prd(estimate, actual)
                    scores = {"prd": error, "correlation": np.corrcoef(actual, estimate)[0, 1]}
                    rows.append(
                        labels
                        | {
                            "array": grid.name,
                            "position": position,
                            "neighbours": neighbours,
                            **scores,
                            "expected_prd": predicted,
                        }
                    )
            grid.data[:, targets] = truth
    return rows
