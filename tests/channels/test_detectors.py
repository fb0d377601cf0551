"""Finding bad channels, with faults planted in a simulated grid."""

import numpy as np
import pytest
from scipy import signal, stats
from sklearn.metrics import normalized_mutual_info_score
from support import field

import emgtensor as et
from emgtensor.channels import nmi_detector, prd_detector, rms_detector, robust_z_detector
from emgtensor.channels.registry import DETECTORS
from emgtensor.core.layout import grid_by_code
from emgtensor.core.simulation import simulate
from emgtensor.study.channels.faults import FAULTS
from emgtensor.study.datasets import flexemg

RATE = 1000
LAYOUT = grid_by_code("GR08MM1305")
CLEAN = field(LAYOUT)


def with_fault(fault, level, channels, data=CLEAN):
    """A copy of ``data`` with a fault added to ``channels``."""
    data = data.copy()
    data[:, channels] = FAULTS[fault][0](data[:, channels], RATE, level, np.random.default_rng(1))
    return data


def test_a_clean_grid_gets_no_flags():
    result = et.find_bad_channels(CLEAN, RATE, LAYOUT)
    assert result.bad == []
    assert result.notes == ()
    assert result.scores.shape == (64,)


@pytest.mark.parametrize("channel", [0, 30, 63], ids=["beside the missing corner", "interior", "corner"])
@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_is_found_and_named(fault, channel):
    channels = sorted([channel, abs(channel - 1)]) if fault == "bridged" else [channel]
    reason = FAULTS[fault][1]
    severest_level = FAULTS[fault][2][0]
    result = et.find_bad_channels(with_fault(fault, severest_level, channels), RATE, LAYOUT)
    assert result.reasons == dict.fromkeys(channels, reason)
    assert result.bad == channels
    assert np.flatnonzero(result.scores >= 1).tolist() == channels


@pytest.mark.parametrize("method", DETECTORS)
def test_volts_and_microvolts_give_the_same_flags(method):
    data = with_fault("noise", -15, [30])
    volts = et.find_bad_channels(data * 1e-6, RATE, LAYOUT, method)
    microvolts = et.find_bad_channels(data, RATE, LAYOUT, method)
    assert 30 in volts.bad
    assert volts.reasons == microvolts.reasons


def test_a_channel_a_thousand_times_weaker_and_200_ms_of_zeros():
    data = with_fault("dropout", 200, [9], with_fault("weak", 1000, [40]))
    result = et.find_bad_channels(data, RATE, LAYOUT)
    assert result.reasons == {9: "dropout", 40: "weak"}
    assert np.isfinite(result.scores).all()


def test_gaps_and_a_shared_pause_are_not_faults():
    data = with_fault("noise", 0, [5])
    data[np.random.default_rng(0).random(data.shape) < 0.05] = np.nan
    data[:200] = 0
    data[1000:1100] = np.nan
    data[2000:2300, 20] = np.nan
    data[:, 7] = np.nan
    assert et.find_bad_channels(data, RATE, LAYOUT).reasons == {5: "noise", 7: "dropout"}


def test_without_a_layout_the_other_checks_run_and_a_message_says_so():
    with pytest.warns(UserWarning, match="No layout.*skipped"):
        assert et.find_bad_channels(with_fault("noise", 5, [3]), RATE).bad == [3]


@pytest.mark.filterwarnings("ignore:.*skipped")
@pytest.mark.parametrize(
    ("fault", "level"), [("mains", -5), ("weak", 1000), ("dropout", 200), ("noise", -15), ("clipping", 5)]
)
def test_a_few_channels(fault, level):
    data = simulate("1").of("power grip")[0].data[:, ::2]
    assert et.find_bad_channels(data, RATE).bad == []
    assert et.find_bad_channels(with_fault(fault, level, [1], data), RATE).reasons == {1: FAULTS[fault][1]}


def test_a_layout_that_does_not_match_the_wiring_warns():
    with pytest.warns(RuntimeWarning, match="no more alike than distant"):
        et.find_bad_channels(CLEAN[:, np.random.default_rng(0).permutation(64)], RATE, LAYOUT)


