"""``emgtensor predict``."""

from argparse import Namespace
from collections import Counter
from pathlib import Path

from emgtensor.cli.terminal import say
from emgtensor.core.errors import InputError
from emgtensor.io.output import check_targets, publish, table_writer
from emgtensor.io.reading import read
from emgtensor.tools.model import Model, adapted_to, check_adaptable, load_model


def _adapted(model: Model, file: Path, given: Namespace) -> Model:
    check_adaptable(model, given.model)
    recording = read(file, given.rate, channels=given.channels)
    try:
        model = adapted_to(model, recording)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    say(str(model.adaptation_))
    return model


def run(given: Namespace) -> None:
    unlabelled = given.file if given.adapt is True else given.adapt
    check_targets([given.output], [given.model, given.file, unlabelled or given.file], given.force)
    model = load_model(given.model)
    if unlabelled:
        model = _adapted(model, unlabelled, given)
    recording = read(given.file, given.rate, channels=given.channels)
    try:
        starts, movements, chances = (each.tolist() for each in model.predict(recording))
    except InputError as error:
        raise InputError(f"{given.file}: {error}") from None
    rows = [{"start": s, "movement": m, "probability": p} for s, m, p in zip(starts, movements, chances, strict=True)]
    publish({given.output: table_writer(rows)}, force=given.force)
    say(", ".join(f"{name}: {count} windows" for name, count in Counter(movements).most_common()))
    say(f"Wrote {given.output}")
