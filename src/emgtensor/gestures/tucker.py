"""The tensor features of Xue et al. (2022): Morlet maps, a Tucker core for each window, and Fisher selection."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emgtensor.core.arrays import Array, check_rate
from emgtensor.core.errors import InputError
from emgtensor.gestures.fisher import FisherSelector
from emgtensor.gestures.morlet import MAP_SIZE, morlet_maps
from emgtensor.gestures.windows import WindowTransformer, safe_log
from emgtensor.tensor.hooi import project, shared_factors

MIN_SECONDS = 0.05  # A shorter window cannot hold the wavelet at low frequencies.


class TuckerFeatures(WindowTransformer):
    """Tucker features of each window's Morlet wavelet maps, selected by Fisher score.

    The method is that of Xue et al. (2022), doi:10.1016/j.patrec.2022.11.021. A window becomes a tensor X of wavelet
    magnitudes, channels x 75 frequencies x 75 times. Its features are the entries of the core
    ``G = X x1 A.T x2 B.T x3 C.T``, where the orthonormal factors A, B and C are common to all training windows.

    Args:
        rate: Sampling rate in Hz.
        core: Frequency and time components; a third number compresses the channels too. The default, with the
            threshold's, is the paper's choice for KNN.
        threshold: The gap between ranked Fisher scores at which selection stops. None, or fitting without labels,
            keeps the whole core.
        log: Take the logarithm of the magnitudes first. The paper does not.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> windows = np.random.default_rng(0).standard_normal((10, 2, 200))
        >>> et.gestures.TuckerFeatures(1000, core=(4, 3)).fit_transform(windows).shape  # 2 x 4 x 3 features
        (10, 24)
    """

    def __init__(
        self, rate: float, core: tuple[int, ...] = (14, 13), threshold: float | None = 0.0012, log: bool = False
    ) -> None:
        self.rate = rate
        self.core = core
        self.threshold = threshold
        self.log = log

    def _maps(self, windows: Array) -> Array:
        """Morlet wavelet magnitudes, or their logarithms: windows x channels x frequencies x times."""
        maps = morlet_maps(windows, check_rate(self.rate))
        return safe_log(maps) if self.log else maps

    def _learn(self, windows: Array, labels: Any) -> None:
        self.fit_transform(windows, labels)

    def _features(self, windows: Array) -> Array:
        """Windows x features: the selected entries of the Tucker core of each window's wavelet maps."""
        cores = project(self._maps(windows), self.factors_).reshape(len(windows), -1)
        return cores[:, self.kept_]

    def fit_transform(self, X: ArrayLike, y: Any = None) -> Array:
        """Fit to training windows and return their features, computing the wavelet maps only once.

        Args:
            X: Windows x channels x samples.
            y: One label a window, for the selection by Fisher score. None keeps the whole core.

        Returns:
            Windows x features.

        Raises:
            InputError: If the windows or the core's sizes are unusable.
        """
        windows = self._remember_shape(X)
        if len(self.core) not in (2, 3) or not all(1 <= size <= MAP_SIZE for size in self.core):
            raise InputError(
                f"The core must be two or three sizes from 1 to {MAP_SIZE}, such as (14, 13), not {self.core}."
            )
        if windows.shape[2] < MIN_SECONDS * check_rate(self.rate):
            warnings.warn(
                "Windows under 50 ms are too short for the wavelet at low frequencies; 200 ms is usual.", stacklevel=2
            )
        maps = self._maps(windows)
        frequency_rank, time_rank = self.core[:2]
        channel_rank = self.core[2] if len(self.core) == 3 else windows.shape[1]
        self.factors_ = shared_factors(maps, (channel_rank, frequency_rank, time_rank))
        cores = project(maps, self.factors_).reshape(len(windows), -1)
        if y is None or self.threshold is None:
            self.kept_ = np.arange(cores.shape[1])
        else:
            self.kept_ = FisherSelector(self.threshold).fit(cores, y).kept_
        return cores[:, self.kept_]
