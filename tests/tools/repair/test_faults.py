"""Each fault is planted in a signal whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from scipy.io import loadmat
from support import field

import emgtensor as et
from emgtensor.channels.neighbours import OFFSETS
from emgtensor.core.simulation import simulate
from emgtensor.study.channels import faults
from emgtensor.study.channels.local_repair import LOCAL_FAULTS
from emgtensor.study.datasets import flexemg
from emgtensor.tools.example import _faulty_grid

pytestmark = pytest.mark.filterwarnings("ignore:.*(skipped|checked)")
RATE = 1000
LAYOUT = et.read_layout("GR08MM1305")
GRID = field(LAYOUT)
ARMBAND = simulate("1").of("power grip")[0].data
ERROR_LIMITS = {"dropout": 0.12, "burst": 0.12, "jolt": 0.12, "clipping": 0.07, "mains": 0.1}
KINDS = {"jolt": "motion artefact"}


def repair(data, layout=None, rate=RATE, **options):
    """``et.repair`` on an array, with a check that the states tell the truth about every sample."""
    names = [f"EMG {k + 1}" for k in range(data.shape[1])]
    result = et.repair(et.Recording(data, rate, names, [""] * len(names)), layout, **options)
    same = result.recording.data == data
    assert same[result.states == et.State.RECORDED].all()
    assert np.array_equal(result.states == et.State.MISSING, np.isnan(result.recording.data))
    return result


def with_fault(data, fault, channels, seed=0):
    add_fault, level = LOCAL_FAULTS[fault]
    data = data.copy()
    data[:, channels] = add_fault(data[:, channels], RATE, level, np.random.default_rng(seed))
    return data


def error(data, truth, channel):
    """As a share of the true channel's RMS about its mean."""
    return np.linalg.norm((data - truth)[:, channel]) / np.linalg.norm(truth[:, channel] - truth[:, channel].mean())


def kinds(result):
    return {(fault.channel, fault.kind, fault.treatment) for fault in result.faults}


@pytest.mark.parametrize("layout", [LAYOUT, None], ids=["layout", "none"])
@pytest.mark.parametrize("fault", LOCAL_FAULTS)
def test_a_fault_in_a_grid_is_repaired_and_nothing_else_is_touched(fault, layout):
    faulty = with_fault(GRID, fault, [30])
    result = repair(faulty, layout)
    assert {(entry.channel, entry.kind) for entry in result.faults} == {(30, KINDS.get(fault, fault))}
    assert not result.bad
    assert error(result.recording.data, GRID, 30) < ERROR_LIMITS[fault]
    assert np.mean(result.states[faulty == GRID] != 0) < 0.1 / 64


def test_the_error_limits_hold_on_real_arrays(mirror):
    session = flexemg.load(sorted(mirror.glob("flexemg/data/*/*.mat"))[:1])
    for fault, limit in ERROR_LIMITS.items():
        errors = []
        expected = []
        for seed, (trial, channel) in enumerate(zip(session.trials, [9, 26, 41, 50], strict=True)):
            result = repair(with_fault(trial.data, fault, [channel], seed), et.Layout(session.grid))
            errors.append(error(result.recording.data, trial.data, channel))
            listed = [entry for entry in result.faults if entry.channel == channel]
            error_energy = sum(entry.expected_error**2 * (entry.end - entry.start) for entry in listed)
            expected.append(np.sqrt(error_energy / 3000))
        assert np.mean(errors) < limit, fault
        assert 0.5 < np.mean(expected) / np.mean(errors) < 2, fault


@pytest.mark.parametrize("channels", [10, 1], ids=["armband", "single muscle"])
@pytest.mark.parametrize("fault", ["jolt", "clipping", "mains", "white burst"])
def test_few_channels_are_repaired_too(fault, channels):
    truth = ARMBAND[:, :channels]
    faulty = truth.copy() if fault == "white burst" else with_fault(truth, fault, [0])
    if fault == "white burst":
        faulty[1000:1400, 0] += np.random.default_rng(0).normal(0, 5 * truth[:, 0].std(), 400)
    share_left = 0.85 if fault == "clipping" else 0.25
    assert error(repair(faulty).recording.data, truth, 0) < share_left * error(faulty, truth, 0)


def test_a_muscle_that_fires_alone_is_no_burst():
    separate = np.column_stack([simulate(str(k)).of("open hand")[0].data[:, 0] for k in range(4)])
    separate[1500:1900, 2] *= 8
    assert not repair(separate).faults
    assert not repair(separate[:, 2:3]).faults


def test_a_dropout_that_nothing_predicts_is_listed_and_left():
    faulty = with_fault(ARMBAND[:, :1], "dropout", [0])
    result = repair(faulty)
    assert kinds(result) == {(0, "dropout", "left as recorded")}
    assert not result.states.any()


def test_twenty_brief_dropouts_cost_only_themselves():
    truth = field(LAYOUT, 18_000)
    faulty = truth.copy()
    for number in range(20):
        faulty[400 + 850 * number :][:63, 30] = 0
    result = repair(faulty, LAYOUT)
    assert np.array_equal(result.states != 0, faulty != truth)
    assert len(result.faults) == 20
    assert error(result.recording.data, truth, 30) < 0.05
    assert et.find_bad_channels(faulty, RATE, LAYOUT).bad == [30]


