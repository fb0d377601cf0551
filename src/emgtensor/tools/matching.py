"""Checking that a recording is of the kind that a model was trained on, and putting it into that form."""

import warnings

import numpy as np

from emgtensor.core.arrays import Array
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Recording
from emgtensor.core.signals import looks_like_envelope
from emgtensor.core.units import in_volts, standard_unit
from emgtensor.io.channel_selection import abbreviated_list

FAINTEST, STRONGEST = 1 / 250, 25  # Of the training level. Rest lies within, and a factor of 1000 beyond.


def _folded(names: list[str]) -> list[str]:
    return [" ".join(name.casefold().split()) for name in names]


def channel_order(recording: Recording, wanted: list[str]) -> list[int]:
    """By name, in any letter case; else by position, with a warning."""
    own, names = _folded(recording.channels), _folded(wanted)
    if set(wanted) <= set(recording.channels):
        return [recording.channels.index(name) for name in wanted]
    if len(set(names)) == len(names) and all(own.count(name) == 1 for name in names):
        return [own.index(name) for name in names]
    if len(own) != len(names):
        raise InputError(
            f"The model takes {len(names)} channels ({abbreviated_list(wanted)}), but the recording has {len(own)}. "
            "Choose its channels, or train on such recordings."
        )
    told = (
        f"The channels' names ({abbreviated_list(recording.channels)}) "
        f"differ from the model's ({abbreviated_list(wanted)})"
    )
    warnings.warn(f"{told}. They are taken by position: check their order.", stacklevel=4)
    return list(range(len(own)))


def unit_factors(units: list[str], wanted: list[str]) -> Array:
    """What turns each channel into the model's unit; 1 where either unit is unknown."""
    factors = []
    for unit, target in zip(units, wanted, strict=True):
        own, theirs = in_volts(unit), in_volts(target)
        if (
            unit
            and target
            and not (own and theirs)
            and standard_unit(unit).casefold() != standard_unit(target).casefold()
        ):
            raise InputError(f"The model was trained in {target}, but the recording is in {unit}. Export both alike.")
        factors.append(own / theirs if own and theirs else 1.0)
    return np.array(factors)


def check_signal(data: Array, rate: float, names: list[str], envelope: bool) -> bool:
    """Warn of what would give wrong labels. Returns whether the signal is of the model's kind."""
    if flat := [name for name, values in zip(names, data.T, strict=True) if np.ptp(values) == 0]:
        warnings.warn(f"Flat channels: {abbreviated_list(flat)}. The labels are likely to be wrong.", stacklevel=4)
    if looks_like_envelope(data, rate) == envelope:
        return True
    kinds = ["raw EMG", "an envelope"]
    told = f"The recording looks like {kinds[not envelope]}, but the model was trained on {kinds[envelope]}."
    warnings.warn(f"{told} The labels are likely to be wrong.", stacklevel=4)
    return False


def check_level(windows: Array, trained: float, units_known: bool) -> None:
    """Where a unit is missing, only the signal's size can show that it differs."""
    ratio = np.sqrt(np.mean(np.diff(windows) ** 2)) / trained
    if ratio == 0 or FAINTEST < ratio < STRONGEST:
        return
    told = f"The recording is {ratio:.2g} times the size of those that the model was trained on"
    if not units_known:
        raise InputError(f"{told}, so their units seem to differ. Export it in the same unit, or train again.")
    warnings.warn(f"{told}. Check its unit and gain.", stacklevel=4)
