"""Fill realistic gaps, which arise after or before band-pass filtering, and score the result."""

import numpy as np

from emgtensor.completion.result import channel_means
from emgtensor.core.arrays import Array, Arrays
from emgtensor.study.completion.clips import band_passed
from emgtensor.study.completion.masks import unpack
from emgtensor.study.completion.scores import Method, fill_signal, gap_error
from emgtensor.study.storage import Row

RMS_WINDOW_SECONDS = 0.2


def rms_ratio(truth: Array, estimate: Array, observed: Array, rate: float) -> float:
    """The estimate's RMS over the truth's, averaged over each channel's windows of 200 ms that hold a gap.

    The arrays are time x channel. 1 means that the fill keeps the signal's amplitude.
    """
    starts = np.arange(0, len(truth), round(RMS_WINDOW_SECONDS * rate))
    estimated_energy = np.add.reduceat(estimate**2, starts)
    true_energy = np.add.reduceat(truth**2, starts)
    has_gap = np.logical_or.reduceat(~observed, starts)
    scored = has_gap & (true_energy > 0)
    return float(np.mean(np.sqrt(estimated_energy[scored] / true_energy[scored])))


def fill_clips(clips: Arrays, masks: Arrays, method: Method, seed: int, labels: Row) -> list[Row]:
    """Fill one subject's clips ``"after"`` filtering and ``"before"`` it, and give a row for each order and clip.

    Both orders are scored against the complete, filtered signal. A method's expected error is that of the signal which
    it filled, so it is given only where no filter follows.
    """
    raw = clips["tensor"]
    rate = float(clips["rate"])
    truth = band_passed(raw, rate)
    observed = unpack(masks["all"], raw.shape)
    rows = []
    for order, signal in ("after", truth), ("before", raw):
        filled = fill_signal(signal, observed, rate, method, seed, labels)
        if order == "after":
            estimate = filled.restored
            expected_errors = filled.expected_errors
        else:
            estimate = band_passed(filled.restored, rate)
            expected_errors = ()
        for clip in range(raw.shape[2]):
            true_clip = truth[..., clip]
            estimated_clip = estimate[..., clip]
            clip_observed = observed[..., clip]
            means = channel_means(np.where(clip_observed, true_clip, np.nan))
            scores = {
                "gap_error": gap_error(true_clip, estimated_clip, clip_observed, means),
                "expected_error": expected_errors[clip] if expected_errors else np.nan,
                "rms_ratio": rms_ratio(true_clip, estimated_clip, clip_observed, rate),
            }
            rows.append({**labels, "filtering": order, **scores})
    return rows
