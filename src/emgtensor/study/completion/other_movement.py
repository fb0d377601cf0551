"""A control for a missing stretch: samples that have the protocol's rhythm, but come from another movement."""

import numpy as np

from emgtensor.completion.result import Completion, channel_means
from emgtensor.core.arrays import Array


def complete(tensor: Array) -> Completion:
    """Every gap gets the next movement's sample of the same time and channel, or else the channel's mean."""
    next_movement = np.roll(tensor, -1, axis=2)
    fill = np.where(np.isnan(next_movement), channel_means(tensor), next_movement)
    return Completion(np.where(np.isnan(tensor), fill, tensor))
