"""The paper's experiment 3: withhold good channels, rebuild them from the others, and compare."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from emgtensor.channels.neighbours import OFFSETS, interior
from emgtensor.core.arrays import Array, Arrays
from emgtensor.core.seeds import generator_for
from emgtensor.study.channels.faults import draw_channels
from emgtensor.study.channels.grids import Grid, grids_in
from emgtensor.study.storage import Row

CLUSTER_COUNT = 5  # In each array.
CLUSTER_SIZE = 4  # Channels.
ALL_GOOD_CHANNELS = 0  # In the column `neighbours`: a method that learns from the data uses every good channel.


def prd(truth: Array, estimate: Array) -> float:
    """The percent root-mean-square difference, ``100 ||truth - estimate|| / ||truth||``.

    It is the score of Farago and Chan (2023), doi:10.3390/s23104759, whose Equation 1 divides by the estimate's norm.
    """
    return float(100 * np.linalg.norm(truth - estimate) / np.linalg.norm(truth))


def rebuild_withheld_channels(
    grids: Arrays,
    rebuild: Callable[..., Array],
    learn: Callable[..., Any] | None,
    prd_over: str,
    seed: int,
    labels: Row,
) -> list[Row]:
    """Withhold each good channel, and then clusters of them, and give a row for each channel and neighbourhood.

    ``learn`` fits the method's model to the remaining channels, if it has one. ``prd_over`` says whose norm the PRD is
    relative to: the ``"truth"``'s or the ``"estimate"``'s.
    """
    rows = []
    for grid in grids_in(grids):
        generator = generator_for(seed, labels["data"], labels["subject"], grid.name)
        for position, targets in _channels_to_withhold(grid, generator):
            for scores in _withhold_and_score(grid, targets, rebuild, learn, prd_over):
                rows.append({**labels, "array": grid.name, "position": position, **scores})
    return rows


def _channels_to_withhold(grid: Grid, generator: np.random.Generator) -> Iterator[tuple[str, list[int]]]:
    """Each good channel alone, and then random clusters, each with the name of its position.

    A single channel is ``"complete"`` if its whole 5 x 5 block is good, or else ``"interior"`` or ``"border"``.
    """
    block = grid.layout.neighbours(OFFSETS[24])
    has_complete_block = ((block >= 0) & ~grid.poor[block]).all(axis=1)
    positions = np.select([has_complete_block, interior(grid.layout)], ["complete", "interior"], "border").tolist()
    for channel in np.flatnonzero(~grid.poor).tolist():
        yield positions[channel], [channel]
    for _ in range(CLUSTER_COUNT):
        yield (
            "cluster",
            draw_channels(grid.layout, ~grid.poor, CLUSTER_SIZE, contiguous=True, generator=generator).tolist(),
        )


def _withhold_and_score(
    grid: Grid, targets: list[int], rebuild: Callable[..., Array], learn: Callable[..., Any] | None, prd_over: str
) -> list[Row]:
    """Blank ``targets``, rebuild them from each size of neighbourhood or from a learned model, and put them back."""
    bad = targets + np.flatnonzero(grid.poor).tolist()
    truth = grid.data[:, targets]
    grid.data[:, targets] = np.nan
    if learn is None:
        estimates_by_neighbours = {size: rebuild(grid.data, grid.layout, bad, size) for size in OFFSETS}
        expected_prds = np.full(len(bad), np.nan)
    else:
        model = learn(grid.data, grid.layout, bad)
        estimates_by_neighbours = {ALL_GOOD_CHANNELS: rebuild(grid.data, grid.layout, bad, model)}
        expected_prds = 100 * model.errors
    grid.data[:, targets] = truth

    rows = []
    for neighbours, estimates in estimates_by_neighbours.items():
        # The targets come first. The poor channels that follow them have no truth to be compared with.
        for actual, estimate, expected_prd in zip(truth.T, estimates.T, expected_prds, strict=False):
            rows.append(
                {
                    "neighbours": neighbours,
                    "prd": prd(actual, estimate) if prd_over == "truth" else prd(estimate, actual),
                    "correlation": np.corrcoef(actual, estimate)[0, 1],
                    "expected_prd": expected_prd,
                }
            )
    return rows
