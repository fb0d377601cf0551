"""The tensor features of Xue et al. (2022): Morlet maps, a Tucker core for each window, and Fisher selection."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emgtensor.core.arrays import Array, check_rate
from emgtensor.core.errors import InputError
from emgtensor.gestures.fisher import FisherSelector
from emgtensor.gestures.morlet import SIZE, morlet_maps
from emgtensor.gestures.windows import WindowTransformer, safe_log
from emgtensor.tensor.hooi import project, shared_factors

BRIEF = 0.05  # Seconds.


class TuckerFeatures(WindowTransformer):
    """Project each window's 75 x 75 wavelet maps on factors that the training windows share.

    Args:
        rate: Sampling rate in Hz.
        core: Frequency and time components; a third number compresses the channels too. The default, with the
            threshold's, is the paper's choice for KNN.
        threshold: The gap between ranked Fisher scores at which selection stops. None, or fitting without labels,
            keeps the whole core.
        log: Take the logarithm of the magnitudes first. The paper does not.
    """

    def __init__(
        self, rate: float, core: tuple[int, ...] = (14, 13), threshold: float | None = 0.0012, log: bool = False
    ) -> None:
        self.rate = rate
        self.core = core
        self.threshold = threshold
        self.log = log

    def _maps(self, windows: Array) -> Array:
        maps = morlet_maps(windows, check_rate(self.rate))
        return safe_log(maps) if self.log else maps

    def _learn(self, windows: Array, labels: Any) -> None:
        self.fit_transform(windows, labels)

    def _features(self, windows: Array) -> Array:
        return project(self._maps(windows), self.factors_).reshape(len(windows), -1)[:, self.kept_]

    def fit_transform(self, X: ArrayLike, y: Any = None) -> Array:
        windows = self._remember_shape(X)
        if len(self.core) not in (2, 3) or not all(1 <= size <= SIZE for size in self.core):
            raise InputError(
                f"The core must be two or three sizes from 1 to {SIZE}, such as (14, 13), not {self.core}."
            )
        if windows.shape[2] < BRIEF * check_rate(self.rate):
            warnings.warn(
                "Windows under 50 ms are too short for the wavelet at low frequencies; 200 ms is usual.", stacklevel=2
            )
        maps = self._maps(windows)
        self.factors_ = shared_factors(maps, ((*self.core, windows.shape[1])[2], self.core[0], self.core[1]))
        cores = project(maps, self.factors_).reshape(len(windows), -1)
        if y is None or self.threshold is None:
            self.kept_ = np.arange(cores.shape[1])
        else:
            self.kept_ = FisherSelector(self.threshold).fit(cores, y).kept_
        return cores[:, self.kept_]
