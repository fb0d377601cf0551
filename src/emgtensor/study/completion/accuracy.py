"""What gaps cost in classification: classifiers are trained on complete trials and tested on filled ones."""

import numpy as np
from sklearn.pipeline import make_pipeline

from emgtensor.completion.result import channel_means
from emgtensor.core.arrays import Array, Arrays
from emgtensor.gestures.classic import TimeFeatures
from emgtensor.gestures.classifier import make_classifier
from emgtensor.study.completion.masks import unpack
from emgtensor.study.completion.scores import Method, fill_signal, gap_error
from emgtensor.study.gestures.task import Task, classifier
from emgtensor.study.storage import Row


def _split_into_windows(trials: Array, window_length: int) -> Array:
    """From time x channel x trial to window x channel x time, with each trial's windows in a row."""
    channel_count = trials.shape[1]
    return trials.transpose(2, 0, 1).reshape(-1, window_length, channel_count).swapaxes(1, 2)


def classify_filled_trials(
    windows: Arrays, clips: Arrays, masks: Arrays, method: Method, seed: int, labels: Row
) -> list[Row]:
    """Fill the gaps in one subject's test trials with one method, and classify their windows.

    ``windows`` are the gestures study's, and ``clips`` are its test trials, joined up. There is a row for each
    classifier, with its accuracy in percent on the filled trials and on the complete ones, and the errors of the fill.
    """
    task = Task.of(windows, "full")
    truth = clips["tensor"].astype(float)
    observed = unpack(masks["all"], truth.shape)
    filled = fill_signal(truth, observed, task.rate, method, seed, labels)
    means = channel_means(np.where(observed, truth, np.nan))
    fill_errors = {"rme": filled.rme, "gap_error": gap_error(truth, filled.restored, observed, means)}

    window_length = task.windows.shape[2]
    filled_windows = _split_into_windows(filled.restored, window_length)
    complete_windows = _split_into_windows(truth, window_length)
    true_movements = np.repeat(clips["movements"], len(truth) // window_length)
    models = {
        "time": make_pipeline(TimeFeatures(), classifier("shrinkage LDA", 0)),
        "ours": make_classifier(task.rate),
    }
    rows = []
    for name, model in models.items():
        model.fit(task.windows[task.train], task.labels[task.train])
        accuracies = {
            "accuracy": 100 * model.score(filled_windows, true_movements),
            "accuracy_without_gaps": 100 * model.score(complete_windows, true_movements),
        }
        rows.append({**labels, **fill_errors, "classifier": name, **accuracies})
    return rows