def test_clipped_samples_go_beyond_the_rail():
    faulty = with_fault(GRID, "clipping", [30])
    after = repair(faulty).recording.data
    clipped = faulty != GRID
    assert (np.abs(after[clipped]) > np.abs(faulty[clipped])).all()


def test_a_channel_that_dies_halfway_keeps_its_first_half():
    truth = field(LAYOUT, 14_000)
    faulty = truth.copy()
    faulty[5000:, 30] = faulty[4999, 30]
    result = repair(faulty, LAYOUT)
    assert not result.states[:4999].any()
    assert error(result.recording.data[5000:], truth[5000:], 30) < 0.2


def test_noise_is_replaced_only_where_and_if_that_helps():
    faulty = GRID.copy()
    random = np.random.default_rng(0)
    faulty[:, 10] += random.normal(0, 1, 3000)
    faulty[1600:, 50] += random.normal(0, 1, 1400)
    result = repair(faulty, LAYOUT)
    assert {(10, "noise", "rebuilt"), (50, "burst", "estimated")} <= kinds(result)
    assert list(result.bad) == [10]
    assert np.flatnonzero(result.states[:1400].any(axis=0)).tolist() == [10]
    faulty = GRID.copy()
    faulty[:, 30] += np.diff(random.normal(0, 0.07, 3001))
    result = repair(faulty, LAYOUT, bad=LAYOUT.neighbours(OFFSETS[8])[30])
    assert (30, "noise", "left as recorded") in kinds(result), "with its neighbours gone, rebuilding would be the worse"


def test_drifting_hum_is_followed_across_blocks_and_leaves_no_notch():
    truth = field(et.Layout(np.array([[0, 1]])), 30_000)
    seconds = np.arange(30_000) / RATE
    phase = 2 * np.pi * (49.8 * seconds + 0.8 * np.sin(seconds / 4))
    hum = (1 + 0.3 * np.sin(seconds / 3)) * (np.sin(phase) + 0.3 * np.sin(3 * phase + 1))
    residual = repair(truth + np.outer(hum, [2, 0])).recording.data - truth
    assert not residual[:, 1].any()
    assert residual[:, 0].std() < 0.13 * truth[:, 0].std()
    assert np.abs(residual[:, 0]).max() < 0.6 * truth[:, 0].std(), "a seam would stand out"


def test_what_is_left_of_hum_is_no_second_fault_but_noise_beside_hum_is():
    recording = _faulty_grid()
    layout = et.Layout(np.arange(32).reshape(8, 4))
    result = et.repair(replace(recording, layout=layout))
    assert kinds(result) == {(5, "noise", "rebuilt"), (18, "mains", "cleaned"), (27, "flat", "rebuilt")}
    recording.data[:, 18] += np.random.default_rng(0).normal(0, 50, len(recording.data))
    assert (18, "noise", "rebuilt") in kinds(et.repair(replace(recording, layout=layout)))


@pytest.mark.parametrize("count", [25, 45, 64])
def test_hum_on_many_channels(count):
    humming = sorted(np.random.default_rng(0).permutation(64)[:count].tolist())
    faulty = with_fault(GRID, "mains", humming)
    result = repair(faulty, LAYOUT)
    assert kinds(result) == {(channel, "mains", "cleaned") for channel in humming}
    assert not result.notes
    with pytest.warns(UserWarning, match="too many"):
        assert et.find_bad_channels(faulty, RATE, LAYOUT).bad == (humming if count < 64 else [])


@pytest.mark.parametrize("weak", [range(32), range(0, 64, 2)], ids=["one side", "every other"])
def test_half_a_grid_weak(weak):
    with pytest.warns(UserWarning, match="too many"):
        flagged = et.find_bad_channels(GRID / np.where(np.isin(range(64), weak), 10, 1), RATE, LAYOUT)
    assert flagged.reasons == dict.fromkeys(weak, "weak")


@pytest.mark.parametrize("held", [False, True], ids=["zeros", "held"])
def test_lost_packets_are_gaps(held):
    faulty = ARMBAND.round() + 2048
    lost = np.zeros(len(ARMBAND), bool)
    for start, length in (500, 1), (900, 2), (1500, 1), (2500, 200):
        faulty[start : start + length] = faulty[start - 1] if held else 0
        lost[start : start + length] = True
    result = repair(faulty)
    assert np.array_equal(result.states != 0, np.repeat(lost[:, None], 10, axis=1))
    assert [fault.treatment for fault in result.faults] == ["filled"] * 3 + ["left missing"]
    assert not et.find_bad_channels(faulty, RATE).bad


def test_the_repeated_rows_of_a_real_recording(mirror):
    raw = loadmat(next(mirror.glob("flexemg/data/**/*002-Session1Train*/*.mat")))["raw"][:, :64].astype(float)
    lost = [fault for fault in repair(raw).faults if fault.kind == "lost packets"]
    assert sum(fault.end - fault.start for fault in lost) == 39


