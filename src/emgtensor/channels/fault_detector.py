"""This project's detector: eight named faults, on every channel, with or without a layout.

Each check gives every channel a score whose threshold is 1. The thresholds are fixed ratios, so the recording's unit
does not matter. docs/channels.md lists them.
"""

from typing import TypeAlias

import numpy as np

from emgtensor.channels import comparisons, waveform
from emgtensor.channels.neighbours import MISWIRED, correlations, distances, matches_wiring
from emgtensor.channels.packets import lost_rows, unpadded_rows
from emgtensor.channels.result import BadChannels, flag_channels
from emgtensor.channels.spectra import Spectra, measure_spectra
from emgtensor.core.arrays import Array
from emgtensor.core.layout import Layout
from emgtensor.core.signals import RAW_RATE, looks_like_envelope

REASONS = ("flat", "dropout", "clipping", "bridged", "weak", "mains", "motion artefact", "noise")  # By precedence.
GRID_CHANNELS = 8  # Fewer cannot predict one another.
FEWEST_BINS = 8  # Fourier coefficients in each band, to learn such a prediction from.
SHORTEST_SECONDS = 0.5
ROUNDS = 3  # The inside of a cluster stands out only once its rim no longer serves as a reference.
TOO_MANY = 1 / 3  # Of the channels.
ONLY_WAVEFORM = "Only flat, dropout and clipping were checked: "

Checks: TypeAlias = dict[str, Array]
"""For each reason, the score of every channel."""


def _passes_all(checks: Checks) -> Array:
    """A mask of the channels whose score is below the threshold, 1, in every check."""
    return np.max(list(checks.values()), axis=0) < 1


def _with_higher_scores(checks: Checks, further: Checks) -> Checks:
    """``checks``, with each score raised to that in ``further`` where that is higher."""
    return checks | {reason: np.maximum(checks[reason], scores) for reason, scores in further.items()}


def _residual_if_predictable(spectra: Spectra, correlation: Array, good: Array) -> Array | None:
    """Bands x channels: the power that the other channels cannot predict. None if they are too few or too unlike.

    Too unlike means that over 40 % of the median channel's power is left. Only the mask ``good`` may predict.
    """
    if good.sum() < GRID_CHANNELS or spectra.bin_counts.min() < FEWEST_BINS:
        return None
    residual = comparisons.residual_band_power(spectra, correlation, good)
    shares = residual.sum(axis=0) / spectra.covariance.diagonal().clip(comparisons.TINY)
    return residual if np.median(shares[good]) <= comparisons.RELATED_SHARE else None


def _local_checks(spectra: Spectra, good: Array, closeness: Array, on_grid: bool, residual: Array | None) -> Checks:
    """Each channel's score for each fault (1 or more flags it), against the closest channels of the mask ``good``.

    ``closeness`` is channels x channels, and larger for a closer pair. ``on_grid`` says that the closest are adjacent
    electrodes, so a smaller fall in level counts as weak. ``residual`` is the power that other channels cannot predict,
    bands x channels; if it is None, noise is judged by its flat spectrum, and dropouts are not looked for.
    """
    power = spectra.covariance.diagonal()
    surrounding = comparisons.closest_channels(closeness, good, comparisons.SURROUNDING_CHANNELS)
    near = surrounding[:, : comparisons.NEAR_CHANNELS]
    level = comparisons.decibels(power)
    if on_grid:
        weak = -comparisons.above_references(level, near) / comparisons.WEAK_ON_GRID_DB
    else:
        weak = -comparisons.above_references(level, surrounding) / comparisons.WEAK_ELSEWHERE_DB
    checks = {
        "weak": weak,
        "mains": comparisons.interference_scores(spectra.mains_power, spectra.other_power, surrounding),
        "motion artefact": comparisons.interference_scores(spectra.motion_power, power, surrounding),
    }
    if residual is None:
        checks["noise"] = comparisons.white_noise_scores(spectra, good)
    else:
        checks["noise"] = comparisons.noise_scores(spectra, residual, surrounding)
        checks["dropout"] = comparisons.silence_scores(spectra.window_power, near)
    return checks


def _repeated_local_checks(
    spectra: Spectra, good: Array, closeness: Array, on_grid: bool, residual: Array | None
) -> Checks:
    """The scores of ``_local_checks``, which is run again without the channels that fail it as references (``good``).

    It stops when no more fail, after ``ROUNDS`` reruns, or before fewer than half the channels would be left.
    """
    checks = _local_checks(spectra, good, closeness, on_grid, residual)
    for _ in range(ROUNDS):
        still_good = good & _passes_all(checks)
        too_few = still_good.sum() < max(2, len(good) / 2)
        if too_few or (still_good == good).all():
            break
        good = still_good
        checks = _local_checks(spectra, good, closeness, on_grid, residual)
    return checks


