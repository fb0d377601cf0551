"""From a subject's downloaded files, or from the simulator, to a stored session."""

from collections.abc import Callable
from pathlib import Path

from emgtensor.core.arrays import Arrays
from emgtensor.core.session import Session
from emgtensor.core.simulation import simulate
from emgtensor.study.storage import load


def session_from_files(receipt: Path, loader: Callable[[list[Path]], Session]) -> Arrays:
    """A subject's session as arrays: the data set's ``loader`` reads the files that the download's receipt lists.

    The receipt is ``<data set's folder>/receipts/<subject>.json``, and its paths start at the data set's folder.
    """
    dataset_folder = receipt.parents[1]
    paths = [dataset_folder / row["path"] for row in load(receipt)]
    return loader(paths).to_arrays()


def simulated_session(name: str, seed: int) -> Arrays:
    """The session of the simulated subject ``name``, as arrays."""
    return simulate(name, seed).to_arrays()
