import numpy as np
import pytest
from scipy import signal
from scipy.interpolate import RBFInterpolator
from sklearn.metrics import normalized_mutual_info_score
from support import field

import emgtensor as et
from emgtensor.channels import nmi_detector, prd_detector, rms_detector
from emgtensor.channels.neighbours import OFFSETS
from emgtensor.channels.registry import DETECTORS
from emgtensor.core.layout import grid_by_code
from emgtensor.core.simulation import simulate
from emgtensor.study.channels.faults import FAULTS
from emgtensor.study.datasets import flexemg

RATE, LAYOUT = 1000, grid_by_code("GR08MM1305")


CLEAN = field(LAYOUT)


def faulty(fault, level, channels, data=CLEAN):
    data = data.copy()
    data[:, channels] = FAULTS[fault][0](data[:, channels], RATE, level, np.random.default_rng(1))
    return data


def test_a_sound_grid_gets_no_flags():
    found = et.find_bad_channels(CLEAN, RATE, LAYOUT)
    assert (found.bad, found.notes, found.scores.shape) == ([], (), (64,))


@pytest.mark.parametrize("channel", [0, 30, 63], ids=["beside the missing corner", "interior", "corner"])
@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_is_found_and_named(fault, channel):
    channels = sorted([channel, abs(channel - 1)]) if fault == "bridged" else [channel]
    found = et.find_bad_channels(faulty(fault, FAULTS[fault][2][0], channels), RATE, LAYOUT)
    assert found.reasons == dict.fromkeys(channels, FAULTS[fault][1])
    assert found.bad == channels == np.flatnonzero(found.scores >= 1).tolist()


@pytest.mark.parametrize("method", DETECTORS)
def test_volts_and_microvolts_give_the_same_flags(method):
    data = faulty("noise", -15, [30])
    volts, microvolts = (et.find_bad_channels(data * unit, RATE, LAYOUT, method) for unit in (1e-6, 1))
    assert 30 in volts.bad and volts.reasons == microvolts.reasons


def test_a_channel_a_thousand_times_weaker_and_200_ms_of_zeros():
    data = faulty("dropout", 200, [9], faulty("weak", 1000, [40]))
    found = et.find_bad_channels(data, RATE, LAYOUT)
    assert found.reasons == {9: "dropout", 40: "weak"} and np.isfinite(found.scores).all()


def test_gaps_and_a_shared_pause_are_not_faults():
    data = faulty("noise", 0, [5])
    data[np.random.default_rng(0).random(data.shape) < 0.05] = np.nan
    data[:200], data[1000:1100], data[2000:2300, 20], data[:, 7] = 0, np.nan, np.nan, np.nan
    assert et.find_bad_channels(data, RATE, LAYOUT).reasons == {5: "noise", 7: "dropout"}


def test_without_a_layout_the_other_checks_run_and_a_message_says_so():
    with pytest.warns(UserWarning, match="No layout.*skipped"):
        assert et.find_bad_channels(faulty("noise", 5, [3]), RATE).bad == [3]


@pytest.mark.filterwarnings("ignore:.*skipped")
@pytest.mark.parametrize(
    ("fault", "level"), [("mains", -5), ("weak", 1000), ("dropout", 200), ("noise", -15), ("clipping", 5)]
)
def test_a_few_channels(fault, level):
    data = simulate("1").of("power grip")[0].data[:, ::2]
    assert et.find_bad_channels(data, RATE).bad == []
    assert et.find_bad_channels(faulty(fault, level, [1], data), RATE).reasons == {1: FAULTS[fault][1]}


def test_a_layout_that_does_not_match_the_wiring_warns():
    with pytest.warns(RuntimeWarning, match="no more alike than distant"):
        et.find_bad_channels(CLEAN[:, np.random.default_rng(0).permutation(64)], RATE, LAYOUT)


def test_a_layout_with_a_channel_twice_is_refused_naming_both():
    with pytest.raises(et.InputError, match="channel 2 is listed more than once and channel 3 is left out"):
        et.Layout(np.array([[0, 1], [1, 3]]))


def test_built_in_layouts_match_the_published_wiring(shared):
    for code in "GR08MM1305", "flexemg":
        expected = np.loadtxt(shared / "layouts" / f"{code}.csv", delimiter=",")
        np.testing.assert_array_equal(grid_by_code(code).grid + 1, expected)


def test_the_papers_measures_against_other_implementations():
    prd = [100 * np.linalg.norm(CLEAN[:, 30] - CLEAN[:, c]) / np.linalg.norm(CLEAN[:, c]) for c in (29, 31, 19, 45)]
    assert prd_detector.lowest_prd(prd_detector.measure(CLEAN, RATE), LAYOUT)[30] == pytest.approx(min(prd))
    power = signal.welch(CLEAN, RATE, nperseg=RATE, axis=0)[1]
    shares = (
        np.column_stack([power[:13].sum(axis=0), power[[60, 120, 180, 240]].sum(axis=0)]) / power.sum(axis=0)[:, None]
    )
    np.testing.assert_allclose(rms_detector.measure(CLEAN, RATE, mains=60)[:, :2], shares)
    codes = [np.digitize(x, np.histogram_bin_edges(x, 32)[1:-1]) for x in CLEAN.T[:2]]
    expected = normalized_mutual_info_score(*codes, average_method="geometric")
    assert nmi_detector.mutual_information(nmi_detector.measure(CLEAN, RATE)[0])[0, 1] == pytest.approx(expected)


