"""What a completion method returns."""

from typing import NamedTuple

from emgtensor.arrays import Array


class Completion(NamedTuple):
    """A method's estimate of the whole tensor. The decompositions also replace the observed entries."""

    estimate: Array
    converged: bool = True
    expected_errors: tuple[float, ...] = ()
    """The gap error that the method expects in each movement, if it can tell."""
