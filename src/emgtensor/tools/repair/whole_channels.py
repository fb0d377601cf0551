"""Finding and treating the channels that are faulty throughout."""

from collections.abc import Iterator

import numpy as np
from scipy import fft

from emgtensor.channels import fault_detector, kriging
from emgtensor.channels.levels import high_passed, most_correlated
from emgtensor.channels.spectra import SEGMENT_SECONDS, impute_from_other_channels
from emgtensor.channels.stretches import Stretch, noisy_stretches
from emgtensor.completion.api import assess_gaps
from emgtensor.completion.baselines import interpolate
from emgtensor.core.arrays import Array
from emgtensor.core.parallel import Block, equal_blocks, excerpt, parallel_map
from emgtensor.tools.repair.result import Fault, State, Workspace

MOST_SEGMENTS = 16  # A fault that lasts throughout shows in this many segments of a long recording.
TOO_SPARSE = 0.4  # With this share missing, the detector needs the gaps filled first.
DEAD_SHARE = 0.9  # Of a channel, that must be unusable for the rest to count for nothing.
# A brief silence is a stretch, and is treated as one before the detector runs; so is any hum worth subtracting.
TREATED_EARLIER = ("flat", "dropout", "mains")
BLOCK_SAMPLES = 32_768
MARGIN_SAMPLES = 2048  # Read on each side of a block that is rebuilt, so that no seam shows.
MOTION_STOP_HERTZ = 12  # Of a lasting motion artefact, all below this is subtracted,
MOTION_PASS_HERTZ = 18  # and nothing above this.
REFERENCE_CHANNELS = 8  # They show how much of a channel the others usually cannot predict.


def dead_channels(work: Workspace) -> dict[int, str]:
    """By index, "flat" for a channel that never changes, and "dropout" for one that has next to no usable sample.

    Usable samples are neither NaN nor marked faulty. Their share is judged against that of the fullest channel.
    """
    unusable_count = np.zeros(work.channel_count)
    for block in equal_blocks(len(work.data), BLOCK_SAMPLES):
        unusable_count += np.count_nonzero(np.isnan(work.data[block.core]) | work.untrusted[block.core], axis=0)
    usable_share = 1 - unusable_count / len(work.data)
    is_sparse = usable_share <= (1 - DEAD_SHARE) * np.max(usable_share)
    is_flat = np.fmin.reduce(work.data, axis=0) == np.fmax.reduce(work.data, axis=0)
    dead = np.flatnonzero(is_flat | is_sparse).tolist()
    return {channel: "flat" if is_flat[channel] else "dropout" for channel in dead}


def _trusted_excerpt(work: Workspace) -> Array:
    """A copy of the recording, or of evenly spread segments of a long one, with NaN at the faulty samples."""
    length = round(SEGMENT_SECONDS * work.rate)
    untrusted = excerpt(work.untrusted, length, MOST_SEGMENTS)
    return np.where(untrusted, np.nan, excerpt(work.data, length, MOST_SEGMENTS))


def find_lasting_faults(work: Workspace, known_reasons: dict[int, str]) -> dict[int, str]:
    """By index, the kind of fault of each channel that is still faulty after the treatment of brief faults and hum.

    The detector compares the channels with each other. Those of ``known_reasons`` are returned with the kind given
    there, and serve as no reference. The detector's notes are added to ``work.notes``.
    """
    data = _trusted_excerpt(work)
    data[:, list(known_reasons)] = np.nan
    has_data = ~np.isnan(data).all(axis=0)
    if not has_data.any():
        return known_reasons
    if np.isnan(data[:, has_data]).mean() > TOO_SPARSE:
        data[:, has_data] = assess_gaps(data[:, has_data], work.rate, "drawn").data
    flagged = fault_detector.compare_channels(data, work.rate, work.layout, work.is_envelope, waveform_checks={})
    work.notes += [note for note in flagged.notes if note not in work.notes]
    reasons = {channel: reason for channel, reason in flagged.reasons.items() if reason not in TREATED_EARLIER}
    return dict(sorted((reasons | known_reasons).items()))


def relative_noise(work: Workspace, correlation: Array, channels: list[int]) -> Array:
    """The RMS noise of each of ``channels``, as a share of its true RMS.

    Noise is the variance that a regression on all other channels leaves, beyond the median share that it leaves in the
    channels most correlated with this one. ``correlation`` is channels x channels.
    """
    emg = high_passed(impute_from_other_channels(_trusted_excerpt(work)), work.rate)
    emg /= np.linalg.norm(emg, axis=0) + 1e-300
    precision = np.linalg.inv(emg.T @ emg + 1e-6 * np.eye(emg.shape[1]))
    # With columns of unit norm, this is 1 - R^2 of each channel's regression on the others.
    residual_share = (1 / precision.diagonal()).clip(max=1 - 1e-6)
    references = [most_correlated(correlation, channel, REFERENCE_CHANNELS) for channel in channels]
    usual_share = np.array([np.median(residual_share[others]) for others in references])
    noise_share = (residual_share[channels] - usual_share).clip(0)
    return np.sqrt(noise_share / (1 - residual_share[channels]))  # The predictable share stands for the true signal.


