"""A control for the detectors of bad channels: the textbook test for outliers, on each channel's RMS.

The robust (modified) z-score is ``0.6745 (RMS - median) / MAD``, with the median and the median absolute deviation
(MAD) of the whole array. A channel is flagged from 3.5 in either direction, as in Iglewicz and Hoaglin (1993), *How to
Detect and Handle Outliers*, ISBN 0-87389-247-X. It knows nothing of neighbours or waveforms, and nothing is tuned.
"""

import numpy as np

from emgtensor.channels.neighbours import interior
from emgtensor.channels.result import BadChannels, flag_channels
from emgtensor.core.arrays import Array
from emgtensor.core.layout import Layout

NORMAL_MAD = 0.6745  # The MAD of a normal distribution, in standard deviations.
Z_LIMIT = 3.5


def measure(data: Array, rate: float, changed: Array | None = None, previous: Array | None = None) -> Array:
    """Each channel's RMS. Given the ``previous`` ones, only the ``changed`` channels' are computed."""
    if previous is None:
        return np.sqrt(np.mean(data**2, axis=0))
    rms = previous.copy()
    rms[changed] = measure(data[:, changed], rate)
    return rms


def decide(measured: Array, layout: Layout, borders: bool = False) -> BadChannels:
    """Flag the channels whose RMS is an outlier. The grid's border is judged only with ``borders``."""
    judged = interior(layout) | borders
    deviations = np.abs(measured - np.median(measured))
    with np.errstate(divide="ignore", invalid="ignore"):
        z_scores = NORMAL_MAD * deviations / np.median(deviations)
    return flag_channels({"outlying RMS": np.where(judged, z_scores / Z_LIMIT, 0)})
