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
from emgtensor.study.channels.local_repair import CASES
from emgtensor.study.datasets import flexemg
from emgtensor.tools.example import _faulty_grid

pytestmark = pytest.mark.filterwarnings("ignore:.*(skipped|checked)")
RATE, LAYOUT = 1000, et.read_layout("GR08MM1305")
GRID, BAND = field(LAYOUT), simulate("1").of("power grip")[0].data
TARGETS = {"dropout": 0.12, "burst": 0.12, "jolt": 0.12, "clipping": 0.07, "mains": 0.1}
KINDS = {"jolt": "motion artefact"}


def repair(data, layout=None, rate=RATE, **options):
    names = [f"EMG {k + 1}" for k in range(data.shape[1])]
    done = et.repair(et.Recording(data, rate, names, [""] * len(names)), layout, **options)
    same = done.recording.data == data
    assert same[done.states == et.State.RECORDED].all()
    assert np.array_equal(done.states == et.State.MISSING, np.isnan(done.recording.data))
    return done


def spoilt(data, fault, channels, seed=0):
    spoil, level = CASES[fault]
    data = data.copy()
    data[:, channels] = spoil(data[:, channels], RATE, level, np.random.default_rng(seed))
    return data


def error(data, truth, channel):
    return np.linalg.norm((data - truth)[:, channel]) / np.linalg.norm(truth[:, channel] - truth[:, channel].mean())


def kinds(done):
    return {(fault.channel, fault.kind, fault.treatment) for fault in done.faults}


@pytest.mark.parametrize("layout", [LAYOUT, None], ids=["layout", "none"])
@pytest.mark.parametrize("fault", CASES)
def test_a_fault_in_a_grid_is_mended_and_nothing_else_is_touched(fault, layout):
    faulty = spoilt(GRID, fault, [30])
    done = repair(faulty, layout)
    assert {(each.channel, each.kind) for each in done.faults} == {(30, KINDS.get(fault, fault))} and not done.bad
    assert error(done.recording.data, GRID, 30) < TARGETS[fault]
    assert np.mean(done.states[faulty == GRID] != 0) < 0.1 / 64


def test_the_targets_hold_on_real_arrays(mirror):
    session = flexemg.load(sorted(mirror.glob("flexemg/data/*/*.mat"))[:1])
    for fault, target in TARGETS.items():
        errors, expected = [], []
        for seed, (trial, channel) in enumerate(zip(session.trials, [9, 26, 41, 50], strict=True)):
            done = repair(spoilt(trial.data, fault, [channel], seed), et.Layout(session.grid))
            errors.append(error(done.recording.data, trial.data, channel))
            own = [each for each in done.faults if each.channel == channel]
            expected.append(np.sqrt(sum(each.expected_error**2 * (each.end - each.start) for each in own) / 3000))
        assert np.mean(errors) < target and 0.5 < np.mean(expected) / np.mean(errors) < 2, fault


@pytest.mark.parametrize("channels", [10, 1], ids=["armband", "single muscle"])
@pytest.mark.parametrize("fault", ["jolt", "clipping", "mains", "white burst"])
def test_few_channels_are_mended_too(fault, channels):
    truth = BAND[:, :channels]
    faulty = truth.copy() if fault == "white burst" else spoilt(truth, fault, [0])
    if fault == "white burst":
        faulty[1000:1400, 0] += np.random.default_rng(0).normal(0, 5 * truth[:, 0].std(), 400)
    assert error(repair(faulty).recording.data, truth, 0) < (0.85 if fault == "clipping" else 0.25) * error(
        faulty, truth, 0
    )


def test_a_muscle_that_fires_alone_is_no_burst():
    separate = np.column_stack([simulate(str(k)).of("open hand")[0].data[:, 0] for k in range(4)])
    separate[1500:1900, 2] *= 8
    assert not repair(separate).faults and not repair(separate[:, 2:3]).faults


def test_a_dropout_that_nothing_predicts_is_listed_and_left():
    faulty = spoilt(BAND[:, :1], "dropout", [0])
    done = repair(faulty)
    assert kinds(done) == {(0, "dropout", "left as recorded")} and not done.states.any()


def test_twenty_brief_dropouts_cost_only_themselves():
    truth = field(LAYOUT, 18_000)
    faulty = truth.copy()
    for number in range(20):
        faulty[400 + 850 * number :][:63, 30] = 0
    done = repair(faulty, LAYOUT)
    assert np.array_equal(done.states != 0, faulty != truth) and len(done.faults) == 20
    assert error(done.recording.data, truth, 30) < 0.05 and et.find_bad_channels(faulty, RATE, LAYOUT).bad == [30]


