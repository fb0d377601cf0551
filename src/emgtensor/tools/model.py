"""A trained gesture classifier that can be saved, in a versioned format of plain arrays."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.pipeline import Pipeline

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Recording
from emgtensor.core.signals import band_pass
from emgtensor.gestures.adaptation import CANNOT_ADAPT, Adaptation, adapt
from emgtensor.gestures.classifier import make_classifier
from emgtensor.gestures.windows import MIN_SAMPLES
from emgtensor.io.readers.npy import load_arrays
from emgtensor.io.sessions import with_gaps_filled
from emgtensor.tools.matching import channel_order, check_amplitude, check_signal, unit_factors

FORMAT = 2  # It adds the units, and what adapting needs and finds. A model of format 1 predicts, and cannot adapt.
WINDOW_SECONDS = 0.2
RATE_TOLERANCE = 1e-3  # Relative. Files round their rates.
BATCH_WINDOWS = 500  # Classified at a time, which bounds the memory.

# The fitted attributes that a file stores, for each step of the pipeline.
REQUIRED_ATTRIBUTES = {
    "features": ("scale_", "components_", "window_shape_"),
    "classifier": ("classes_", "scalings_", "means_", "precisions_"),
}
OPTIONAL_ATTRIBUTES = {"features": ("order_",), "classifier": ("examples_", "example_classes_")}  # From format 2.


def cut_windows(data: Array, rate: float, envelope: bool) -> Array:
    """Windows x channels x samples: successive 200 ms (16 samples at least), band-passed unless they are envelopes.

    ``data`` is samples x channels. The windows do not overlap, and samples after the last whole one are dropped.
    """
    length = max(round(WINDOW_SECONDS * rate), MIN_SAMPLES)
    signal = data if envelope else band_pass(data, rate)
    count = len(data) // length
    return signal[: count * length].reshape(count, length, data.shape[1]).swapaxes(1, 2)


@dataclass(frozen=True)
class Model:
    """A trained gesture classifier, and the kind of recording that it suits. ``load_model`` returns one.

    Attributes:
        pipeline: The fitted ``make_classifier`` pipeline.
        rate: The sampling rate of the training recordings, in Hz.
        channels: Their channels' names, in the order that the pipeline takes.
        envelope: Whether they were envelopes, and not raw EMG.
        units: Each channel's unit, empty where it is unknown. None for a file that stores no units.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> from emgtensor.tools.model import Model
        >>> windows = np.random.default_rng(0).standard_normal((40, 2, 200))
        >>> windows[20:] *= 10
        >>> pipeline = et.gestures.make_classifier(1000).fit(windows, ["rest"] * 20 + ["grip"] * 20)
        >>> model = Model(pipeline, 1000, ["flexor", "extensor"], envelope=False, units=["uV", "uV"])
        >>> data = 10 * np.random.default_rng(1).standard_normal((600, 2))
        >>> recording = et.Recording(data, 1000, ["flexor", "extensor"], ["uV", "uV"])
        >>> model.windows(recording).shape
        (3, 2, 200)
        >>> starts, movements, probabilities = model.predict(recording)
        >>> starts.tolist(), movements.tolist()
        ([0.0, 0.2, 0.4], ['grip', 'grip', 'grip'])
    """

    pipeline: Pipeline
    rate: float
    channels: list[str]
    envelope: bool
    units: list[str] | None = None

    @property
    def adaptation_(self) -> Adaptation:
        """What ``adapt`` found. Only a model that ``adapt`` returned has it."""
        return self.pipeline.adaptation_

    def windows(self, recording: Recording) -> Array:
        """Prepare a recording for the pipeline: match its channels by name, convert its units, filter and cut it.

        It warns of flat channels, of other channel names, and of a signal of another kind or amplitude.

        Args:
            recording: EMG at the model's sampling rate.

        Returns:
            Windows x channels x samples: successive windows of 200 ms, as ``adapt`` takes them.

        Raises:
            InputError: If the rate, channels or units do not suit the model, or the recording is shorter than a window.
        """
        if abs(recording.rate / self.rate - 1) > RATE_TOLERANCE:
            raise InputError(
                f"The model takes {len(self.channels)} channels at {self.rate:g} Hz, but the recording is at "
                f"{recording.rate:g} Hz. Train on such recordings."
            )
        order = channel_order(recording, self.channels)
        units = [recording.units[k] for k in order]
        model_units = self.units or [""] * len(order)
        data = with_gaps_filled(recording.data[:, order], self.rate, "The recording") * unit_factors(units, model_units)
        windows = cut_windows(data, self.rate, self.envelope)
        if not len(windows):
            raise InputError(f"The recording is shorter than one window of {windows.shape[2]} samples.")
        if check_signal(data, self.rate, self.channels, self.envelope):
            check_amplitude(windows, self.pipeline["features"].scale_, units_known=all(units + model_units))
        return windows

    def predict(self, recording: Recording) -> tuple[Array, Array, Array]:
        """Label each successive window of a recording.

        Args:
            recording: EMG at the model's sampling rate. It is prepared by ``windows``.

        Returns:
            Three arrays with one value a window: its start in seconds, the most probable movement, and that movement's
            posterior probability.

        Raises:
            InputError: If the recording does not suit the model.
        """
        windows = self.windows(recording)
        batches = np.array_split(windows, 1 + len(windows) // BATCH_WINDOWS)
        posteriors = np.vstack([self.pipeline.predict_proba(batch) for batch in batches])
        starts = np.arange(len(windows)) * windows.shape[2] / self.rate
        return starts, self.pipeline.classes_[posteriors.argmax(axis=1)], posteriors.max(axis=1)

    def write(self, path: Path) -> None:
        """Save the model as plain arrays in NumPy's ``.npz`` format, for ``load_model``.

        Args:
            path: The file to write. One that exists is replaced.

        Returns:
            None. The file is the result.
        """
        arrays: dict[str, Any] = {"rate": self.rate, "channels": self.channels, "envelope": self.envelope}
        for step, names in REQUIRED_ATTRIBUTES.items():
            arrays |= {name: getattr(self.pipeline[step], name) for name in names}
        for step, names in OPTIONAL_ATTRIBUTES.items():
            arrays |= {name: getattr(self.pipeline[step], name, None) for name in names}
        arrays["units"] = self.units
        present = {name: value for name, value in arrays.items() if value is not None}
        with Path(path).open("wb") as file:
            np.savez(file, allow_pickle=False, emgtensor_model=FORMAT, **present)


def _model_from_arrays(stored: Mapping[str, Array]) -> Model:
    """The gesture classifier that ``Model.write`` stored: a new pipeline, given the stored fitted attributes."""
    rate = float(stored["rate"])
    pipeline = make_classifier(rate)
    for step, names in REQUIRED_ATTRIBUTES.items():
        vars(pipeline[step]).update({name: stored[name] for name in names})
    for step, names in OPTIONAL_ATTRIBUTES.items():
        vars(pipeline[step]).update({name: stored[name] for name in names if name in stored})
    # The file does not store this; the discriminant projection has a row for each feature.
    pipeline["classifier"].n_features_in_ = len(stored["scalings_"])
    units = stored["units"].tolist() if "units" in stored else None
    return Model(pipeline, rate, stored["channels"].tolist(), bool(stored["envelope"]), units)


def load_model(path: str | os.PathLike[str]) -> Model:
    """Open a saved gesture classifier. The file holds arrays only, so opening it runs no code.

    Args:
        path: A ``.npz`` file from ``emgtensor classify`` or ``Model.write``.

    Returns:
        The ``Model``, ready to ``predict`` or to be adapted.

    Raises:
        InputError: If the file is missing, damaged, not a model, or from a later emgtensor.

    Examples:
        >>> import tempfile
        >>> from pathlib import Path
        >>> import numpy as np
        >>> import emgtensor as et
        >>> from emgtensor.tools.model import Model
        >>> windows = np.random.default_rng(0).standard_normal((40, 2, 200))
        >>> windows[20:] *= 10
        >>> pipeline = et.gestures.make_classifier(1000).fit(windows, ["rest"] * 20 + ["grip"] * 20)
        >>> model = Model(pipeline, 1000, ["flexor", "extensor"], envelope=False, units=["uV", "uV"])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     model.write(Path(folder, "model.npz"))
        ...     loaded = et.load_model(Path(folder, "model.npz"))
        >>> loaded.rate, loaded.channels
        (1000.0, ['flexor', 'extensor'])
    """
    try:
        stored = load_arrays(Path(path))
        version = int(stored["emgtensor_model"])
        if version <= FORMAT:
            return _model_from_arrays(stored)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the path.") from None
    except Exception:  # NumPy and zipfile raise many kinds of error on other files.
        raise InputError(f"{path}: is damaged, or not a model. Give a file that `emgtensor classify` wrote.") from None
    raise InputError(f"{path}: is a model in format {version}, from a later emgtensor. Upgrade to use it.")


def check_adaptable(model: Model, file: Path) -> None:
    """Refuse a classifier without the training examples that adapting to a new recording needs; name its ``file``."""
    if not hasattr(model.pipeline["classifier"], "examples_"):
        raise InputError(f"{file}: {CANNOT_ADAPT}")


def adapted_to(model: Model, recording: Recording) -> Model:
    """A new gesture classifier: ``model`` adapted to an unlabelled recording of a later session."""
    return adapt(model, model.windows(recording))
