"""Treating the channels that are faulty throughout."""

import numpy as np
from scipy import fft

from emgtensor.channels import fault_detector, kriging
from emgtensor.channels.levels import high_passed, most_correlated
from emgtensor.channels.spectra import PIECE_SECONDS, with_surrogates
from emgtensor.channels.stretches import Stretch, noisy_stretches
from emgtensor.completion.api import assess_gaps
from emgtensor.completion.baselines import interpolate
from emgtensor.core.arrays import Array
from emgtensor.core.parallel import Block, equal_blocks, excerpt, parallel_map
from emgtensor.tools.repair.result import LEFT, Fault, State, Work

PIECES = 16  # A fault that lasts throughout shows in this many pieces of a long recording.
TOO_SPARSE = 0.4  # With this share missing, the detector needs the gaps filled first.
DEAD = 0.9  # The share of a channel that must be gone for the rest to count for nothing.
BLOCK, MARGIN = 32_768, 2048  # Samples.
MOTION_HERTZ = 12, 18  # All below the first is taken out, and nothing above the second.
NEIGHBOURS = 8


def dead_channels(work: Work) -> dict[int, str]:
    """The channels that never change, or have next to no sound sample while others do."""
    missing = np.zeros(work.data.shape[1])
    for part in equal_blocks(len(work.data), BLOCK):
        missing += np.count_nonzero(np.isnan(work.data[part.core]) | work.untrusted[part.core], axis=0)
    gone = missing / len(work.data)
    flat = np.fmin.reduce(work.data, axis=0) == np.fmax.reduce(work.data, axis=0)
    sparse = 1 - gone <= (1 - DEAD) * (1 - np.min(gone))
    return {int(c): "flat" if flat[c] else "dropout" for c in np.flatnonzero(flat | sparse)}


def _sample(work: Work) -> Array:
    length = round(PIECE_SECONDS * work.rate)
    return np.where(excerpt(work.untrusted, length, PIECES), np.nan, excerpt(work.data, length, PIECES))


def judge(work: Work, known: dict[int, str]) -> dict[int, str]:
    """The reason of each channel that is faulty although its stretches, clipping and hum have been treated."""
    sample = _sample(work)
    sample[:, list(known)] = np.nan
    empty = np.isnan(sample).all(axis=0)
    if empty.all():
        return known
    if np.isnan(sample[:, ~empty]).mean() > TOO_SPARSE:
        sample[:, ~empty] = assess_gaps(sample[:, ~empty], work.rate, "drawn").data
    found = fault_detector.judge(sample, work.rate, work.layout, work.envelope, {})
    work.notes += [note for note in found.notes if note not in work.notes]
    # A brief silence is a stretch, and was treated as one; so was any hum worth taking out.
    lasting = {c: reason for c, reason in found.reasons.items() if reason not in ("flat", "dropout", "mains")}
    return dict(sorted((lasting | known).items()))


def noise_sizes(work: Work, alike: Array, channels: list[int]) -> Array:
    """Each channel's noise, as a share of its true RMS: what all the others cannot predict, beyond the usual."""
    fast = high_passed(with_surrogates(_sample(work)), work.rate)
    fast /= np.linalg.norm(fast, axis=0) + 1e-300
    unique = (1 / np.linalg.inv(fast.T @ fast + 1e-6 * np.eye(fast.shape[1])).diagonal()).clip(max=1 - 1e-6)
    usual = np.array([np.median(unique[most_correlated(alike, channel, NEIGHBOURS)]) for channel in channels])
    return np.sqrt((unique[channels] - usual).clip(0) / (1 - unique[channels]))


class Rebuilder:
    """Kriging from all channels but the ``unusable`` ones, a block at a time."""

    def __init__(self, work: Work, unusable: list[int]) -> None:
        assert work.layout is not None
        self.work, self.layout, self.unusable = work, work.layout, unusable
        self.sample = _sample(work)
        self.weights = kriging.learn(self.sample, self.layout, unusable)
        self.errors = dict(zip(unusable, self.weights.errors.tolist(), strict=True))
        self.parts = equal_blocks(len(work.data), BLOCK, MARGIN)

    def _block(self, part: Block, channels: list[int]) -> Array:
        values = self.work.trusted(part.rows, np.arange(self.work.data.shape[1]))
        rebuilt = kriging.rebuild(values, self.layout, self.unusable, self.weights)
        return rebuilt[part.inner, [self.unusable.index(channel) for channel in channels]]

    def _placed(self, recorded: Array, rebuilt: Array, channel: int) -> list[Stretch]:
        return noisy_stretches(recorded, rebuilt, self.work.rate, channel)

    def noisy_stretches(self, channels: list[int]) -> list[Stretch]:
        """Of those channels that are noisy for only part of the time. A sample shows which those are."""
        rebuilt = dict(
            zip(self.unusable, kriging.rebuild(self.sample, self.layout, self.unusable, self.weights).T, strict=True)
        )
        channels = [channel for channel in channels if self._placed(self.sample[:, channel], rebuilt[channel], channel)]
        if not channels:
            return []
        whole = np.vstack(list(parallel_map(lambda part: self._block(part, channels), self.parts, "Placing noise")))
        return [
            stretch
            for channel, own in zip(channels, whole.T, strict=True)
            for stretch in self._placed(self.work.data[:, channel], own, channel)
        ]

    def replace(self, channels: list[int]) -> None:
        work, sources = self.work, np.setdiff1d(np.arange(len(self.layout)), self.unusable)
        for part, rebuilt in zip(
            self.parts, parallel_map(lambda part: self._block(part, channels), self.parts, "Rebuilding"), strict=True
        ):
            invented = np.isin(work.states[part.core, sources], [State.MISSING, State.PLACEHOLDER]).all(axis=1)
            states = np.where(invented, State.PLACEHOLDER, State.REBUILT)[:, None]
            work.data[part.core, channels] = rebuilt
            work.states[part.core, channels] = np.where(np.isnan(rebuilt), State.MISSING, states)


def remove_motion(work: Work, channel: int) -> Fault:
    """Take out all that is slower than EMG, but the channel's offset."""
    values = work.trusted(slice(None), [channel])
    seen, bridged = ~np.isnan(values[:, 0]), interpolate(values, hold_ends=True)[:, 0]
    spectrum = fft.dct(bridged - bridged.mean(), norm="ortho")
    hertz = np.arange(len(spectrum)) * work.rate / (2 * len(spectrum))
    slow = np.interp(hertz, MOTION_HERTZ, [1, 0])
    work.data[seen, channel] -= fft.idct(spectrum * slow, norm="ortho")[seen]
    work.states[seen & (work.states[:, channel] == State.RECORDED), channel] = State.CLEANED
    # The EMG that goes with it is at most as dense as that just above.
    above = np.mean(spectrum[(hertz >= MOTION_HERTZ[1]) & (hertz < 2 * MOTION_HERTZ[1])] ** 2)
    error = np.sqrt(above * np.sum(slow**2) / 2 / np.sum((spectrum * (1 - slow)) ** 2))
    return Fault(channel, 0, len(values), "motion artefact", "cleaned", float(error))


def left(work: Work, channel: int, reason: str, error: float | None = None) -> Fault:
    return Fault(channel, 0, len(work.data), reason, LEFT, error)
