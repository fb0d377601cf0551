import numpy as np
import pytest
from scipy.io import savemat
from support import as_stored, field

import emgtensor as et
from emgtensor.study.channels import grids
from emgtensor.study.datasets import biopatrec, myo_wrist, ninapro, rojas_martinez
from emgtensor.study.synergies import tensors


def test_ninapro_wrist_labels_and_onsets(tmp_path):
    stimulus = np.concatenate([[0] * 30 + [number] * 510 for number in (15, 15, 16, 16)] + [[0] * 5])
    emg = np.arange(len(stimulus) - 2)[:, None] * np.ones(10)
    savemat(tmp_path / "S1_A1_E2.mat", {"emg": emg, "stimulus": stimulus[:, None]})
    session = as_stored(ninapro.load([tmp_path / "S1_A1_E2.mat"]))
    stored = tensors.envelope_tensor(session, [["ulnar deviation", "radial deviation"]], "onset")
    assert stored["tensor"].shape == (500, 10, 4)
    assert stored["tensor"][0, 0].tolist() == [1110, 1650, 30, 570]


def test_ninapro_finger_files(mirror):
    session = ninapro.load([mirror / "ninapro-db1/S1_A1_E1.mat"])
    assert len(session.movements) == 12
    assert all(len(session.of(name)) == 10 for name in session.movements)
    assert all(501 <= len(trial.data) <= 568 for trial in session.trials)


def rojas_files(folder, arrange=lambda data: data, counts=(120, 120)):
    """Write subject 2's files with ``counts`` channels on each muscle, and return their paths and the signal."""
    paths = [folder / "nchannels.txt", folder / "s2/biceps/s2_f30_bb.bin", folder / "s2/triceps/s2_e30_tb.bin"]
    paths[0].write_text(f"subject biceps triceps forearm\ns1 112 120 96\ns2 {counts[0]} {counts[1]} 102\n")
    data = field(et.Layout(np.arange(120).reshape(15, 8).T), 2048)
    for path, count in zip(paths[1:], counts, strict=True):
        path.parent.mkdir(parents=True)
        path.write_bytes(arrange(data[:, :count]).astype("<f8").tobytes())
    return paths, data


@pytest.mark.filterwarnings("error")
def test_each_rojas_martinez_array_has_its_own_grid(tmp_path):
    paths, data = rojas_files(tmp_path, counts=(107, 120))
    stored = grids.cut_arrays(as_stored(rojas_martinez.load(paths)), seconds=1, band=None, rated=None)
    biceps, triceps = grids.grids_in({name: np.asarray(value) for name, value in stored.items()})
    assert triceps.layout.grid.shape == (8, 15)
    assert biceps.layout.grid[:, 13].tolist() == [104, 105, 106, *[-1] * 5]
    np.testing.assert_allclose(biceps.data, data[:, :107], atol=1e-6)
    np.testing.assert_allclose(triceps.data, data, atol=1e-6)


@pytest.mark.filterwarnings("error")
def test_rojas_martinez_format(tmp_path):
    paths, data = rojas_files(tmp_path)
    session = rojas_martinez.load(paths)
    np.testing.assert_array_equal(session.of("triceps")[0].data, data)
    assert session.trials[0].grid.shape == (8, 15)
    assert session.trials[0].grid[1, 0] == 1
    paths[1].write_bytes(b"0" * 100)
    with pytest.raises(et.InputError, match=r"s2_f30_bb.bin: is not whole samples"):
        rojas_martinez.load(paths)


def test_rojas_martinez_warns_of_scrambled_channels(tmp_path):
    paths, _ = rojas_files(tmp_path, lambda data: data[:, np.random.default_rng(0).permutation(120)])
    with pytest.warns(RuntimeWarning, match="no more alike"):
        rojas_martinez.load(paths)


def test_biopatrec_alternates_contraction_and_rest(mirror):
    session = biopatrec.load([mirror / "biopatrec/10mov4chForearmUntargeted/1.mat"])
    assert session.rate == 2000
    assert {trial.data.shape for trial in session.trials} == {(6000, 4)}
    assert [len(session.of(name)) for name in ("power grip", "wrist flexion", "rest")] == [3, 3, 30]
    amplitudes = np.array([trial.data[1500:-1500].std() for trial in session.trials])
    contraction_over_rest = amplitudes[0::2] / amplitudes[1::2]
    assert np.median(contraction_over_rest) > 2


def test_a_myo_repetition_that_is_cut_short_is_left_out(tmp_path):
    labels = np.repeat([0, 3, 0, 3, 0, 3], [1000, 1000, 1000, 990, 1000, 300])
    np.savetxt(tmp_path / "3.txt", np.column_stack([np.arange(len(labels))] * 8 + [labels]), "%d", ",")
    trials = myo_wrist.load([tmp_path / "3.txt"]).of("radial deviation")
    assert [(trial.data[0, 0], *trial.data.shape) for trial in trials] == [(1000, 1000, 8), (3000, 990, 8)]


def test_myo_wrist_has_all_three_degrees_of_freedom(mirror):
    session = myo_wrist.load(list(mirror.glob("myo-wrist/*/10101-1/*.txt")))
    assert len(session.movements) == 7
    assert all(len(session.of(name)) == 6 for name in session.movements)
