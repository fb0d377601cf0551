"""How many synergies a movement has, by leave-one-repetition-out cross-validation of its principal components.

All functions take the repetitions' second-moment matrices: repetitions x channels x channels.
"""

import numpy as np

from emgtensor.core.arrays import Array

# Falls in the log error of predicting a channel from the rest.
NOISE_GAIN = 0.025  # Below this, a component is noise.
SIGNAL_GAIN = 0.04  # From this, it is signal.

# Shares of a movement's energy.
MAJOR_ENERGY = 0.02
NEGLIGIBLE_ENERGY = 1e-3  # Rounding and clipping make components this small.

EXTRA_COMPONENTS = 2  # How many more are plausible where the components never fall to noise.


def _leave_one_out_eigenpairs(moments: Array) -> tuple[Array, Array]:
    """For each repetition, the eigenvalues and eigenvectors of the sum of all the others, the largest first.

    ``moments`` holds second moments, as repetitions x channels x channels. The eigenvectors are columns.
    """
    eigenvalues, eigenvectors = np.linalg.eigh(moments.sum(axis=0) - moments)
    return eigenvalues[:, ::-1].clip(1e-12 * eigenvalues.max()), eigenvectors[..., ::-1]


def held_out_energy(moments: Array) -> Array:
    """The share of the held-out repetitions' energy in each principal component of the others, the largest first.

    ``moments`` holds second moments, as repetitions x channels x channels. Each repetition is held out in turn.
    """
    _, eigenvectors = _leave_one_out_eigenpairs(moments)
    energy = np.sum(eigenvectors * (moments @ eigenvectors), axis=1)
    return energy.sum(axis=0) / energy.sum()


def held_out_gains(moments: Array) -> Array:
    """How far each component from the second lowers the log error of predicting a held-out channel from the rest.

    The prediction is that of probabilistic PCA (Tipping and Bishop 1999, doi:10.1111/1467-9868.00196). With its
    precision matrix P, the residual of channel i is (P x)_i / P_ii. A component that is only one channel's noise gains
    nothing.

    ``moments`` holds second moments, as repetitions x channels x channels; each repetition is held out in turn. Entry k
    of the result is the gain from k + 1 to k + 2 components.
    """
    eigenvalues, eigenvectors = _leave_one_out_eigenpairs(moments)
    channels = moments.shape[1]
    log_errors = []
    for count in range(1, channels):
        noise_variance = eigenvalues[:, count:].mean(axis=1, keepdims=True)
        variances = np.where(np.arange(channels) < count, eigenvalues, noise_variance)
        precision = eigenvectors / variances[:, None] @ eigenvectors.swapaxes(1, 2)
        squared_residuals = np.sum(precision @ moments * precision, axis=2) / precision.diagonal(axis1=1, axis2=2) ** 2
        log_errors.append(np.log(squared_residuals.sum(axis=1).clip(1e-300)).mean())
    return -np.diff(log_errors)


def _leading_true_count(flags: Array) -> int:
    """How many flags are true before the first false one."""
    return int(np.logical_and.accumulate(flags).sum())


def plausible_counts(moments: Array) -> range:
    """The numbers of synergies that the repetitions support, the preferred one first.

    If some count leaves only noise, that is the only one. Real envelopes have no such count, because neighbouring
    channels share even their smallest fluctuations. The count is then that of the components with much energy, and a
    few more are plausible. It is at most half of the channels, because two larger subspaces always intersect.

    ``moments`` holds one movement's second moments, as repetitions x channels x channels.
    """
    energy = held_out_energy(moments)
    gains = held_out_gains(moments)
    max_count = max(len(energy) // 2, 1)

    # The first component always counts.
    later_energy = energy[1:max_count]
    count_by_energy = 1 + _leading_true_count(later_energy >= MAJOR_ENERGY)
    is_signal = (gains[: max_count - 1] >= SIGNAL_GAIN) & (later_energy >= NEGLIGIBLE_ENERGY)
    count_by_prediction = 1 + _leading_true_count(is_signal)

    # gains[k] belongs to the component with energy[k + 1], so both slices start at the first one not counted.
    remaining_gains = np.abs(gains[count_by_prediction - 1 :])
    is_measurable = energy[count_by_prediction : len(gains) + 1] >= NEGLIGIBLE_ENERGY / 10
    rest_is_noise = len(gains) > count_by_prediction and (remaining_gains[is_measurable] < NOISE_GAIN).all()
    if rest_is_noise:
        count = max(count_by_prediction, count_by_energy)
        return range(count, count + 1)
    return range(count_by_energy, min(count_by_energy + EXTRA_COMPONENTS, max_count) + 1)