def test_clipped_samples_go_beyond_the_rail():
    faulty = spoilt(GRID, "clipping", [30])
    after, clipped = repair(faulty).recording.data, faulty != GRID
    assert (np.abs(after[clipped]) > np.abs(faulty[clipped])).all()


def test_a_channel_that_dies_halfway_keeps_its_first_half():
    truth = field(LAYOUT, 14_000)
    faulty = truth.copy()
    faulty[5000:, 30] = faulty[4999, 30]
    done = repair(faulty, LAYOUT)
    assert not done.states[:4999].any() and error(done.recording.data[5000:], truth[5000:], 30) < 0.2


def test_noise_is_replaced_only_where_and_if_that_helps():
    faulty, random = GRID.copy(), np.random.default_rng(0)
    faulty[:, 10] += random.normal(0, 1, 3000)
    faulty[1600:, 50] += random.normal(0, 1, 1400)
    done = repair(faulty, LAYOUT)
    assert {(10, "noise", "rebuilt"), (50, "burst", "estimated")} <= kinds(done) and list(done.bad) == [10]
    assert np.flatnonzero(done.states[:1400].any(axis=0)).tolist() == [10]
    faulty = GRID.copy()
    faulty[:, 30] += np.diff(random.normal(0, 0.07, 3001))
    done = repair(faulty, LAYOUT, bad=LAYOUT.neighbours(OFFSETS[8])[30])
    assert (30, "noise", "left as recorded") in kinds(done), "with its neighbours gone, rebuilding would be the worse"


def test_drifting_hum_is_followed_across_blocks_and_leaves_no_notch():
    truth, seconds = field(et.Layout(np.array([[0, 1]])), 30_000), np.arange(30_000) / RATE
    phase = 2 * np.pi * (49.8 * seconds + 0.8 * np.sin(seconds / 4))
    hum = (1 + 0.3 * np.sin(seconds / 3)) * (np.sin(phase) + 0.3 * np.sin(3 * phase + 1))
    left = repair(truth + np.outer(hum, [2, 0])).recording.data - truth
    assert not left[:, 1].any() and left[:, 0].std() < 0.13 * truth[:, 0].std()
    assert np.abs(left[:, 0]).max() < 0.6 * truth[:, 0].std(), "a seam would stand out"


def test_what_is_left_of_hum_is_no_second_fault_but_noise_beside_hum_is():
    recording, layout = _faulty_grid(), et.Layout(np.arange(32).reshape(8, 4))
    done = et.repair(replace(recording, layout=layout))
    assert kinds(done) == {(5, "noise", "rebuilt"), (18, "mains", "cleaned"), (27, "flat", "rebuilt")}
    recording.data[:, 18] += np.random.default_rng(0).normal(0, 50, len(recording.data))
    assert (18, "noise", "rebuilt") in kinds(et.repair(replace(recording, layout=layout)))


@pytest.mark.parametrize("count", [25, 45, 64])
def test_hum_on_many_channels(count):
    humming = sorted(np.random.default_rng(0).permutation(64)[:count].tolist())
    faulty = spoilt(GRID, "mains", humming)
    done = repair(faulty, LAYOUT)
    assert kinds(done) == {(channel, "mains", "cleaned") for channel in humming} and not done.notes
    with pytest.warns(UserWarning, match="too many"):
        assert et.find_bad_channels(faulty, RATE, LAYOUT).bad == (humming if count < 64 else [])


@pytest.mark.parametrize("weak", [range(32), range(0, 64, 2)], ids=["one side", "every other"])
def test_half_a_grid_weak(weak):
    with pytest.warns(UserWarning, match="too many"):
        found = et.find_bad_channels(GRID / np.where(np.isin(range(64), weak), 10, 1), RATE, LAYOUT)
    assert found.reasons == dict.fromkeys(weak, "weak")


@pytest.mark.parametrize("held", [False, True], ids=["zeros", "held"])
def test_lost_packets_are_gaps(held):
    faulty, lost = BAND.round() + 2048, np.zeros(len(BAND), bool)
    for start, length in (500, 1), (900, 2), (1500, 1), (2500, 200):
        faulty[start : start + length], lost[start : start + length] = faulty[start - 1] * held, True
    done = repair(faulty)
    assert np.array_equal(done.states != 0, np.repeat(lost[:, None], 10, axis=1))
    assert [fault.treatment for fault in done.faults] == ["filled"] * 3 + ["left missing"]
    assert not et.find_bad_channels(faulty, RATE).bad


def test_the_repeated_rows_of_a_real_recording(mirror):
    raw = loadmat(next(mirror.glob("flexemg/data/**/*002-Session1Train*/*.mat")))["raw"][:, :64].astype(float)
    lost = [fault for fault in repair(raw).faults if fault.kind == "lost packets"]
    assert sum(fault.end - fault.start for fault in lost) == 39