def test_the_lowest_prd_follows_its_definition():
    prd = [100 * np.linalg.norm(CLEAN[:, 30] - CLEAN[:, c]) / np.linalg.norm(CLEAN[:, c]) for c in (29, 31, 19, 45)]
    assert prd_detector.lowest_prd(prd_detector.measure(CLEAN, RATE), LAYOUT)[30] == pytest.approx(min(prd))


def test_the_power_shares_match_scipys_welch():
    power = signal.welch(CLEAN, RATE, nperseg=RATE, axis=0)[1]
    low_power = power[:13].sum(axis=0)
    mains_power = power[[60, 120, 180, 240]].sum(axis=0)
    shares = np.column_stack([low_power, mains_power]) / power.sum(axis=0)[:, None]
    np.testing.assert_allclose(rms_detector.measure(CLEAN, RATE, mains=60)[:, :2], shares)


def test_the_nmi_matches_scikit_learn():
    codes = [np.digitize(x, np.histogram_bin_edges(x, 32)[1:-1]) for x in CLEAN.T[:2]]
    expected = normalized_mutual_info_score(*codes, average_method="geometric")
    entropies = nmi_detector.measure(CLEAN, RATE)
    assert nmi_detector.normalised_mutual_information(entropies.joint)[0, 1] == pytest.approx(expected)


@pytest.mark.parametrize("detector", [prd_detector, rms_detector, nmi_detector, robust_z_detector])
def test_measuring_only_the_changed_channels_gives_the_same(detector):
    changed = np.array([4, 30])
    data = with_fault("noise", 0, changed)
    updated = detector.measure(data, RATE, changed, detector.measure(CLEAN, RATE))
    direct = detector.measure(data, RATE)
    np.testing.assert_allclose(
        detector.decide(updated, LAYOUT).scores, detector.decide(direct, LAYOUT).scores, atol=1e-9
    )


def test_the_robust_z_score_matches_scipys_mad():
    data = with_fault("noise", -10, [30])
    rms = np.linalg.norm(data, axis=0) / np.sqrt(len(data))
    z_scores = np.abs(rms - np.median(rms)) / stats.median_abs_deviation(rms, scale="normal")
    result = robust_z_detector.decide(robust_z_detector.measure(data, RATE), LAYOUT, borders=True)
    np.testing.assert_allclose(3.5 * result.scores, z_scores, rtol=1e-4)


def test_the_robust_z_score_flags_loud_and_weak_channels_inside_the_border():
    rms = np.linspace(9, 11, 64)
    rms[[0, 30, 31]] = 100, 100, 1
    assert robust_z_detector.decide(rms, LAYOUT).bad == [30, 31]


def test_untouched_real_arrays_get_few_flags(mirror):
    sessions = [flexemg.load([path]) for path in sorted(mirror.glob("flexemg/data/*/*.mat"))]
    flags = []
    for session in sessions:
        layout = et.Layout(session.grid)
        flags += [len(et.find_bad_channels(trial.data, session.rate, layout).bad) for trial in session.trials]
    assert len(flags) == 24
    assert np.median(flags) <= 2


def test_the_rms_limits_are_one_pair_for_the_array():
    """Along the rows RMS rises by 1 from 20, so every local set has a deviation of 1 and the mean is 24.5."""
    layout = et.Layout(np.arange(50).reshape(10, 5))
    measured = np.column_stack([np.full((50, 2), 0.01), 20.0 + layout.positions[:, 0]])
    flagged = rms_detector.decide(measured, layout).bad
    assert sorted({20 + channel // 5 for channel in flagged}) == [21, 28]


def test_the_rms_detector_finds_four_adjacent_noisy_channels():
    clump = LAYOUT.grid[5:7, 1:3].ravel()
    assert et.find_bad_channels(with_fault("noise", -20, clump), RATE, LAYOUT, "rms").bad == sorted(clump)
