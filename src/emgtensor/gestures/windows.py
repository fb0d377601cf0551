"""What all transformers of windows share."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from emgtensor.core.arrays import Array, as_float
from emgtensor.core.errors import InputError

SHORTEST = 16


def check_windows(windows: ArrayLike) -> Array:
    checked = as_float(windows)
    if checked.ndim != 3 or not checked.size:
        raise InputError(
            f"Expected windows x channels x samples, not shape {checked.shape}. For one window, pass w[None]."
        )
    if checked.shape[2] < SHORTEST:
        raise InputError(
            f"Windows of {checked.shape[2]} samples are too short for a wavelet or a spectrum. "
            f"Use {SHORTEST} or more (200 ms is usual), along the last axis."
        )
    if not np.isfinite(checked).all():
        raise InputError("The windows hold NaN or infinite values. Fill gaps first, with fill_gaps.")
    return checked


def safe_log(values: Array) -> Array:
    return np.log(np.maximum(values, 1e-12))


class WindowTransformer(TransformerMixin, BaseEstimator):
    """Checks the input; subclasses give ``_features``, and ``_learn`` if they have something to fit."""

    def _learn(self, windows: Array, labels: Any) -> None:
        pass

    def _features(self, windows: Array) -> Array:
        raise NotImplementedError

    def _remember_shape(self, X: ArrayLike) -> Array:
        windows = check_windows(X)
        self.window_shape_ = windows.shape[1:]
        self.n_features_in_ = windows.shape[1]
        return windows

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        self._learn(self._remember_shape(X), y)
        return self

    def transform(self, X: ArrayLike) -> Array:
        check_is_fitted(self, "window_shape_")
        windows = check_windows(X)
        if windows.shape[1:] != tuple(self.window_shape_):
            raise InputError(f"Fitted on channels x samples {self.window_shape_}, but given {windows.shape[1:]}.")
        return self._features(windows)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        return tags
