"""Checking that a recording is of the kind that a model was trained on, and putting it into that form."""

import warnings

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Recording
from emgtensor.core.signals import looks_like_envelope
from emgtensor.core.units import in_volts, standard_unit
from emgtensor.io.channel_selection import abbreviated_list

# Times the training amplitude. Rest lies within these, and a unit that is wrong by a factor of 1000 beyond.
MIN_AMPLITUDE_RATIO = 1 / 250
MAX_AMPLITUDE_RATIO = 25


def _normalised_names(names: list[str]) -> list[str]:
    """In lower case, and with single spaces."""
    return [" ".join(name.casefold().split()) for name in names]


def channel_order(recording: Recording, model_channels: list[str]) -> list[int]:
    """The recording's index of each channel that a classifier was trained on (``model_channels``).

    They are matched by name, in any letter case; or else by position, with a warning.
    """
    if set(model_channels) <= set(recording.channels):
        return [recording.channels.index(name) for name in model_channels]
    recorded = _normalised_names(recording.channels)
    expected = _normalised_names(model_channels)
    if len(set(expected)) == len(expected) and all(recorded.count(name) == 1 for name in expected):
        return [recorded.index(name) for name in expected]
    if len(recorded) != len(expected):
        raise InputError(
            f"The model takes {len(expected)} channels ({abbreviated_list(model_channels)}), but the recording has "
            f"{len(recorded)}. Choose its channels, or train on such recordings."
        )
    warnings.warn(
        f"The channels' names ({abbreviated_list(recording.channels)}) differ from the model's "
        f"({abbreviated_list(model_channels)}). They are taken by position: check their order.",
        stacklevel=4,
    )
    return list(range(len(recorded)))


def _unit_factor(unit: str, model_unit: str) -> float:
    """The factor from ``unit`` to ``model_unit``, the classifier's unit in training, if both are voltages; else 1.

    Other units must be the same, unless one is unknown (empty).
    """
    volts = in_volts(unit)
    model_volts = in_volts(model_unit)
    if volts and model_volts:
        return volts / model_volts
    if unit and model_unit and standard_unit(unit).casefold() != standard_unit(model_unit).casefold():
        raise InputError(f"The model was trained in {model_unit}, but the recording is in {unit}. Export both alike.")
    return 1.0


def unit_factors(units: list[str], model_units: list[str]) -> Array:
    """The factor that turns each channel into its unit in the classifier's training; 1 where either unit is unknown."""
    return np.array([_unit_factor(unit, model_unit) for unit, model_unit in zip(units, model_units, strict=True)])


def check_signal(data: Array, rate: float, names: list[str], envelope: bool) -> bool:
    """Warn of what would make a classifier's labels wrong: flat channels, or raw EMG for envelopes or the reverse.

    ``envelope`` says whether it was trained on envelopes. Returns whether ``data`` (samples x channels) is of that
    kind.
    """
    flat = [name for name, values in zip(names, data.T, strict=True) if np.ptp(values) == 0]
    if flat:
        warnings.warn(f"Flat channels: {abbreviated_list(flat)}. The labels are likely to be wrong.", stacklevel=4)
    if looks_like_envelope(data, rate) == envelope:
        return True
    recorded_kind = "raw EMG" if envelope else "an envelope"
    model_kind = "an envelope" if envelope else "raw EMG"
    problem = f"The recording looks like {recorded_kind}, but the model was trained on {model_kind}."
    warnings.warn(f"{problem} The labels are likely to be wrong.", stacklevel=4)
    return False


def check_amplitude(windows: Array, training_amplitude: float, units_known: bool) -> None:
    """Warn if the RMS of the first differences is far from that of the classifier's training data.

    ``windows`` is windows x channels x samples. Where a unit is unknown this is an error, because only the amplitude
    can show that the units differ.
    """
    ratio = np.sqrt(np.mean(np.diff(windows) ** 2)) / training_amplitude
    # A ratio of 0 says nothing of units, and `check_signal` warns of flat channels.
    if ratio == 0 or MIN_AMPLITUDE_RATIO < ratio < MAX_AMPLITUDE_RATIO:
        return
    problem = f"The recording is {ratio:.2g} times the size of those that the model was trained on"
    if not units_known:
        raise InputError(f"{problem}, so their units seem to differ. Export it in the same unit, or train again.")
    warnings.warn(f"{problem}. Check its unit and gain.", stacklevel=4)
