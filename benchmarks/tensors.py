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

SHAPE = (120, 100, 80)
PERCENTS = (60, 70, 80, 90, 95)  # Of the entries missing.
RANK = 5
GOAL = 0.11  # The relative error (RME) that a solver must reach.
LIMIT_SECONDS = 15.0  # For a peer.


def _problem(shape: tuple[int, ...], percent: int, draw: int = 0) -> tuple[Array, Array]:
    """A synthetic tensor, and a mask that is True where it is observed."""
    random = np.random.default_rng([percent, draw])
    return synthetic_tensor(shape, random), random.random(shape) >= percent / 100


def _tensorly_seconds(truth: Array, observed: Array, limit: float) -> float:
    """Seconds until tensorly's masked PARAFAC reaches the goal; ``limit`` at most."""

    def solve(check: Callable[..., None]) -> Any:
        return parafac(
            truth * observed, RANK, 10_000, mask=observed.astype(float), tol=1e-12, random_state=0, callback=check
        )

    return race(solve, lambda model, _: rme(truth, tl.cp_to_tensor(model)) <= GOAL, limit)


def _pyttb_seconds(truth: Array, observed: Array, limit: float) -> float:
    """Seconds until pyttb's generalised CP reaches the goal; ``limit`` at most."""
    scale = truth[observed].std()  # At unit scale its default tolerances do not stop it early.
    data = pyttb.tensor(truth * observed / scale)
    mask = pyttb.tensor(observed.astype(float))
    start = pyttb.ktensor(random_factors(SHAPE, RANK, "scaled", 1))

    def solve(check: Callable[..., None]) -> Any:
        return pyttb.gcp_opt(data, RANK, handles.Objectives.GAUSSIAN, LBFGSB(callback=check), start, mask, printitn=0)

    def reached(vector: Array) -> bool:
        return rme(truth, scale * pyttb.ktensor.from_vector(vector, SHAPE, False).double()) <= GOAL

    return race(solve, reached, limit)


def masked_cp() -> Rows:
    """``masked_cp`` beside the faster of tensorly and pyttb."""
    ratios = []
    details = []
    for percent in PERCENTS:
        truth, observed = _problem(SHAPE, percent)
        seconds, fit = timed(partial(et.tensor.masked_cp, truth, RANK, observed), 2)
        peer_seconds = _pyttb_seconds(truth, observed, _tensorly_seconds(truth, observed, LIMIT_SECONDS))
        ratios.append(peer_seconds / seconds if rme(truth, fit.model.to_tensor()) <= GOAL else np.nan)
        details.append(f"{percent} %: {seconds:.2f} s against {peer_seconds:.1f} s")
    yield "`masked_cp` to RME 0.11", f"{geometric_mean(ratios):.0f} times faster", "; ".join(details)


def recovery() -> Rows:
    """How often ``masked_cp`` recovers a tensor from 5 % of its entries."""
    errors = []
    for draw in range(20):
        truth, observed = _problem((60, 50, 40), 95, draw)
        errors.append(rme(truth, et.tensor.masked_cp(truth, RANK, observed).model.to_tensor()))
    recovered = sum(error <= 0.12 for error in errors)
    yield "`masked_cp`, 95 % missing", f"{recovered} of 20 draws", f"largest RME {max(errors):.3f}"


def gradient() -> Rows:
    """One evaluation of CP-WOPT's objective and gradient, beside pyttb's."""
    ratios = []
    details = []
    for percent in PERCENTS:
        truth, observed = _problem(SHAPE, percent)
        factors = random_factors(SHAPE, RANK, "scaled", 0)
        loss = WeightedLoss(Observed.of(truth, observed), RANK)
        seconds, (value, _) = timed(partial(loss, loss.stack(factors)), 10)
        arguments = pyttb.ktensor(factors), pyttb.tensor(truth * observed), np.asfortranarray(observed.astype(float))
        peer_seconds, (peer_value, _) = timed(
            partial(fg.evaluate, *arguments, handles.gaussian, handles.gaussian_grad), 5
        )
        np.testing.assert_allclose(2 * value, peer_value)
        ratios.append(peer_seconds / seconds)
        details.append(f"{percent} %: {1000 * seconds:.1f} ms against {1000 * peer_seconds:.0f} ms")
    yield "`cp_wopt`, one objective and gradient", f"{geometric_mean(ratios):.0f} times faster", "; ".join(details)


def tucker() -> Rows:
    """``nonnegative_tucker`` beside tensorly's two solvers.

    Each peer gets half as many sweeps again until its explained variance is within 0.01 points of this package's. The
    last run that fell short counts.
    """
    session = simulate("1")
    tensor = stack_repetitions(
        session, [*session.of("ulnar deviation"), *session.of("radial deviation"), *session.of("power grip")[:4]]
    )

    def explained(model: Any) -> float:
        return 100 - 100 * rme(tensor, tl.tucker_to_tensor(model)) ** 2

    seconds, fit = timed(partial(et.tensor.nonnegative_tucker, tensor, [3, 3, 3]), 3)
    peers = []
    for solver in non_negative_tucker_hals, non_negative_tucker:
        lower_bound = 0.0
        sweeps = 4
        while lower_bound < LIMIT_SECONDS:
            run_seconds, model = timed(partial(solver, tensor, [3, 3, 3], n_iter_max=sweeps, tol=0, random_state=0))
            if explained(model) >= explained(fit.model) - 0.01:
                break
            lower_bound = run_seconds
            sweeps = 3 * sweeps // 2
        peers.append(lower_bound)
    detail = f"{seconds:.3f} s to {explained(fit.model):.2f} %; "
    detail += f"HALS over {peers[0]:.2f} s, multiplicative over {peers[1]:.1f} s"
    yield "`nonnegative_tucker`", f"at least {min(peers) / seconds:.0f} times faster", detail


BENCHMARKS = masked_cp, recovery, gradient, tucker
