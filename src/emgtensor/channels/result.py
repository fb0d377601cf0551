"""What a detector returns."""

from dataclasses import dataclass

import numpy as np

from emgtensor.core.arrays import Array

HIGHEST_SCORE = 1000  # Keeps the score of a channel without any signal finite.


@dataclass(frozen=True)
class BadChannels:
    """The outcome of a search for bad channels.

    Attributes:
        bad: Indexes of the flagged channels, from 0, rising.
        reasons: Why each was flagged, by index. The default detector gives ``"flat"``, ``"dropout"``, ``"clipping"``,
            ``"bridged"``, ``"weak"``, ``"mains"``, ``"motion artefact"`` or ``"noise"``.
        scores: One finite number for each channel: its worst measure over that measure's threshold. 1 or more is
            flagged.
        notes: Checks that could not run on this recording, and why.

    Examples:
        >>> import numpy as np
        >>> from scipy.ndimage import gaussian_filter
        >>> import emgtensor as et
        >>> random = np.random.default_rng(0)
        >>> data = gaussian_filter(random.normal(size=(2000, 8, 4)), 1.5, mode="wrap").reshape(2000, 32)
        >>> data += random.normal(0, 0.002, data.shape)
        >>> data[:, 20] = 0
        >>> result = et.find_bad_channels(data, 1000, et.Layout(np.arange(32).reshape(8, 4)))
        >>> print(result.bad, result.reasons, np.flatnonzero(result.scores >= 1))
        [20] {20: 'flat'} [20]
    """

    bad: list[int]
    reasons: dict[int, str]
    scores: Array
    notes: tuple[str, ...] = ()


def flag_channels(checks: dict[str, Array], notes: tuple[str, ...] = ()) -> BadChannels:
    """Combine checks, each a score for every channel with a threshold of 1. The first that fails names the reason."""
    names = list(checks)
    scores = np.nan_to_num(np.array(list(checks.values())), nan=0.0).clip(0, HIGHEST_SCORE)
    worst_scores = scores.max(axis=0)
    bad = np.flatnonzero(worst_scores >= 1).tolist()
    first_failure = np.argmax(scores >= 1, axis=0)
    reasons = {channel: names[first_failure[channel]] for channel in bad}
    return BadChannels(bad, reasons, worst_scores, notes)