def _comparative_checks(spectra: Spectra, good: Array, layout: Layout | None) -> tuple[Checks, list[str]]:
    """The checks for low gain, interference, noise and silence, and notes on what could not be checked.

    A check is a score for each channel; 1 or more flags it. ``good`` is a mask of the channels to compare with.
    """
    notes = []
    correlation = correlations(spectra.covariance)
    residual = _residual_if_predictable(spectra, correlation, good)
    if residual is None:
        notes.append("The check of each channel against the others was skipped: they are too few or too unlike.")

    closeness = correlation  # Without a layout that can be trusted, the most correlated channels are the neighbours.
    on_grid = False
    if layout is None:
        notes.append(
            "No layout: the wiring check and the comparison of amplitude with adjacent electrodes were skipped."
        )
    elif matches_wiring(correlation, layout, good):
        closeness = -distances(layout)
        on_grid = residual is not None
    else:
        notes.append(MISWIRED)

    # A fault that a whole region shares does not show against the neighbours, so those are looked for first.
    widespread = {"mains": comparisons.widespread_hum_scores(spectra, good)}
    if on_grid:
        power = spectra.covariance.diagonal()
        widespread["weak"] = comparisons.weak_region_scores(power, correlation, distance=-closeness, good=good)
    trusted = good & _passes_all(widespread)
    if trusted.sum() < 2:
        trusted = good
    checks = _repeated_local_checks(spectra, trusted, closeness, on_grid, residual)
    checks = _with_higher_scores(checks, widespread)

    strong_hum = spectra.mains_power > comparisons.STRONG_HUM_SHARE * spectra.other_power
    unflagged_hum = good & strong_hum & (checks["mains"] < 1)
    if unflagged_hum.sum() > max(1, TOO_MANY * good.sum()):
        notes.append(f"{unflagged_hum.sum()} channels share mains hum: too many to flag as bad. `repair` takes it out.")
    return checks, notes


def compare_channels(
    data: Array, rate: float, layout: Layout | None, is_envelope: bool, waveform_checks: Checks
) -> BadChannels:
    """Flag the channels that are flat, that have failed one of ``waveform_checks``, or that stand out from the rest.

    ``data`` is samples x channels, with NaN where missing. ``waveform_checks`` holds each channel's scores for dropout
    and clipping (1 or more fails), or is empty. Channels are not compared if none is good, or if the signal is an
    envelope, too short or too slowly sampled.
    """
    lowest = np.fmin.reduce(data, axis=0)
    highest = np.fmax.reduce(data, axis=0)
    checks = dict.fromkeys(REASONS, np.zeros(data.shape[1]))
    checks["flat"] = np.where(lowest == highest, waveform.CERTAIN, 0.0)
    checks |= waveform_checks
    good = _passes_all(checks) & (highest > lowest)
    if not good.any():
        return flag_channels(checks)
    if is_envelope:
        return flag_channels(checks, (ONLY_WAVEFORM + "the signal looks like an envelope.",))
    if rate < RAW_RATE or len(data) < SHORTEST_SECONDS * rate:
        note = ONLY_WAVEFORM + f"the rest need {SHORTEST_SECONDS} s at {RAW_RATE} Hz or more."
        return flag_channels(checks, (note,))

    usual_range = float(np.median((highest - lowest)[good]))
    spectra = measure_spectra(data, rate, usual_range)
    checks["bridged"] = comparisons.bridging_scores(spectra.covariance, good)
    good &= checks["bridged"] < 1
    if not good.any():
        return flag_channels(checks)

    comparative, notes = _comparative_checks(spectra, good, layout)
    checks = _with_higher_scores(checks, comparative)
    faulty_count = np.count_nonzero(~_passes_all(checks))
    if faulty_count > max(GRID_CHANNELS, TOO_MANY * len(good)):
        notes.append(f"{faulty_count} of {len(good)} channels are faulty: too many to judge the others reliably.")
    return flag_channels(checks, tuple(notes))


def detect(data: Array, rate: float, layout: Layout | None) -> BadChannels:
    """Run every check on samples x channels. Padding and lost packets are left out, as no channel is to blame."""
    data = data[unpadded_rows(data)]
    is_envelope = looks_like_envelope(data, rate)
    # A lost packet is a run of rows in which all channels are zero or repeat. It becomes a gap.
    lost = lost_rows(data, is_envelope)
    if lost.any():
        data = np.where(lost[:, None], np.nan, data)
    waveform_checks = waveform.dropout_and_clipping_scores(data, rate, is_envelope)
    return compare_channels(data, rate, layout, is_envelope, waveform_checks)
