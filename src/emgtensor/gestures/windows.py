"""The base class of the feature transformers, and the checks on their windows."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from emgtensor.core.arrays import Array, as_float
from emgtensor.core.errors import InputError

MIN_SAMPLES = 16  # In a window, for a wavelet transform or a spectrum.


def check_windows(windows: ArrayLike) -> Array:
    """The input as finite floats, windows x channels x samples; or an ``InputError``."""
    checked = as_float(windows)
    if checked.ndim != 3 or not checked.size:
        raise InputError(
            f"Expected windows x channels x samples, not shape {checked.shape}. For one window, pass w[None]."
        )
    if checked.shape[2] < MIN_SAMPLES:
        raise InputError(
            f"Windows of {checked.shape[2]} samples are too short for a wavelet or a spectrum. "
            f"Use {MIN_SAMPLES} or more (200 ms is usual), along the last axis."
        )
    if not np.isfinite(checked).all():
        raise InputError("The windows hold NaN or infinite values. Fill gaps first, with fill_gaps.")
    return checked


def safe_log(values: Array) -> Array:
    """The natural logarithm, with a floor that keeps it finite for a dead channel."""
    return np.log(np.maximum(values, 1e-12))


class WindowTransformer(TransformerMixin, BaseEstimator):
    """A scikit-learn transformer from windows x channels x samples to windows x features, which checks its input."""

    def _learn(self, windows: Array, labels: Any) -> None:
        """Fit to checked windows. Only a subclass with something to fit overrides this."""

    def _features(self, windows: Array) -> Array:
        """Windows x features, from checked windows. Every subclass overrides this."""
        raise NotImplementedError

    def _remember_shape(self, X: ArrayLike) -> Array:
        """Check and return the training windows, and record the shape that later ones must have."""
        windows = check_windows(X)
        self.window_shape_ = windows.shape[1:]
        self.n_features_in_ = windows.shape[1]
        return windows

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Fit to training windows.

        Args:
            X: Windows x channels x samples, finite, with 16 samples or more.
            y: One label a window. Only a transformer that selects features uses it.

        Returns:
            The transformer itself.
        """
        self._learn(self._remember_shape(X), y)
        return self

    def transform(self, X: ArrayLike) -> Array:
        """Compute the features of each window.

        Args:
            X: Windows x channels x samples, with as many channels and samples as in training.

        Returns:
            Windows x features.
        """
        check_is_fitted(self, "window_shape_")
        windows = check_windows(X)
        if windows.shape[1:] != tuple(self.window_shape_):
            raise InputError(f"Fitted on channels x samples {self.window_shape_}, but given {windows.shape[1:]}.")
        return self._features(windows)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = False
        tags.input_tags.three_d_array = True
        return tags
