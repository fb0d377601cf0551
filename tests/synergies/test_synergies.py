import numpy as np
import pytest
import tensorly as tl
from sklearn.decomposition import NMF

import emgtensor as et
from emgtensor.study.datasets import myo_wrist
from emgtensor.study.synergies.planted import plant
from emgtensor.synergies.dimensionality import held_out_gains
from emgtensor.synergies.envelopes import stack_repetitions
from emgtensor.synergies.nmf_benchmark import multiplicative_updates, nmf_benchmark
from emgtensor.synergies.similarity import column_correlations, unit_columns


def planted(truth="shared", seed=0, noise=0.1, overlap=0.5, **options):
    return plant(truth, noise, overlap, np.random.default_rng(seed), **options)


def by_the_recipe(tensor, count, sweeps):
    """The paper's five steps, written plainly with unfoldings."""
    random = np.random.default_rng(0)
    per_movement = tensor.shape[2] // count
    core = np.zeros((count // 2, count + 1, count + 1))
    for n in range(count):
        core[n // 2, n, n] = core[n // 2, count, count] = 1
    start = np.column_stack([np.repeat(np.eye(count), per_movement, axis=0), np.full(count * per_movement, 0.5)])
    factors = [random.random((len(tensor), count // 2)), random.random((tensor.shape[1], count + 1)), start]
    for _ in range(sweeps):
        for mode in range(3):
            design = tl.unfold(tl.tenalg.multi_mode_dot(core, factors, skip=mode), mode)
            solved = tl.unfold(tensor, mode) @ np.linalg.pinv(design, 1e-5)
            factors[mode] = solved.clip(0) if mode < 2 else solved
        factors[2] = np.array([factors[2][max(k - 1, 0) : k + 2].mean(axis=0) for k in range(count * per_movement)])
    return tl.tucker_to_tensor((core, factors)), factors[1]


@pytest.mark.parametrize("count", [2, 4])
def test_constrained_tucker_follows_the_recipe(count):
    data = planted(movements=count)
    fit = et.synergies.constrained_tucker(data.tensor, data.movements)
    model, spatial = by_the_recipe(data.tensor, count, fit.iterations)
    assert np.allclose(tl.tucker_to_tensor((fit.core, [fit.temporal, fit.spatial, fit.repetition])), model, atol=1e-6)
    assert np.allclose(unit_columns(fit.spatial), unit_columns(spatial), atol=1e-5)
    assert fit.explained_variance == pytest.approx(
        100 - 100 * np.sum((data.tensor - model) ** 2) / np.sum(data.tensor**2)
    )


def test_constrained_tucker_reports_a_shared_synergy_that_does_not_exist():
    data = planted("single")
    first = et.synergies.constrained_tucker(data.tensor, data.movements, restarts=0).spatial
    assert column_correlations(first[:, 2], first[:, :2].sum(axis=1)) > 0.99
    lengths = np.linalg.norm(et.synergies.constrained_tucker(data.tensor, data.movements).spatial, axis=0)
    assert lengths[2] > 0.1 * lengths.max()


def test_multiplicative_updates_reach_scikit_learns_error():
    matrix = np.ascontiguousarray(planted().tensor[..., 0])
    random = np.random.default_rng(0)
    reference_error = NMF(2, init="nndsvda", tol=1e-8, max_iter=5000).fit(matrix).reconstruction_err_ ** 2
    error = multiplicative_updates(matrix.T.copy(), random.random((2, 100)), random.random((2, 10)))
    assert error == pytest.approx(reference_error, rel=0.01)


def test_the_nmf_benchmark_finds_planted_synergies():
    data = planted(overlap=0)
    benchmark = nmf_benchmark(data.tensor[..., :4], data.tensor[..., 10:14])
    assert column_correlations(benchmark.spatial, np.column_stack([data.specific, data.shared])).diagonal().min() > 0.97


def test_recovery_and_false_discovery():
    recovered = []
    false_discoveries = []
    for seed in range(45):
        overlap = seed % 3 / 2
        data = planted("shared", seed, overlap=overlap)
        none = planted("single" if seed % 2 else "none", seed, overlap=overlap)
        shared = et.synergies.find_shared(data.tensor, data.movements, bootstraps=0).shared
        recovered.append(shared is not None and column_correlations(shared, data.shared) >= 0.9)
        false_discoveries.append(et.synergies.find_shared(none.tensor, none.movements, bootstraps=0).shared is not None)
    assert np.mean(recovered) >= 0.9
    assert np.mean(false_discoveries) <= 0.1


def test_three_movements_with_unequal_shuffled_repetitions_of_which_two_share():
    data = planted(overlap=0)
    unrelated = planted("none", 7)
    tensor = np.concatenate([data.tensor[..., :15], unrelated.tensor[..., :7]], axis=2)
    labels = np.repeat(["a", "b", "c"], [10, 5, 7])
    order = np.random.default_rng(0).permutation(22)
    sharing = et.synergies.find_shared(tensor[..., order], labels[order])
    (shared,) = sharing.all_shared
    assert set(shared.movements) == {"a", "b"}
    assert sharing.counts == {"a": 2, "b": 2, "c": 2}
    assert column_correlations(sharing.specific["a"], data.specific[:, 0]) > 0.97
    assert sharing.specific["c"].shape == (10, 2)
    assert (shared.low - 0.02 <= data.shared).all()
    assert (data.shared <= shared.high + 0.02).all()
    assert 0 < (shared.high - shared.low).max() < 0.1


def test_two_shared_synergies_are_both_found():
    random = np.random.default_rng(3)
    weights = unit_columns(random.random((12, 4)) ** 3)
    bursts = np.kron(np.eye(3), np.hanning(40)).T
    tensor = np.stack([(bursts * random.uniform(0.7, 1.3, 3)) @ weights[:, [0, 1, 2 + k // 6]].T for k in range(12)], 2)
    sharing = et.synergies.find_shared(tensor + random.normal(0, 0.01, tensor.shape), np.arange(12) // 6, bootstraps=5)
    shared = np.column_stack([synergy.weights for synergy in sharing.all_shared])
    assert shared.shape[1] == 2
    assert column_correlations(shared, weights[:, :2]).max(axis=0).min() > 0.97


def test_no_sharing_is_said_plainly():
    data = planted("none")
    assert "The data show no shared synergy." in str(
        et.synergies.find_shared(data.tensor, data.movements, bootstraps=2)
    )


def test_raw_emg_is_refused_or_turned_into_envelopes():
    data = planted(noise=0.01, overlap=0)
    raw = np.repeat(data.tensor, 30, axis=0) * np.random.default_rng(0).standard_normal((3000, 10, 20))
    for method in et.synergies.find_shared, et.synergies.constrained_tucker:
        with pytest.raises(et.InputError, match=r"raw, signed EMG.*rate="):
            method(raw, data.movements)
    sharing = et.synergies.find_shared(raw, data.movements, rate=1000, bootstraps=0)
    assert column_correlations(sharing.shared, data.shared) > 0.95


@pytest.mark.parametrize(
    ("labels", "message"), [([0] * 19, "19 labels"), ([0] * 20, "one label"), ([0] * 19 + [1], "one repetition")]
)
def test_unusable_labels_are_refused(labels, message):
    with pytest.raises(et.InputError, match=message):
        et.synergies.find_shared(planted().tensor, labels)


def test_constrained_tucker_never_ends_far_below_the_model_that_it_contains(mirror):
    """Without restarts, some of these real pairs collapse."""
    shortfalls = {0: [], 4: []}
    for folder in sorted(mirror.glob("myo-wrist/*/*-1"))[:4]:
        session = myo_wrist.load(list(folder.glob("*.txt")))
        for pair in np.reshape(session.movements[:6], (3, 2)):
            tensor = stack_repetitions(session, [*session.of(pair[0]), *session.of(pair[1])])
            labels = np.repeat(pair, 6)
            without_shared = et.synergies.constrained_tucker(tensor, labels, shared=False).explained_variance
            for restarts in shortfalls:
                fit = et.synergies.constrained_tucker(tensor, labels, restarts=restarts)
                shortfalls[restarts].append(without_shared - fit.explained_variance)
    assert max(shortfalls[0]) > 5
    assert max(shortfalls[4]) < 2.1


def test_the_three_answers():
    assert et.synergies.find_shared(*planted()[:2], bootstraps=0).answer == "shared"
    tensor, labels = planted("none")[:2]
    assert et.synergies.find_shared(tensor, labels, bootstraps=0).answer == "none"
    two_repetitions = et.synergies.find_shared(tensor[..., 8:12], labels[8:12], bootstraps=0)
    assert (two_repetitions.answer, two_repetitions.shared) == ("inconclusive", None)
    assert "repetitions" in two_repetitions.advice
    assert two_repetitions.advice in str(two_repetitions)


def test_held_out_gains_are_those_of_predicting_each_channel_plainly():
    data = np.moveaxis(planted().tensor[:, :5, :3], 2, 0)
    errors = np.zeros((4, 3))
    for count, left in np.ndindex(errors.shape):
        rest = np.vstack(np.delete(data, left, axis=0))
        values, vectors = np.linalg.eigh(rest.T @ rest)
        values[: -count - 1] = values[: -count - 1].mean()
        covariance = vectors * values @ vectors.T
        for channel in range(5):
            others = np.arange(5) != channel
            weights = np.linalg.solve(covariance[others][:, others], covariance[others, channel])
            errors[count, left] += np.sum((data[left][:, channel] - data[left][:, others] @ weights) ** 2)
    np.testing.assert_allclose(
        held_out_gains(data.swapaxes(1, 2) @ data), -np.diff(np.log(errors).mean(axis=1)), atol=1e-8
    )


def test_a_spike_changes_no_count():
    tensor, labels = planted("single")[:2]
    tensor[50, 3, 4] += 30 * tensor.max()
    assert et.synergies.find_shared(tensor, labels, bootstraps=0).counts == {0: 1, 1: 1}
