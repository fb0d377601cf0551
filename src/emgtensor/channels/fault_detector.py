"""Our detector: eight named faults, on every channel, with or without a layout."""

import numpy as np

from emgtensor.channels import comparisons as compare
from emgtensor.channels import waveform
from emgtensor.channels.neighbours import MISWIRED, correlations, distances, matches_wiring
from emgtensor.channels.packets import lost_rows, unpadded_rows
from emgtensor.channels.result import BadChannels, flag
from emgtensor.channels.spectra import Spectra, gather
from emgtensor.core.arrays import Array
from emgtensor.core.layout import Layout
from emgtensor.core.signals import RAW_RATE, looks_like_envelope

REASONS = ("flat", "dropout", "clipping", "bridged", "weak", "mains", "motion artefact", "noise")
GRID_CHANNELS = 8  # Fewer cannot predict one another.
FEWEST_COEFFICIENTS = 8  # In each band, to learn such a prediction from.
SHORTEST = 0.5  # Seconds.
ROUNDS = 3  # The inside of a cluster stands out only once its rim no longer serves as a reference.
MANY = 1 / 3  # Of the channels.
ONLY_WAVEFORM = "Only flat, dropout and clipping were checked: "


def _compare(spectra: Spectra, sound: Array, closeness: Array, on_grid: bool, unique: Array | None) -> dict[str, Array]:
    power = spectra.covariance.diagonal()
    surrounding = compare.nearest(closeness, sound, compare.SURROUNDING)
    near = surrounding[:, : compare.NEAR]
    fall = -compare.excess(compare.decibels(power), near if on_grid else surrounding)
    checks = {
        "weak": fall / (compare.WEAK_ON_GRID if on_grid else compare.WEAK_ELSEWHERE),
        "mains": compare.interference(spectra.line, spectra.beside_line, surrounding),
        "motion artefact": compare.interference(spectra.slow, power, surrounding),
    }
    if unique is None:
        return checks | {"noise": compare.white_noise(spectra, sound)}
    return checks | {
        "noise": compare.noise(spectra, unique, surrounding),
        "dropout": compare.silence(spectra.windows, near),
    }


def _unpredicted(spectra: Spectra, alike: Array, sound: Array) -> Array | None:
    if sound.sum() < GRID_CHANNELS or spectra.counts.min() < FEWEST_COEFFICIENTS:
        return None
    unique = compare.unpredicted(spectra, alike, sound)
    shares = unique.sum(axis=0) / spectra.covariance.diagonal().clip(compare.TINY)
    return unique if np.median(shares[sound]) <= compare.RELATED else None


def _passed(checks: dict[str, Array]) -> Array:
    return np.max(list(checks.values()), axis=0) < 1


def _beside_others(spectra: Spectra, sound: Array, layout: Layout | None) -> tuple[dict[str, Array], list[str]]:
    notes, alike = [], correlations(spectra.covariance)
    widespread = {"mains": compare.widespread_hum(spectra, sound)}
    unique = _unpredicted(spectra, alike, sound)
    if unique is None:
        notes.append("The check of each channel against the others was skipped: they are too few or too unlike.")
    closeness, on_grid = alike, False
    if layout is None:
        notes.append(
            "No layout: the wiring check and the comparison of amplitude with adjacent electrodes were skipped."
        )
    elif matches_wiring(alike, layout, sound):
        closeness, on_grid = -distances(layout), unique is not None
    else:
        notes.append(MISWIRED)
    if on_grid:
        widespread["weak"] = compare.stepped_gain(spectra.covariance.diagonal(), alike, -closeness, sound)

    trusted = sound & _passed(widespread)
    trusted = trusted if trusted.sum() >= 2 else sound
    found = _compare(spectra, trusted, closeness, on_grid, unique)
    for _ in range(ROUNDS):
        rest = trusted & _passed(found)
        if (rest == trusted).all() or rest.sum() < max(2, len(rest) / 2):
            break
        trusted, found = rest, _compare(spectra, rest, closeness, on_grid, unique)
    found |= {reason: np.maximum(found[reason], score) for reason, score in widespread.items()}

    humming = sound & (spectra.line > compare.STRONG_HUM * spectra.beside_line) & (found["mains"] < 1)
    if humming.sum() > max(1, MANY * sound.sum()):
        notes.append(f"{humming.sum()} channels share mains hum: too many to flag as bad. `repair` takes it out.")
    return found, notes


def judge(data: Array, rate: float, layout: Layout | None, envelope: bool, known: dict[str, Array]) -> BadChannels:
    """Add the checks that set channels side by side to those already ``known``."""
    lowest, highest = np.fmin.reduce(data, axis=0), np.fmax.reduce(data, axis=0)
    checks = dict.fromkeys(REASONS, np.zeros(data.shape[1])) | {"flat": 2.0 * (lowest == highest)} | known
    sound = _passed(checks) & (highest > lowest)
    if not sound.any():
        return flag(checks)
    if envelope:
        return flag(checks, (ONLY_WAVEFORM + "the signal looks like an envelope.",))
    if rate < RAW_RATE or len(data) < SHORTEST * rate:
        return flag(checks, (ONLY_WAVEFORM + f"the rest need {SHORTEST} s at {RAW_RATE} Hz or more.",))

    spectra = gather(data, rate, float(np.median((highest - lowest)[sound])))
    checks["bridged"] = compare.bridging(spectra.covariance, sound)
    sound &= checks["bridged"] < 1
    if not sound.any():
        return flag(checks)
    found, notes = _beside_others(spectra, sound, layout)
    checks |= {reason: np.maximum(checks[reason], score) for reason, score in found.items()}
    faulty = np.count_nonzero(~_passed(checks))
    if faulty > max(GRID_CHANNELS, MANY * len(sound)):
        notes.append(f"{faulty} of {len(sound)} channels are faulty: too many to judge the others reliably.")
    return flag(checks, tuple(notes))


def detect(data: Array, rate: float, layout: Layout | None) -> BadChannels:
    """Limits are fixed ratios, so the recording's unit does not matter. docs/channels.md lists them."""
    data = data[unpadded_rows(data)]
    envelope = looks_like_envelope(data, rate)
    lost = lost_rows(data, envelope)
    if lost.any():
        data = np.where(lost[:, None], np.nan, data)
    return judge(data, rate, layout, envelope, waveform.scores(data, rate, envelope))
