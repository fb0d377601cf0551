"""The decompositions beside tensorly and pyttb."""

from collections.abc import Callable
from functools import partial
from statistics import geometric_mean
from typing import Any

import numpy as np
import pyttb
import tensorly as tl
from pyttb.gcp import fg, handles
from pyttb.gcp.optimizers import LBFGSB
from tensorly.decomposition import non_negative_tucker, non_negative_tucker_hals, parafac

import emgtensor as et
from benchmarks.timing import Rows, race, timed
from emgtensor.core.arrays import Array
from emgtensor.core.simulation import simulate
from emgtensor.study.completion.scores import rme
from emgtensor.study.completion.synthetic import synthetic_tensor
from emgtensor.synergies.envelopes import stack_repetitions
from emgtensor.tensor.initialisation import random_factors
from emgtensor.tensor.observed import Observed
from emgtensor.tensor.weighted_loss import WeightedLoss

SHAPE, PERCENTS, RANK, GOAL, LIMIT = (120, 100, 80), (60, 70, 80, 90, 95), 5, 0.11, 15.0


def _problem(shape: tuple[int, ...], percent: int, draw: int = 0) -> tuple[Array, Array]:
    random = np.random.default_rng([percent, draw])
    return synthetic_tensor(shape, random), random.random(shape) >= percent / 100


def _tensorly(truth: Array, seen: Array, limit: float) -> float:
    def solve(check: Callable[..., None]) -> Any:
        return parafac(truth * seen, RANK, 10_000, mask=seen * 1.0, tol=1e-12, random_state=0, callback=check)

    return race(solve, lambda model, _: rme(truth, tl.cp_to_tensor(model)) <= GOAL, limit)


def _pyttb(truth: Array, seen: Array, limit: float) -> float:
    scale = truth[seen].std()  # At unit scale its default tolerances do not stop it early.
    data, mask = pyttb.tensor(truth * seen / scale), pyttb.tensor(seen * 1.0)
    start = pyttb.ktensor(random_factors(SHAPE, RANK, "scaled", 1))

    def solve(check: Callable[..., None]) -> Any:
        return pyttb.gcp_opt(data, RANK, handles.Objectives.GAUSSIAN, LBFGSB(callback=check), start, mask, printitn=0)

    def reached(vector: Array) -> bool:
        return rme(truth, scale * pyttb.ktensor.from_vector(vector, SHAPE, False).double()) <= GOAL

    return race(solve, reached, limit)


def masked_cp() -> Rows:
    ratios, details = [], []
    for percent in PERCENTS:
        truth, seen = _problem(SHAPE, percent)
        ours, fit = timed(partial(et.tensor.masked_cp, truth, RANK, seen), 2)
        peer = _pyttb(truth, seen, _tensorly(truth, seen, LIMIT))
        ratios.append(peer / ours if rme(truth, fit.model.to_tensor()) <= GOAL else np.nan)
        details.append(f"{percent} %: {ours:.2f} s against {peer:.1f} s")
    yield "`masked_cp` to RME 0.11", f"{geometric_mean(ratios):.0f} times faster", "; ".join(details)


def recovery() -> Rows:
    errors = []
    for draw in range(20):
        truth, seen = _problem((60, 50, 40), 95, draw)
        errors.append(rme(truth, et.tensor.masked_cp(truth, RANK, seen).model.to_tensor()))
    yield "`masked_cp`, 95 % missing", f"{sum(e <= 0.12 for e in errors)} of 20 draws", f"largest RME {max(errors):.3f}"


def gradient() -> Rows:
    ratios, details = [], []
    for percent in PERCENTS:
        truth, seen = _problem(SHAPE, percent)
        factors, loss = random_factors(SHAPE, RANK, "scaled", 0), WeightedLoss(Observed.of(truth, seen), RANK)
        ours, (value, _) = timed(partial(loss, loss.stack(factors)), 10)
        arguments = pyttb.ktensor(factors), pyttb.tensor(truth * seen), np.asfortranarray(seen * 1.0)
        peer, (theirs, _) = timed(partial(fg.evaluate, *arguments, handles.gaussian, handles.gaussian_grad), 5)
        np.testing.assert_allclose(2 * value, theirs)
        ratios.append(peer / ours)
        details.append(f"{percent} %: {1000 * ours:.1f} ms against {1000 * peer:.0f} ms")
    yield "`cp_wopt`, one objective and gradient", f"{geometric_mean(ratios):.0f} times faster", "; ".join(details)


def tucker() -> Rows:
    """Each peer gets half as many sweeps again until it comes within 0.01 points of ours; the last run that fell short
    counts."""
    session = simulate("1")
    tensor = stack_repetitions(
        session, [*session.of("ulnar deviation"), *session.of("radial deviation"), *session.of("power grip")[:4]]
    )

    def explained(model: Any) -> float:
        return 100 - 100 * rme(tensor, tl.tucker_to_tensor(model)) ** 2

    ours, fit = timed(partial(et.tensor.nonnegative_tucker, tensor, [3, 3, 3]), 3)
    peers = []
    for solver in non_negative_tucker_hals, non_negative_tucker:
        short, sweeps = 0.0, 4
        while short < LIMIT:
            seconds, model = timed(partial(solver, tensor, [3, 3, 3], n_iter_max=sweeps, tol=0, random_state=0))
            if explained(model) >= explained(fit.model) - 0.01:
                break
            short, sweeps = seconds, 3 * sweeps // 2
        peers.append(short)
    detail = f"{ours:.3f} s to {explained(fit.model):.2f} %; "
    detail += f"HALS over {peers[0]:.2f} s, multiplicative over {peers[1]:.1f} s"
    yield "`nonnegative_tucker`", f"at least {min(peers) / ours:.0f} times faster", detail


BENCHMARKS = masked_cp, recovery, gradient, tucker
