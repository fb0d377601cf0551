"""The paper's experiment with scattered gaps, on the envelopes of the same recordings beside the raw EMG.

Samples are deleted after smoothing, as when an envelope is sent over a lossy link. Each observed sample then shares
its raw EMG with its missing neighbours, which favours interpolation in time.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from emgtensor.core.arrays import Arrays
from emgtensor.study.completion.masks import emg_masks, unpack
from emgtensor.study.completion.pooled_scores import pooled_scores
from emgtensor.study.completion.scores import QUANTISATION_STEPS, Method, run_method
from emgtensor.study.storage import Row

WINDOW = 0.1  # Seconds.
ENVELOPE_RATE = 100  # Hz, as in Ninapro's envelopes.


def envelope_tensor(tensor: Arrays) -> Arrays:
    """The moving root mean square of a subject's EMG tensor, at about 100 Hz, scaled to [0, 1] as a whole."""
    rate = float(tensor["rate"])
    raw = tensor["tensor"] * tensor["span"]
    centred = raw - raw.mean(axis=(0, 2), keepdims=True)
    power = uniform_filter1d(centred**2, max(round(WINDOW * rate), 1), axis=0)
    step = max(round(rate / ENVELOPE_RATE), 1)
    envelopes = np.sqrt(power[::step].clip(0))
    span = np.ptp(envelopes)
    # Rounding removes the last bits, in which CPUs differ and which CP-WOPT amplifies.
    scaled = np.round((envelopes - envelopes.min()) / span * QUANTISATION_STEPS) / QUANTISATION_STEPS
    return {"tensor": scaled, "span": span, "rate": rate / step}


def complete_signals(
    tensor: Arrays, method: Method, signals: list[str], subject: str, scattered: list[int], seed: int, labels: Row
) -> list[Row]:
    """A row of ``pooled_scores`` for each of ``signals``, ``"raw"`` or ``"envelope"``, and each percentage missing.

    Raw EMG has the masks of the paper's experiment.
    """
    rows = []
    for signal in signals:
        chosen = envelope_tensor(tensor) if signal == "envelope" else tensor
        truth = chosen["tensor"]
        span = chosen["span"]
        for percent in scattered:
            masks = emg_masks(chosen, subject, "scattered", percent, "all", seed)
            observed = unpack(masks["all"], truth.shape)
            incomplete = np.where(observed, truth, np.nan)
            completion, _ = run_method(method, incomplete, float(chosen["rate"]), seed, subject, signal, percent)
            scores = pooled_scores(truth * span, completion.estimate * span, observed)
            rows.append({**labels, "signal": signal, "percent": percent, **scores})
    return rows
