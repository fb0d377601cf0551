"""A trained gesture classifier that can be saved, in a versioned format of plain arrays."""

import os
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
from emgtensor.io.readers.npy import load_arrays
from emgtensor.io.sessions import without_gaps
from emgtensor.tools.matching import channel_order, check_level, check_signal, unit_factors

FORMAT = 2  # It adds the units, and what adapting needs and finds. A model of format 1 predicts, and cannot adapt.
WINDOW = 0.2  # Seconds.
FEWEST_SAMPLES = 16  # In a window; the features need as many.
RATE_TOLERANCE = 1e-3  # Files round their rates.
BATCH = 500  # Windows at a time, which bounds the memory.
FITTED = {
    "features": ("scale_", "components_", "window_shape_"),
    "classifier": ("classes_", "scalings_", "means_", "precisions_"),
}
SINCE_2 = {"features": ("order_",), "classifier": ("examples_", "example_classes_")}


def windows_of(data: Array, rate: float, envelope: bool) -> Array:
    """Successive windows of 200 ms (16 samples at least), band-passed unless they are envelopes."""
    length, signal = max(round(WINDOW * rate), FEWEST_SAMPLES), data if envelope else band_pass(data, rate)
    return signal[: len(data) // length * length].reshape(-1, length, data.shape[1]).swapaxes(1, 2)


@dataclass(frozen=True)
class Model:
    """A fitted ``make_classifier`` pipeline, and the recordings that it suits."""

    pipeline: Pipeline
    rate: float
    channels: list[str]
    envelope: bool
    units: list[str] | None = None

    @property
    def adaptation_(self) -> Adaptation:
        """What ``adapt`` found."""
        return self.pipeline.adaptation_

    def windows(self, recording: Recording) -> Array:
        """The recording as the model takes it: its channels matched by name, in the model's units, filtered and cut."""
        if abs(recording.rate / self.rate - 1) > RATE_TOLERANCE:
            raise InputError(
                f"The model takes {len(self.channels)} channels at {self.rate:g} Hz, but the recording is at "
                f"{recording.rate:g} Hz. Train on such recordings."
            )
        order = channel_order(recording, self.channels)
        units, trained = [recording.units[k] for k in order], self.units or [""] * len(order)
        data = without_gaps(recording.data[:, order], self.rate, "The recording") * unit_factors(units, trained)
        windows = windows_of(data, self.rate, self.envelope)
        if not len(windows):
            raise InputError(f"The recording is shorter than one window of {windows.shape[2]} samples.")
        if check_signal(data, self.rate, self.channels, self.envelope):
            check_level(windows, self.pipeline["features"].scale_, all([*units, *trained]))
        return windows

    def predict(self, recording: Recording) -> tuple[Array, Array, Array]:
        """For each window: its start in seconds, the most likely movement, and that movement's probability."""
        windows = self.windows(recording)
        chances = np.vstack(
            [self.pipeline.predict_proba(part) for part in np.array_split(windows, 1 + len(windows) // BATCH)]
        )
        starts = np.arange(len(windows)) * windows.shape[2] / self.rate
        return starts, self.pipeline.classes_[chances.argmax(axis=1)], chances.max(axis=1)

    def write(self, path: Path) -> None:
        fitted = {name: getattr(self.pipeline[step], name) for step, names in FITTED.items() for name in names}
        described: dict[str, Any] = {"rate": self.rate, "channels": self.channels, "envelope": self.envelope}
        fitted |= {name: getattr(self.pipeline[step], name, None) for step, names in SINCE_2.items() for name in names}
        known = {
            name: value for name, value in (described | fitted | {"units": self.units}).items() if value is not None
        }
        with Path(path).open("wb") as file:
            np.savez(file, allow_pickle=False, emgtensor_model=FORMAT, **known)


def load_model(path: str | os.PathLike[str]) -> Model:
    """Open a model that ``emgtensor classify`` saved. The file holds arrays only, so opening it runs no code."""
    try:
        stored = load_arrays(Path(path))
        if (version := int(stored["emgtensor_model"])) <= FORMAT:
            pipeline = make_classifier(float(stored["rate"]))
            for step, names in FITTED.items():
                vars(pipeline[step]).update({name: stored[name] for name in names})
                vars(pipeline[step]).update({name: stored[name] for name in SINCE_2[step] if name in stored})
            units = stored["units"].tolist() if "units" in stored else None
            pipeline["classifier"].n_features_in_ = len(stored["scalings_"])
            return Model(pipeline, float(stored["rate"]), stored["channels"].tolist(), bool(stored["envelope"]), units)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the path.") from None
    except Exception:  # NumPy and zipfile raise many kinds of error on other files.
        raise InputError(f"{path}: is damaged, or not a model. Give a file that `emgtensor classify` wrote.") from None
    raise InputError(f"{path}: is a model in format {version}, from a later emgtensor. Upgrade to use it.")


def check_adaptable(model: Model, file: Path) -> None:
    if not hasattr(model.pipeline["classifier"], "examples_"):
        raise InputError(f"{file}: {CANNOT_ADAPT}")


def adapted_to(model: Model, recording: Recording) -> Model:
    return adapt(model, model.windows(recording))
