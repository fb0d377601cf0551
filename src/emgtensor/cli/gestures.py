"""``emgtensor classify``, which trains and tests a gesture classifier, and ``emgtensor predict``, which applies it."""

from argparse import Namespace
from collections import Counter
from pathlib import Path

from emgtensor.cli.sheets import SubjectResults, for_each_subject
from emgtensor.cli.terminal import say
from emgtensor.core.errors import InputError
from emgtensor.core.session import Session
from emgtensor.io.output import check_targets, publish, table_writer
from emgtensor.io.reading import read
from emgtensor.io.sessions import Channels
from emgtensor.tools.model import Model, adapted_to, check_adaptable, load_model


def _train_and_test(session: Session, channels: Channels, title: str) -> SubjectResults:
    """One subject's gesture classifier, with its accuracy and confusion matrix on held-out repetitions."""
    from emgtensor.tools import classify  # Brings Matplotlib, which `predict` does not need.

    model, validation = classify.train(session, channels)
    movements, counts = validation.confusion()
    confusion = [
        {"movement": true, "predicted": predicted, "windows": count}
        for true, row in zip(movements, counts.tolist(), strict=True)
        for predicted, count in zip(movements, row, strict=True)
    ]
    return SubjectResults(
        summary=f"{validation.accuracy:.1f} % of {len(validation.truth)} windows of held-out repetitions are right",
        rows={"accuracy.csv": validation.folds(), "confusion.csv": confusion},
        files={
            "model-{}.npz": model.write,
            "confusion-{}.png": lambda path: classify.figure(validation, title).savefig(path),
        },
    )


def run_classify(args: Namespace) -> None:
    """Train, test and save a classifier for each subject of a sample sheet."""
    for_each_subject(args.sheet, args, ["accuracy.csv", "confusion.csv"], _train_and_test)


def _adapt(model: Model, file: Path, args: Namespace) -> Model:
    """The gesture classifier, adapted to the unlabelled recording in ``file``. Prints what the adaptation found."""
    check_adaptable(model, args.model)
    recording = read(file, args.rate, channels=args.channels)
    try:
        model = adapted_to(model, recording)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    say(str(model.adaptation_))
    return model


def run_predict(args: Namespace) -> None:
    """Write the movement that a saved gesture classifier predicts for each 200 ms window of a recording."""
    # A bare --adapt gives True, which means the recording itself. Otherwise it is a path, or None.
    unlabelled = args.file if args.adapt is True else args.adapt
    check_targets([args.output], [args.model, args.file, unlabelled or args.file], args.force)
    model = load_model(args.model)
    if unlabelled:
        model = _adapt(model, unlabelled, args)
    recording = read(args.file, args.rate, channels=args.channels)
    try:
        starts, movements, probabilities = (column.tolist() for column in model.predict(recording))
    except InputError as error:
        raise InputError(f"{args.file}: {error}") from None
    rows = [
        {"start": start, "movement": movement, "probability": probability}
        for start, movement, probability in zip(starts, movements, probabilities, strict=True)
    ]
    publish({args.output: table_writer(rows)}, force=args.force)
    say(", ".join(f"{name}: {count} windows" for name, count in Counter(movements).most_common()))
    say(f"Wrote {args.output}")
