"""Our detector: seven named faults, on every channel, with or without a layout."""

import numpy as np

from emgtensor.arrays import Array
from emgtensor.channels import comparisons as compare
from emgtensor.channels import waveform
from emgtensor.channels.flags import BadChannels, flag
from emgtensor.channels.neighbourhoods import distances
from emgtensor.channels.spectra import Spectra, gather
from emgtensor.channels.wiring import MISWIRED, correlations, matches_wiring
from emgtensor.layout import Layout

REASONS = ("flat", "dropout", "clipping", "bridged", "weak", "mains", "motion artefact", "noise")
GRID_CHANNELS, RAW_RATE, SHORTEST = 8, 200, 0.5


def _compare(spectra: Spectra, sound: Array, closeness: Array, on_grid: bool, unique: Array | None) -> dict[str, Array]:
    power = spectra.covariance.diagonal()
    surrounding = compare.nearest(closeness, sound, compare.SURROUNDING)
    near = surrounding[:, : compare.NEAR]
    line = spectra.mains.max(axis=0)
    fall = -compare.excess(compare.decibels(power), near if on_grid else surrounding)
    checks = {
        "weak": fall / (compare.WEAK_ON_GRID if on_grid else compare.WEAK_ELSEWHERE),
        "mains": compare.interference(line, power - line, surrounding),
        "motion artefact": compare.interference(spectra.slow, power, surrounding),
    }
    if unique is None:
        return checks | {"noise": compare.white_noise(spectra, sound)}
    return checks | {
        "noise": compare.noise(spectra, unique, surrounding),
        "dropout": compare.silence(spectra.windows, near),
    }


def detect(data: Array, rate: float, layout: Layout | None) -> BadChannels:
    """Limits are fixed ratios, so the recording's unit does not matter. docs/channels.md lists them."""
    lowest, highest = np.fmin.reduce(data, axis=0), np.fmax.reduce(data, axis=0)
    checks = dict.fromkeys(REASONS, np.zeros(data.shape[1]))
    checks["flat"] = 2.0 * (lowest == highest)
    checks["dropout"] = np.where(np.isnan(lowest), 2, waveform.dropouts(data, rate))
    checks["clipping"] = waveform.clipping(data, lowest, highest)
    sound = np.max(list(checks.values()), axis=0) < 1
    if not sound.any():
        return flag(checks)
    if rate < RAW_RATE or len(data) < SHORTEST * rate:
        skipped = f"Only flat, dropout and clipping were checked: the rest need {SHORTEST} s at {RAW_RATE} Hz or more."
        return flag(checks, (skipped,))

    spectra = gather(data, rate, float(np.median((highest - lowest)[sound])))
    covariance = spectra.covariance
    if (lowest[sound] >= 0).all() and np.median((spectra.slow / covariance.diagonal().clip(1e-30))[sound]) > 20:
        return flag(checks, ("Only flat, dropout and clipping were checked: the signal looks like an envelope.",))
    checks["bridged"] = compare.bridging(covariance, sound)
    sound &= checks["bridged"] < 1
    if not sound.any():
        return flag(checks)

    notes, alike, unique = [], correlations(covariance), None
    if sound.sum() >= GRID_CHANNELS and spectra.counts.min() >= 8:
        unique = compare.unpredicted(spectra, alike, sound)
        if np.median((unique.sum(axis=0) / covariance.diagonal().clip(1e-30))[sound]) > compare.RELATED:
            unique = None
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

    found = _compare(spectra, sound, closeness, on_grid, unique)
    for _ in range(3):  # The inside of a cluster stands out only once its rim no longer serves as a reference.
        rest = sound & (np.max(list(found.values()), axis=0) < 1)
        if (rest == sound).all() or rest.sum() < max(2, len(rest) / 2):
            break
        sound, found = rest, _compare(spectra, rest, closeness, on_grid, unique)
    return flag({reason: np.maximum(checks[reason], found.get(reason, 0)) for reason in REASONS}, tuple(notes))
