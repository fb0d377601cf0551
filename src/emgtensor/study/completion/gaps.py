"""Filling realistic gaps, made after and before filtering."""

import numpy as np

from emgtensor.completion.result import channel_means
from emgtensor.core.arrays import Array, Arrays
from emgtensor.study.completion.clips import filtered
from emgtensor.study.completion.masks import unpack
from emgtensor.study.completion.scores import Method, fill, gap_error
from emgtensor.study.storage import Row

WINDOW = 0.2  # Seconds.


def rms_ratio(truth: Array, estimate: Array, seen: Array, rate: float) -> float:
    """The estimate's RMS over the truth's, averaged over each channel's windows that hold a gap."""
    starts = np.arange(0, len(truth), round(WINDOW * rate))
    found, true, gaps = (np.add.reduceat(each, starts) for each in (estimate**2, truth**2, 1.0 * ~seen))
    return float(np.mean(np.sqrt(found[gaps * true > 0] / true[gaps * true > 0])))


def evaluate(clips: Arrays, masks: Arrays, method: Method, seed: int, labels: Row) -> list[Row]:
    """A row for each clip and order of steps. Both orders are scored against the complete, filtered signal."""
    raw, rate, rows = clips["tensor"], float(clips["rate"]), []
    truth, seen = filtered(raw, rate), unpack(masks["all"], raw.shape)
    for order, source in ("after", truth), ("before", raw):
        result = fill(source, seen, rate, method, seed, labels)
        estimate = result.restored if order == "after" else filtered(result.restored, rate)
        for clip in range(raw.shape[2]):
            true, found, observed = truth[..., clip], estimate[..., clip], seen[..., clip]
            scores = {
                "gap_error": gap_error(true, found, observed, channel_means(np.where(observed, true, np.nan))),
                "expected_error": result.expected_errors[clip]
                if result.expected_errors and order == "after"
                else np.nan,
                "rms_ratio": rms_ratio(true, found, observed, rate),
            }
            rows.append(labels | {"filtering": order} | scores)
    return rows
