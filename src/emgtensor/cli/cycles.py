"""``emgtensor synergies`` for one cyclic task. Each recording is a subject."""

from argparse import Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path

from emgtensor.cli.terminal import say, tell
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Recording
from emgtensor.io.cycle_times import cycles_of, read_cycles
from emgtensor.io.output import Writer, check_targets, publish, table_writer
from emgtensor.io.reading import read_all
from emgtensor.io.sheet import slug
from emgtensor.tools import cyclic, cyclic_figures

TABLES = ("weights.csv", "activations.csv", "fit.csv")


def _names(files: list[Path]) -> list[str]:
    """Each file's name; with its folder's too, or its number, where that does not tell them apart."""
    for names in [file.stem for file in files], [f"{file.absolute().parent.name}-{file.stem}" for file in files]:
        if len({name.casefold() for name in names}) == len(files):
            return names
    return [f"{number}-{file.stem}" for number, file in enumerate(files, 1)]


def _like(recording: Recording, first: cyclic.Subject) -> Recording:
    """With its muscles in the first subject's order."""
    own, wanted = ([name.casefold() for name in each] for each in (recording.channels, first.muscles))
    if sorted(own) != sorted(wanted):
        raise InputError(f"its muscles differ from those of {first.name}. Name them alike, or choose with --channels.")
    return replace(recording, data=recording.data[:, [own.index(name) for name in wanted]], channels=first.muscles)


def _subject(
    name: str, file: Path, cycles: Path | None, before: list[cyclic.Subject], given: Namespace
) -> cyclic.Subject:
    reading = read_all(file, given.rate, given.channels)
    times = read_cycles(cycles) - reading.origin if cycles else None
    try:
        recording = _like(reading.recording, before[0]) if before else reading.recording
        times = cycles_of(recording.events, given.events.split(",")) if times is None else times
        if before and times.shape[1] != before[0].phases:
            raise InputError(
                f"its cycles have {times.shape[1]} phases, and those of {before[0].name} {before[0].phases}."
            )
        options = cyclic.Options(given.signal, given.cutoff, given.count, given.rule)
        subject, notes = cyclic.analyse(name, recording, times, options)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    for note in *recording.notes, *notes:
        tell(f"note: {file.name}: {note}")
    say(f"{name}: {subject.found}")
    return subject


def _draw(subject: cyclic.Subject, path: Path) -> None:
    cyclic_figures.of_subject(subject).savefig(path, dpi=150)


def run(given: Namespace) -> None:
    files, tables = given.sheet, given.cycles or [None] * len(given.sheet)
    if len(tables) != len(files):
        raise InputError(f"There are {len(files)} recordings and {len(tables)} tables of cycles. Give one for each.")
    if given.output.is_file():
        raise InputError(f"{given.output}: is a file. Give a folder for the results.")
    inputs, subjects = [*files, *(given.cycles or [])], list[cyclic.Subject]()
    check_targets([given.output / name for name in TABLES], inputs, given.force)
    for name, file, cycles in zip(_names(files), files, tables, strict=True):
        subjects.append(_subject(name, file, cycles, subjects, given))
    groups = cyclic.groups_of(subjects)
    pairs = list(zip(subjects, groups, strict=True))
    written: dict[str, Writer] = {
        TABLES[0]: table_writer(row for pair in pairs for row in cyclic.weight_rows(*pair)),
        TABLES[1]: table_writer(row for pair in pairs for row in cyclic.activation_rows(*pair)),
        TABLES[2]: table_writer(row for subject in subjects for row in cyclic.fit_rows(subject)),
    }
    written |= {f"synergies-{slug(subject.name)}.png": partial(_draw, subject) for subject in subjects}
    if len(subjects) > 1:
        written["groups.png"] = lambda path: cyclic_figures.of_groups(subjects, groups).savefig(path, dpi=150)
    publish({given.output / name: write for name, write in written.items()}, inputs, given.force)
    say(f"Wrote {', '.join(written)} in {given.output}")
