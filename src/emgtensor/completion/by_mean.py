"""A control: every gap gets its channel's mean."""

import numpy as np

from emgtensor.arrays import Array
from emgtensor.completion.means import channel_means
from emgtensor.completion.result import Completion


def complete(tensor: Array) -> Completion:
    return Completion(np.where(np.isnan(tensor), channel_means(tensor), tensor))
