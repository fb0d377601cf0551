"""What gaps cost in classification: classifiers trained on complete trials meet filled test trials."""

import numpy as np
from sklearn.pipeline import make_pipeline

from emgtensor.completion.result import channel_means
from emgtensor.core.arrays import Array, Arrays
from emgtensor.gestures.classic import TimeFeatures
from emgtensor.gestures.classifier import make_classifier
from emgtensor.study.completion.masks import unpack
from emgtensor.study.completion.scores import Method, fill, gap_error
from emgtensor.study.gestures.task import Task, classifier
from emgtensor.study.storage import Row


def _windows(trials: Array, length: int) -> Array:
    return trials.transpose(2, 0, 1).reshape(-1, length, trials.shape[1]).swapaxes(1, 2)


def evaluate(windows: Arrays, clips: Arrays, masks: Arrays, method: Method, seed: int, labels: Row) -> list[Row]:
    task, truth = Task.of(windows, "full"), clips["tensor"].astype(float)
    seen, length = unpack(masks["all"], truth.shape), task.windows.shape[2]
    result, right = (
        fill(truth, seen, task.rate, method, seed, labels),
        np.repeat(clips["movements"], len(truth) // length),
    )
    means = channel_means(np.where(seen, truth, np.nan))
    common = labels | {"rme": result.rme, "gap_error": gap_error(truth, result.restored, seen, means)}
    models = {"time": make_pipeline(TimeFeatures(), classifier("shrinkage LDA", 0)), "ours": make_classifier(task.rate)}
    rows = []
    for name, model in models.items():
        model.fit(task.windows[task.train], task.labels[task.train])
        filled, whole = (100 * model.score(_windows(each, length), right) for each in (result.restored, truth))
        rows.append(common | {"classifier": name, "accuracy": filled, "accuracy_without_gaps": whole})
    return rows