@pytest.mark.parametrize("detector", [prd_detector, rms_detector, nmi_detector])
def test_measuring_only_the_changed_channels_gives_the_same(detector):
    changed = np.array([4, 30])
    data = faulty("noise", 0, changed)
    updated, direct = detector.measure(data, RATE, changed, detector.measure(CLEAN, RATE)), detector.measure(data, RATE)
    np.testing.assert_allclose(
        detector.decide(updated, LAYOUT).scores, detector.decide(direct, LAYOUT).scores, atol=1e-9
    )


@pytest.mark.parametrize("method", ["linear", "cubic"])
@pytest.mark.parametrize("neighbours", [4, 8, 12, 24])
def test_triangulations_rebuild_a_plane(method, neighbours):
    plane = np.array([[2.0, -1], [0.5, 3]]) @ LAYOUT.positions.T + 1
    np.testing.assert_allclose(
        et.rebuild_channels(plane, LAYOUT, [30], method, neighbours=neighbours), plane, atol=1e-4
    )


def test_four_neighbour_spline_and_nearest_have_closed_forms():
    weight = -1 / (2 * 2 * (np.log(2) / 2 - 1) + 4 * (np.log(2) - 1))  # g(1) / (2 g(sqrt 2) + g(2))
    rebuilt = et.rebuild_channels(CLEAN, LAYOUT, [30], "spline", neighbours=4)
    np.testing.assert_allclose(rebuilt[:, 30], weight * CLEAN[:, [29, 31, 19, 45]].sum(axis=1))
    np.testing.assert_array_equal(et.rebuild_channels(CLEAN, LAYOUT, [30], "nearest")[:, 30], CLEAN[:, 19])


@pytest.mark.parametrize("bad", [[30], [63], [0, 1, 22, 23]])
def test_auto_beats_the_spline_knows_its_error_and_never_reads_the_bad_channels(bad):
    hidden = CLEAN.copy()
    hidden[:, bad] = np.nan
    ours, spline = (et.rebuild_channels(hidden, LAYOUT, bad, method) for method in ("auto", "spline"))
    np.testing.assert_array_equal(ours, et.rebuild_channels(CLEAN, LAYOUT, bad))
    np.testing.assert_array_equal(np.delete(ours, bad, 1), np.delete(CLEAN, bad, 1))
    error, spline_error = ((each - CLEAN)[:, bad].std(axis=0) / CLEAN[:, bad].std(axis=0) for each in (ours, spline))
    assert error.mean() < 1.05 * spline_error.mean()
    assert 0.5 < et.rebuild_error(hidden, LAYOUT, bad).mean() / error.mean() < 2


@pytest.mark.parametrize(("bad", "message"), [([64], "0 to 63"), (range(64), "nothing to rebuild"), ([1.5], "indexes")])
def test_bad_lists_are_refused(bad, message):
    with pytest.raises(et.InputError, match=message):
        et.rebuild_channels(CLEAN, LAYOUT, bad)


def test_untouched_real_arrays_get_few_flags(mirror):
    sessions = [flexemg.load([path]) for path in sorted(mirror.glob("flexemg/data/*/*.mat"))]
    flags = [len(et.find_bad_channels(t.data, s.rate, et.Layout(s.grid)).bad) for s in sessions for t in s.trials]
    assert len(flags) == 24 and np.median(flags) <= 2


def test_the_rms_limits_are_one_pair_for_the_array():
    """Along the rows RMS rises by 1 from 20, so every local set has a deviation of 1 and the mean is 24.5."""
    layout = et.Layout(np.arange(50).reshape(10, 5))
    measured = np.column_stack([np.full((50, 2), 0.01), 20.0 + layout.positions[:, 0]])
    flagged = rms_detector.decide(measured, layout).bad
    assert sorted({20 + channel // 5 for channel in flagged}) == [21, 28]


def test_the_rms_detector_finds_four_adjacent_noisy_channels():
    clump = LAYOUT.grid[5:7, 1:3].ravel()
    assert et.find_bad_channels(faulty("noise", -20, clump), RATE, LAYOUT, "rms").bad == sorted(clump)


def test_the_spline_with_an_affine_term_is_scipys_thin_plate():
    sources = LAYOUT.neighbours(OFFSETS[24])[0]
    sources = sources[sources >= 0]
    theirs = RBFInterpolator(LAYOUT.positions[sources], CLEAN[:5, sources].T)(LAYOUT.positions[[0]])[0]
    np.testing.assert_allclose(et.rebuild_channels(CLEAN[:5], LAYOUT, [0], "thin_plate")[:, 0], theirs, atol=1e-9)
