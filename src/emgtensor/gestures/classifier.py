"""The best gesture pipeline that we have."""

from sklearn.pipeline import Pipeline

from emgtensor.core.arrays import check_rate
from emgtensor.gestures.covariance import CovarianceFeatures
from emgtensor.gestures.discriminant import RobustDiscriminant


def make_classifier(rate: float) -> Pipeline:
    """An unfitted pipeline from windows x channels x samples to labels. It treats each window on its own.

    Give it band-passed raw EMG in windows of about 200 ms, and test it on whole trials that it has not seen.
    """
    return Pipeline([("features", CovarianceFeatures(check_rate(rate))), ("classifier", RobustDiscriminant())])
