"""Features, live classification and channel repair."""

import time
from functools import partial

import numpy as np
import pywt
from tensorly.decomposition import partial_tucker

import emgtensor as et
from benchmarks.timing import Rows, timed
from emgtensor.core.arrays import Array
from emgtensor.core.signals import band_pass
from emgtensor.core.simulation import simulate
from emgtensor.gestures.morlet import frequencies


def grid_signal(seconds: float, rate: float, layout: et.Layout) -> Array:
    """Band-limited sources that spread smoothly over a grid, with sensor noise."""
    random = np.random.default_rng(0)
    positions = layout.positions
    sources = random.uniform(0, positions.max(axis=0), (30, 2))
    mixing = np.exp(-((sources[:, None] - positions) ** 2).sum(axis=2) / 8)
    data = band_pass(random.standard_normal((round(seconds * rate), 30)), rate, 30, 250, order=2) @ mixing
    return data + random.normal(0, 0.02, data.shape)


def _peer_features(windows: Array, rate: float) -> Array:
    """Morlet wavelet maps by PyWavelets, averaged to 75 times, and their Tucker cores by tensorly."""
    scales = 6 * rate / (2 * np.pi * frequencies(rate))
    maps = np.abs(pywt.cwt(windows, scales, f"cmor2.0-{6 / (2 * np.pi)}", method="fft")[0])
    maps = np.moveaxis(maps.reshape(*maps.shape[:3], 75, -1).mean(axis=4), 0, 2)
    return partial_tucker(maps, [2, 14, 13], [1, 2, 3], tol=1e-6)[0][0]


def features() -> Rows:
    """``TuckerFeatures`` beside the same features from PyWavelets and tensorly."""
    windows = grid_signal(180, 1500, et.Layout(np.array([[0, 1]]))).reshape(900, 300, 2).swapaxes(1, 2).copy()
    seconds, _ = timed(partial(et.gestures.TuckerFeatures(1500).fit_transform, windows), 2)
    peer_seconds, _ = timed(partial(_peer_features, windows, 1500))
    yield (
        "Wavelet maps and Tucker features, 900 windows",
        f"{peer_seconds / seconds:.0f} times faster",
        f"{seconds:.2f} s against {peer_seconds:.1f} s",
    )


def latency() -> Rows:
    """The time to classify one window."""
    windows = grid_signal(88, 1000, et.Layout(np.arange(10)[None])).reshape(440, 200, 10).swapaxes(1, 2)
    model = et.gestures.make_classifier(1000).fit(windows, np.arange(440) % 11)
    seconds = [timed(partial(model.predict, window[None]))[0] for window in windows]
    median, worst = 1000 * np.percentile(seconds, [50, 99])
    yield "`make_classifier`, one 200 ms window of 10 channels", f"{median:.1f} ms", f"99th percentile {worst:.1f} ms"


def adapting() -> Rows:
    """The time to adapt a classifier to an armband that has turned by two electrodes."""
    session = simulate("1")
    windows = np.concatenate([trial.data.reshape(-1, 200, 10).swapaxes(1, 2) for trial in session.trials])
    labels = np.repeat([trial.movement for trial in session.trials], len(windows) // len(session.trials))
    model = et.gestures.make_classifier(1000).fit(windows[:1100], labels[:1100])
    seconds, adapted = timed(partial(et.gestures.adapt, model, np.roll(windows[1100:1400], 2, axis=1)), 2)
    prediction_seconds = np.median([timed(partial(adapted.predict, window[None]))[0] for window in windows[-200:]])
    turn = adapted.adaptation_.turn
    detail = f"it found a turn of {turn:.2g}; a prediction then takes {1000 * prediction_seconds:.1f} ms"
    yield "`adapt`, one minute of 10 channels", f"{seconds:.1f} s", detail


def repair() -> Rows:
    """The time to find and rebuild three noisy channels of a grid."""
    layout = et.read_layout("GR08MM1305")
    seconds = 30
    data = grid_signal(seconds, 2048, layout)
    data[:, [5, 30, 47]] += np.random.default_rng(1).normal(0, data.std(), (len(data), 3))
    detect, detection = timed(partial(et.find_bad_channels, data, 2048, layout), 2)
    rebuild, _ = timed(partial(et.rebuild_channels, data, layout, detection.bad), 2)
    detail = f"{seconds} s: {detect:.2f} s to flag {len(detection.bad)} channels, {rebuild:.2f} s to rebuild"
    yield "Detect and rebuild, 64 channels, 2048 Hz", f"{seconds / (detect + rebuild):.0f} times real time", detail


def long_repair() -> Rows:
    """The time to repair a long recording with a noisy channel, a flat one and scattered gaps."""
    layout = et.read_layout("GR08MM1305")
    seconds = 600
    data = grid_signal(seconds, 2000, layout)
    random = np.random.default_rng(1)
    data[:, 5] += random.normal(0, data.std(), len(data))
    data[:, 30] = 0
    data[random.random(data.shape, np.float32) < 0.01] = np.nan
    recording = et.Recording(data, 2000, list(map(str, range(64))), [""] * 64)
    start = time.perf_counter()
    processor_seconds, repaired = timed(partial(et.repair, recording, layout))
    elapsed = time.perf_counter() - start
    times = f"{elapsed:.0f} s on the clock and {processor_seconds:.0f} s of processor time"
    detail = f"{times}; {len(repaired.bad)} channels rebuilt"
    yield (
        "`repair`, 10 minutes of 64 channels at 2 kHz, 1 % missing",
        f"{seconds / elapsed:.0f} times real time",
        detail,
    )


BENCHMARKS = features, latency, adapting, repair, long_repair
