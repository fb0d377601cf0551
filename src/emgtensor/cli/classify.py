"""``emgtensor classify``."""

from argparse import Namespace

from emgtensor.cli.sheets import Outcome, for_each_subject
from emgtensor.core.session import Session
from emgtensor.io.sessions import Channels
from emgtensor.tools import classify


def _analyse(session: Session, channels: Channels, title: str) -> Outcome:
    model, tested = classify.train(session, channels)
    names, counts = tested.confusion()
    confusion = [
        {"movement": true, "predicted": predicted, "windows": count}
        for true, row in zip(names, counts.tolist(), strict=True)
        for predicted, count in zip(names, row, strict=True)
    ]
    return Outcome(
        f"{tested.accuracy:.1f} % of {len(tested.truth)} windows of held-out repetitions are right",
        {"accuracy.csv": tested.folds(), "confusion.csv": confusion},
        {"model-{}.npz": model.write, "confusion-{}.png": lambda path: classify.figure(tested, title).savefig(path)},
    )


def run(given: Namespace) -> None:
    for_each_subject(given.sheet, given, ["accuracy.csv", "confusion.csv"], _analyse)
