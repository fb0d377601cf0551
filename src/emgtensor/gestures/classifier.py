"""The recommended gesture classifier."""

from sklearn.pipeline import Pipeline

from emgtensor.core.arrays import check_rate
from emgtensor.gestures.covariance import CovarianceFeatures
from emgtensor.gestures.discriminant import RobustDiscriminant


def make_classifier(rate: float) -> Pipeline:
    """Make a gesture classifier, which labels each window of EMG independently.

    Its features are log amplitudes, log band powers, and the matrix logarithm of the correlations between channels
    (compare the tangent-space features of Barachant et al. 2012, doi:10.1109/TBME.2011.2172210). Shrinkage linear
    discriminant analysis (LDA) reduces them, and each gesture is then modelled by a Student-t distribution.

    Give it band-passed raw EMG in windows of about 200 ms, and test it on whole trials that it has not seen.

    Args:
        rate: Sampling rate in Hz.

    Returns:
        An unfitted scikit-learn pipeline from windows x channels x samples to labels, with the steps ``"features"``
        and ``"classifier"``.

    Raises:
        InputError: If the rate is not a positive number.

    Examples:
        >>> import numpy as np
        >>> import emgtensor as et
        >>> windows = np.random.default_rng(0).standard_normal((60, 4, 200))
        >>> labels = np.array(["open", "close"] * 30)
        >>> windows[labels == "close", 0] *= 3
        >>> model = et.gestures.make_classifier(1000).fit(windows[:40], labels[:40])
        >>> model.score(windows[40:], labels[40:])
        1.0
    """
    return Pipeline([("features", CovarianceFeatures(check_rate(rate))), ("classifier", RobustDiscriminant())])
