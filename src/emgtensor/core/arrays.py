"""Array types, and the checks that every public function makes on its input."""

import warnings
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emgtensor.core.errors import InputError

Array: TypeAlias = NDArray[Any]
Arrays: TypeAlias = Mapping[str, Any]  # Arrays by name, as an .npz file holds them.
Seed: TypeAlias = int | np.random.Generator | None
# An array with more columns than rows may be transposed.
COLUMNS_TO_WARN = 64
COLUMNS_TO_REFUSE = 1024


def _from_pandas(frame: Any) -> Array:
    """The values of a DataFrame or Series. Complex ones stay so, for the caller to refuse."""
    dtypes = frame.dtypes if frame.ndim > 1 else [frame.dtype]
    kinds = {dtype.kind for dtype in dtypes}
    if kinds & set("mM"):
        raise TypeError("a column holds times: make it the index")
    return frame.to_numpy() if "c" in kinds else frame.to_numpy(dtype=float, na_value=np.nan)


def as_float(values: ArrayLike) -> Array:
    """``values`` as float64, with NaN in the masked cells of a masked array. May share memory with the input."""
    try:
        if hasattr(values, "isna") and hasattr(values, "to_numpy"):  # A pandas frame, whose gaps may be pd.NA.
            values = _from_pandas(values)
        if np.iscomplexobj(values):
            raise TypeError("complex values")
        if isinstance(values, np.ma.MaskedArray):
            return np.ma.filled(values.astype(float), np.nan)
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"Expected an array of real numbers, with NaN where missing ({error}).") from None


def as_signal(data: ArrayLike) -> Array:
    """A samples x channels float array. One-dimensional input is one channel."""
    signal = as_float(data)
    if signal.ndim == 1:
        signal = signal[:, None]
    if signal.ndim != 2 or signal.size == 0:
        raise InputError(f"Expected samples x channels, but the array has shape {signal.shape}.")
    if signal.shape[1] > max(len(signal), COLUMNS_TO_WARN):
        message = (
            f"The array has {len(signal)} rows and {signal.shape[1]} columns, so it looks like channels x samples. "
            "Give samples x channels: transpose it."
        )
        if signal.shape[1] > COLUMNS_TO_REFUSE:
            raise InputError(message)
        warnings.warn(message, stacklevel=3)
    if np.isinf(signal).any():
        raise InputError("The signal holds infinite values. Mark unusable samples with NaN.")
    return signal


def check_rate(rate: float) -> float:
    """The sampling rate in Hz as a float, which must be positive."""
    if not (isinstance(rate, int | float | np.integer | np.floating) and 0 < rate < np.inf):
        raise InputError(f"The sampling rate must be a positive number of Hz, such as 2000, not {rate!r}.")
    return float(rate)


def true_runs(flags: Array) -> tuple[Array, Array]:
    """Starts and (exclusive) ends of the runs of True in a one-dimensional array.

    >>> [edge.tolist() for edge in true_runs(np.array([True, True, False, True]))]
    [[0, 3], [2, 4]]
    """
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def true_spans(flags: Array, bridge: int = 0) -> list[tuple[int, int]]:
    """The runs of True as pairs. Those that lie up to ``bridge`` apart count as one.

    >>> true_spans(np.array([True, False, True, False, False, True]), bridge=1)
    [(0, 3), (5, 6)]
    """
    starts, ends = true_runs(flags)
    joined = np.flatnonzero(starts[1:] - ends[:-1] <= bridge)
    return list(zip(np.delete(starts, joined + 1).tolist(), np.delete(ends, joined).tolist(), strict=True))
