"""The NMF benchmark of Ebied et al. (2019), doi:10.48550/arXiv.1806.01783.

Each repetition is factorised into two synergies, which are matched, averaged and compared between two movements.
"""

from typing import NamedTuple

import numpy as np

from emgtensor.core.arrays import Array, Seed
from emgtensor.core.compiled import helper, kernel
from emgtensor.synergies.similarity import column_correlations, unit_columns

STARTS = 10  # Random ones, for each repetition.
TOLERANCE = 1e-6  # Of the relative change in the squared error.
MAX_SWEEPS = 1000
TINY = 1e-100  # Keeps a weight from reaching zero, from which it could never return.


@helper(fastmath=True)
def _gram(factor: Array) -> tuple[float, float, float]:
    """The entries (0, 0), (0, 1) and (1, 1) of ``factor @ factor.T``, for a factor of two rows."""
    first = cross = second = 0.0
    for i in range(factor.shape[1]):
        first += factor[0, i] * factor[0, i]
        cross += factor[0, i] * factor[1, i]
        second += factor[1, i] * factor[1, i]
    return first, cross, second


@helper(fastmath=True, error_model="numpy")
def _update_factor(factor: Array, projected: Array, gram: tuple[float, float, float]) -> None:
    """One multiplicative update of a rank-2 non-negative factor, in place: ``factor *= projected / (gram @ factor)``.

    ``projected`` (2 x size) is the other factor times the data, and ``gram`` the three entries of its Gram matrix.
    """
    first, cross, second = gram
    for i in range(factor.shape[1]):
        a = factor[0, i]
        b = factor[1, i]
        factor[0, i] = a * projected[0, i] / (first * a + cross * b + TINY) + TINY
        factor[1, i] = b * projected[1, i] / (cross * a + second * b + TINY) + TINY


@kernel(fastmath=True)
def multiplicative_updates(envelopes: Array, activations: Array, weights: Array) -> float:
    """Fit ``envelopes = weights.T @ activations`` at rank 2, in place, and return the squared error.

    The updates are those of Lee and Seung (1999), doi:10.1038/44565, for squared error. Envelopes are channels x
    samples. A study makes thousands of these small fits, in which scikit-learn's overhead would be most of the time.
    """
    channels, samples = envelopes.shape
    total_squares = 0.0
    for value in envelopes.flat:
        total_squares += value * value
    on_weights = np.zeros((2, samples))  # weights @ envelopes
    on_activations = np.zeros((2, channels))  # activations @ envelopes.T
    error = np.inf
    for _ in range(MAX_SWEEPS):
        on_weights.fill(0.0)
        for j in range(channels):
            a = weights[0, j]
            b = weights[1, j]
            for i in range(samples):
                on_weights[0, i] += a * envelopes[j, i]
                on_weights[1, i] += b * envelopes[j, i]
        _update_factor(activations, on_weights, _gram(weights))

        for j in range(channels):
            a = b = 0.0
            for i in range(samples):
                a += activations[0, i] * envelopes[j, i]
                b += activations[1, i] * envelopes[j, i]
            on_activations[0, j] = a
            on_activations[1, j] = b
        time_gram = _gram(activations)
        _update_factor(weights, on_activations, time_gram)

        # |data - model|^2 = |data|^2 + |model|^2 - 2 <data, model>
        weight_gram = _gram(weights)
        previous_error = error
        error = (
            total_squares
            + time_gram[0] * weight_gram[0]
            + 2 * time_gram[1] * weight_gram[1]
            + time_gram[2] * weight_gram[2]
        )
        for j in range(channels):
            error -= 2 * (on_activations[0, j] * weights[0, j] + on_activations[1, j] * weights[1, j])
        if abs(previous_error - error) < TOLERANCE * previous_error:
            break
    return error


def _factorise(repetition: Array, generator: np.random.Generator) -> tuple[Array, float]:
    """Two synergies (channels x 2) of time x channels envelopes, and the variance that they account for, in percent.

    They are the best non-negative matrix factorisation of several random starts.
    """
    envelopes = np.ascontiguousarray(np.maximum(repetition, 0).T)
    channels, samples = envelopes.shape
    factors = [(generator.random((2, samples)), generator.random((2, channels))) for _ in range(STARTS)]
    errors = np.array([multiplicative_updates(envelopes, activations, weights) for activations, weights in factors])
    _, best_weights = factors[errors.argmin()]
    vaf = float(100 * (1 - errors.min() / np.vdot(envelopes, envelopes)))
    return best_weights.T, vaf


def _matched_mean(synergies: list[Array]) -> Array:
    """The mean of the repetitions' channels x 2 synergies, after swapping columns so that they correspond.

    The reference for the order is the repetition whose synergies correlate best with those of all the others.
    """
    # Repetitions x repetitions x 2 x 2.
    correlations = np.array([[column_correlations(first, second) for second in synergies] for first in synergies])
    same_order = correlations[..., 0, 0] + correlations[..., 1, 1]
    swapped_order = correlations[..., 0, 1] + correlations[..., 1, 0]
    reference = np.maximum(same_order, swapped_order).sum(axis=1).argmax()
    needs_swap = swapped_order[reference] > same_order[reference]
    matched = [pair[:, ::-1] if swap else pair for pair, swap in zip(synergies, needs_swap, strict=True)]
    return np.mean(matched, axis=0)


class Benchmark(NamedTuple):
    """The NMF synergies of two movements."""

    means: Array
    """Movement x channel x 2: the task-specific synergy, then the one that is taken as shared."""
    correlation: float
    """Between the two movements' shared synergies."""
    vaf: list[float]
    """The variance accounted for in each repetition, in percent."""

    @property
    def spatial(self) -> Array:
        """Channels x 3, in the order of constrained Tucker: the two task-specific synergies, then the shared one."""
        return np.column_stack([*self.means[:, :, 0], self.means[:, :, 1].mean(axis=0)])


def nmf_benchmark(first: Array, second: Array, random_state: Seed = 0, unit_length: bool = True) -> Benchmark:
    """Two synergies for each of two movements (time x channel x repetition), by non-negative matrix factorisation.

    Each repetition is factorised alone, and its movement's synergies are the mean. The most correlated pair across the
    movements is called shared, however low its correlation. ``unit_length`` scales each repetition's synergies to
    length 1 before they are averaged.
    """
    generator = np.random.default_rng(random_state)
    means = []
    vafs = []
    for tensor in first, second:
        synergies = []
        for repetition in np.moveaxis(tensor, 2, 0):
            weights, vaf = _factorise(repetition, generator)
            synergies.append(unit_columns(weights) if unit_length else weights)
            vafs.append(vaf)
        means.append(_matched_mean(synergies))
    correlations = column_correlations(*means)
    shared_columns = np.unravel_index(correlations.argmax(), correlations.shape)
    ordered = [mean[:, [1 - shared, shared]] for mean, shared in zip(means, shared_columns, strict=True)]
    return Benchmark(np.array(ordered), float(correlations.max()), vafs)