class Rebuilder:
    """Kriging from all channels but the ``unusable`` ones, a block at a time.

    Attributes:
        errors: For each unusable channel, the RMS error to expect of rebuilding it, as a share of its true RMS.
    """

    def __init__(self, work: Workspace, unusable: list[int]) -> None:
        assert work.layout is not None
        self.work = work
        self.layout = work.layout
        self.unusable = unusable
        self.excerpt = _trusted_excerpt(work)
        self.weights = kriging.learn(self.excerpt, self.layout, unusable)
        self.errors = dict(zip(unusable, self.weights.errors.tolist(), strict=True))
        self.blocks = equal_blocks(len(work.data), BLOCK_SAMPLES, MARGIN_SAMPLES)

    def _rebuild_blocks(self, channels: list[int], label: str) -> Iterator[Array]:
        """The kriged estimates of ``channels``, which are among the unusable, for each block of time in turn.

        Each is samples x ``channels``, without the block's margins. ``label`` names the progress bar.
        """
        columns = [self.unusable.index(channel) for channel in channels]

        def rebuild_block(block: Block) -> Array:
            values = self.work.trusted(block.rows, np.arange(self.work.channel_count))
            return kriging.rebuild(values, self.layout, self.unusable, self.weights)[block.inner, columns]

        return parallel_map(rebuild_block, self.blocks, label)

    def find_noisy_stretches(self, channels: list[int]) -> list[Stretch]:
        """The noisy runs of samples of those ``channels`` that are noisy only part of the time.

        A channel is noisy where it departs unusually far from its kriged estimate. To save time, it is rebuilt in full
        only if the excerpt (evenly spread segments of the recording) shows such runs.
        """
        rate = self.work.rate
        rebuilt_excerpt = kriging.rebuild(self.excerpt, self.layout, self.unusable, self.weights)
        rebuilt_of = dict(zip(self.unusable, rebuilt_excerpt.T, strict=True))
        intermittent = [
            channel
            for channel in channels
            if noisy_stretches(self.excerpt[:, channel], rebuilt_of[channel], rate, channel)
        ]
        if not intermittent:
            return []
        rebuilt_channels = np.vstack(list(self._rebuild_blocks(intermittent, "Placing noise")))
        stretches = []
        for channel, rebuilt in zip(intermittent, rebuilt_channels.T, strict=True):
            stretches += noisy_stretches(self.work.data[:, channel], rebuilt, rate, channel)
        return stretches

    def replace(self, channels: list[int]) -> None:
        """Overwrite ``channels``, which are among the unusable, with their kriged estimates, and set their states.

        What is rebuilt from placeholders alone (numbers put in gaps that nothing predicts) is a placeholder too.
        """
        work = self.work
        sources = np.setdiff1d(np.arange(work.channel_count), self.unusable)
        for block, rebuilt in zip(self.blocks, self._rebuild_blocks(channels, "Rebuilding"), strict=True):
            no_source = np.isin(work.states[block.core, sources], [State.MISSING, State.PLACEHOLDER]).all(axis=1)
            states = np.where(no_source, State.PLACEHOLDER, State.REBUILT)[:, None]
            work.data[block.core, channels] = rebuilt
            work.states[block.core, channels] = np.where(np.isnan(rebuilt), State.MISSING, states)


def remove_motion(work: Workspace, channel: int) -> Fault:
    """High-pass a channel to take out all that is slower than EMG, but keep its offset. Returns the treated fault."""
    values = work.trusted(slice(None), [channel])
    observed = ~np.isnan(values[:, 0])
    without_gaps = interpolate(values, hold_ends=True)[:, 0]
    spectrum = fft.dct(without_gaps - without_gaps.mean(), norm="ortho")
    hertz = np.arange(len(spectrum)) * work.rate / (2 * len(spectrum))  # Of each term of the cosine transform.
    low_pass = np.interp(hertz, [MOTION_STOP_HERTZ, MOTION_PASS_HERTZ], [1, 0])
    work.data[observed, channel] -= fft.idct(spectrum * low_pass, norm="ortho")[observed]
    work.states[observed & (work.states[:, channel] == State.RECORDED), channel] = State.CLEANED

    # The error is the EMG that goes with the artefact, whose spectral density is at most that of the octave above.
    octave_above = (hertz >= MOTION_PASS_HERTZ) & (hertz < 2 * MOTION_PASS_HERTZ)
    emg_density = np.mean(spectrum[octave_above] ** 2)
    lost_energy = emg_density * np.sum(low_pass**2) / 2  # Half of that upper bound.
    remaining_energy = np.sum((spectrum * (1 - low_pass)) ** 2)
    error = np.sqrt(lost_energy / remaining_energy)
    return Fault(channel, 0, len(values), "motion artefact", "cleaned", float(error))