def test_drift_is_no_artefact_and_does_not_make_a_long_gap_recoverable():
    wander = ndimage.gaussian_filter1d(np.random.default_rng(0).standard_normal(BAND.shape), 300, axis=0)
    drifting = BAND + 5 * BAND.std() * wander / wander.std()
    assert not repair(drifting).states.any()
    drifting[2000:2100] = np.nan
    assert np.isnan(repair(drifting).recording.data[2000:2100]).all()


def test_a_coarse_converter_at_rest_loses_no_packets():
    effort = np.repeat([0.4, 20, 0.4, 1, 30], 2000)[:, None]
    assert not repair((effort * np.random.default_rng(0).standard_normal((10_000, 8))).round(), rate=200).faults


def test_padding_is_named_and_left_out_of_the_checks():
    padded = np.pad(BAND.round() + 2048, ((300, 40), (0, 0)))
    done = repair(padded)
    assert [fault[:4] for fault in done.faults] == [(None, 0, 300, "padding"), (None, 4300, 4340, "padding")]
    assert not done.states.any() and not et.find_bad_channels(padded, RATE).bad


@pytest.mark.parametrize("baseline", [0, 0.05], ids=["on the floor", "below zero"])
def test_envelopes_at_rest_have_no_dropouts(baseline):
    smooth = ndimage.gaussian_filter1d(np.random.default_rng(0).standard_normal((6000, 6)), 15, axis=0)
    envelopes = (4 * smooth).clip(0.0024).round(4) - baseline
    assert not repair(envelopes, rate=100).faults and not et.find_bad_channels(envelopes, 100).bad
    peak = envelopes[:, 2].argmax()
    envelopes[peak - 8 : peak + 8, 2] = 0
    assert et.find_bad_channels(envelopes, 100).reasons == {2: "dropout"}


def test_a_band_that_touches_its_rails_stays_good():
    effort = np.repeat([3, 60, 3, 55], 1000)[:, None]
    counts = (effort * np.random.default_rng(0).standard_normal((4000, 8))).round().clip(-128, 127)
    done = repair(counts, rate=200)
    assert not done.bad and np.array_equal(done.states != 0, (counts == 127) | (counts == -128))


def test_sound_real_recordings_are_left_alone(mirror):
    sets = {
        1000: [np.loadtxt(path, delimiter=",") for path in sorted(mirror.glob("3dc/**/*.txt"))[::9]],
        200: [np.loadtxt(path, delimiter=",")[:, :8] for path in sorted(mirror.glob("myo-wrist/**/*.txt"))[::47]],
        100: [loadmat(path)["emg"] for path in sorted(mirror.glob("ninapro-db1/*.mat"))],
    }
    for rate, recordings in sets.items():
        assert np.median([np.mean(repair(data, rate=rate).states != 0) for data in recordings]) < 0.01


def test_an_array_on_its_side():
    with pytest.raises(et.InputError, match="channels x samples"):
        repair(GRID.T)
    with pytest.warns(UserWarning, match="channels x samples"):
        et.fill_gaps(GRID[:200, :8].T, RATE)


def test_blocks_leave_no_seams():
    layout = et.Layout(np.arange(12).reshape(4, 3))
    truth = field(layout, 70_000)
    gappy = np.where(np.random.default_rng(1).random(truth.shape) < 0.01, np.nan, truth)
    done = repair(gappy, layout, bad=[4])
    whole = et.rebuild_channels(et.fill_gaps(np.where(np.arange(12) == 4, np.nan, gappy), RATE), layout, [4])
    assert np.abs(done.recording.data - whole).max() < 0.3 and np.std(done.recording.data[:, 4] - whole[:, 4]) < 0.02


def test_a_drawn_stretch_keeps_its_amplitude():
    faulty = spoilt(BAND[:, ::3], "dropout", [0])
    lost = faulty[:, 0] != BAND[:, 0]
    assert repair(faulty, fill="drawn").recording.data[lost, 0].std() == pytest.approx(BAND[lost, 0].std(), rel=0.35)


@given(st.integers(2, 900), st.integers(1, 5), st.sampled_from([50, 200, 2000]), st.floats(0, 0.6), st.integers(0, 99))
def test_any_recording_keeps_its_shape_and_its_account(samples, channels, rate, share, seed):
    random = np.random.default_rng(seed)
    data = faults.clipping(random.standard_normal((samples, channels)), rate, 3, random) * 10.0 ** random.integers(
        -6, 4
    )
    data[random.integers(samples) + 2 :][:60, 0] = 0
    data[2:][random.random(data[2:].shape) < share] = np.nan
    before = data.copy()
    done = repair(data, rate=rate)
    np.testing.assert_array_equal(data, before)
    assert (
        all(0 <= fault.start < fault.end <= samples for fault in done.faults)
        and not np.isinf(done.recording.data).any()
    )
