"""From a subject's downloaded files, or from the simulator, to a stored session."""

from collections.abc import Callable
from pathlib import Path

from emgtensor.core.arrays import Arrays
from emgtensor.core.session import Session
from emgtensor.core.simulation import simulate
from emgtensor.study.storage import load


def from_simulator(name: str, seed: int) -> Arrays:
    return simulate(name, seed).to_arrays()


def from_files(receipt: Path, loader: Callable[[list[Path]], Session]) -> Arrays:
    return loader([receipt.parents[1] / row["path"] for row in load(receipt)]).to_arrays()