def test_drift_is_no_artefact_and_does_not_make_a_long_gap_recoverable():
    wander = ndimage.gaussian_filter1d(np.random.default_rng(0).standard_normal(ARMBAND.shape), 300, axis=0)
    drifting = ARMBAND + 5 * ARMBAND.std() * wander / wander.std()
    assert not repair(drifting).states.any()
    drifting[2000:2100] = np.nan
    assert np.isnan(repair(drifting).recording.data[2000:2100]).all()


def test_a_coarse_converter_at_rest_loses_no_packets():
    effort = np.repeat([0.4, 20, 0.4, 1, 30], 2000)[:, None]
    assert not repair((effort * np.random.default_rng(0).standard_normal((10_000, 8))).round(), rate=200).faults


def test_padding_is_named_and_left_out_of_the_checks():
    padded = np.pad(ARMBAND.round() + 2048, ((300, 40), (0, 0)))
    result = repair(padded)
    assert [fault[:4] for fault in result.faults] == [(None, 0, 300, "padding"), (None, 4300, 4340, "padding")]
    assert not result.states.any()
    assert not et.find_bad_channels(padded, RATE).bad


@pytest.mark.parametrize("baseline", [0, 0.05], ids=["on the floor", "below zero"])
def test_envelopes_at_rest_have_no_dropouts(baseline):
    smooth = ndimage.gaussian_filter1d(np.random.default_rng(0).standard_normal((6000, 6)), 15, axis=0)
    envelopes = (4 * smooth).clip(0.0024).round(4) - baseline
    assert not repair(envelopes, rate=100).faults
    assert not et.find_bad_channels(envelopes, 100).bad
    peak = envelopes[:, 2].argmax()
    envelopes[peak - 8 : peak + 8, 2] = 0
    assert et.find_bad_channels(envelopes, 100).reasons == {2: "dropout"}


def test_a_band_that_touches_its_rails_stays_good():
    effort = np.repeat([3, 60, 3, 55], 1000)[:, None]
    counts = (effort * np.random.default_rng(0).standard_normal((4000, 8))).round().clip(-128, 127)
    result = repair(counts, rate=200)
    assert not result.bad
    assert np.array_equal(result.states != 0, (counts == 127) | (counts == -128))


def test_clean_real_recordings_are_left_alone(mirror):
    sets = {
        1000: [np.loadtxt(path, delimiter=",") for path in sorted(mirror.glob("3dc/**/*.txt"))[::9]],
        200: [np.loadtxt(path, delimiter=",")[:, :8] for path in sorted(mirror.glob("myo-wrist/**/*.txt"))[::47]],
        100: [loadmat(path)["emg"] for path in sorted(mirror.glob("ninapro-db1/*.mat"))],
    }
    for rate, recordings in sets.items():
        changed_shares = [np.mean(repair(data, rate=rate).states != 0) for data in recordings]
        assert np.median(changed_shares) < 0.01


def test_an_array_on_its_side():
    with pytest.raises(et.InputError, match="channels x samples"):
        repair(GRID.T)
    with pytest.warns(UserWarning, match="channels x samples"):
        et.fill_gaps(GRID[:200, :8].T, RATE)


def test_blocks_leave_no_seams():
    layout = et.Layout(np.arange(12).reshape(4, 3))
    truth = field(layout, 70_000)
    gappy = np.where(np.random.default_rng(1).random(truth.shape) < 0.01, np.nan, truth)
    result = repair(gappy, layout, bad=[4])
    without_bad = np.where(np.arange(12) == 4, np.nan, gappy)
    whole = et.rebuild_channels(et.fill_gaps(without_bad, RATE), layout, [4])
    assert np.abs(result.recording.data - whole).max() < 0.3
    assert np.std(result.recording.data[:, 4] - whole[:, 4]) < 0.02


def test_a_drawn_stretch_keeps_its_amplitude():
    faulty = with_fault(ARMBAND[:, ::3], "dropout", [0])
    lost = faulty[:, 0] != ARMBAND[:, 0]
    assert repair(faulty, fill="drawn").recording.data[lost, 0].std() == pytest.approx(ARMBAND[lost, 0].std(), rel=0.35)


@given(st.integers(2, 900), st.integers(1, 5), st.sampled_from([50, 200, 2000]), st.floats(0, 0.6), st.integers(0, 99))
def test_any_recording_keeps_its_shape_and_its_account(samples, channels, rate, share, seed):
    random = np.random.default_rng(seed)
    clipped = faults.clipping(random.standard_normal((samples, channels)), rate, 3, random)
    data = clipped * 10.0 ** random.integers(-6, 4)
    data[random.integers(samples) + 2 :][:60, 0] = 0
    data[2:][random.random(data[2:].shape) < share] = np.nan
    before = data.copy()
    result = repair(data, rate=rate)
    np.testing.assert_array_equal(data, before)
    assert all(0 <= fault.start < fault.end <= samples for fault in result.faults)
    assert not np.isinf(result.recording.data).any()
