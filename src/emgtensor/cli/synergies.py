"""``emgtensor synergies``: of the movements of a sample sheet, or of one cyclic task with a recording a subject."""

from argparse import Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path

from emgtensor.cli.sheets import SubjectResults, for_each_subject
from emgtensor.cli.terminal import say, tell
from emgtensor.core.errors import InputError
from emgtensor.core.recording import Recording
from emgtensor.core.session import Session
from emgtensor.io.cycle_times import cycles_from_events, read_cycles
from emgtensor.io.output import Writer, check_targets, publish, table_writer
from emgtensor.io.reading import read_all
from emgtensor.io.sessions import Channels
from emgtensor.io.sheet import slug
from emgtensor.tools import cyclic, cyclic_figures, synergies

CYCLIC_TABLES = ("weights.csv", "activations.csv", "fit.csv")


def run_synergies(args: Namespace) -> None:
    """Analyse a cyclic task if cycles or events are named, and otherwise a sample sheet."""
    if args.cycles or args.events:
        _run_cyclic_task(args)
    elif len(args.sheet) > 1 or args.count:
        raise InputError("Several files, and --count, are for a cyclic task. Give --cycles or --events, or one sheet.")
    else:
        for_each_subject(args.sheet[0], args, ["synergies.csv", "evidence.csv"], _shared_synergies)


def _shared_synergies(session: Session, channels: Channels, title: str) -> SubjectResults:
    """The synergies of one subject's movements, and the evidence on which of them are shared."""
    sharing = synergies.find_shared_in_session(session)
    evidence = (comparison._asdict() | {"answer": sharing.answer} for comparison in sharing.evidence)
    return SubjectResults(
        summary=str(sharing),
        rows={"synergies.csv": synergies.weights(sharing, channels.names), "evidence.csv": evidence},
        files={"synergies-{}.png": lambda path: synergies.figure(sharing, title).savefig(path)},
    )


def _subject_names(files: list[Path]) -> list[str]:
    """Each file's name; with its folder's too, or its number, where that does not tell them apart."""
    stems = [file.stem for file in files]
    with_folders = [f"{file.absolute().parent.name}-{file.stem}" for file in files]
    for names in stems, with_folders:
        if len({name.casefold() for name in names}) == len(files):
            return names
    return [f"{number}-{file.stem}" for number, file in enumerate(files, 1)]


def _in_muscle_order(recording: Recording, first: cyclic.Subject) -> Recording:
    """The recording with its muscles in the first subject's order."""
    muscles = [name.casefold() for name in recording.channels]
    first_muscles = [name.casefold() for name in first.muscles]
    if sorted(muscles) != sorted(first_muscles):
        raise InputError(f"its muscles differ from those of {first.name}. Name them alike, or choose with --channels.")
    order = [muscles.index(name) for name in first_muscles]
    return replace(recording, data=recording.data[:, order], channels=first.muscles)


def _analyse_cycles(
    name: str, file: Path, cycles: Path | None, first: cyclic.Subject | None, args: Namespace
) -> cyclic.Subject:
    """The synergies of one subject's recording of a cyclic task, which are also printed.

    ``cycles`` is a table of the times at which cycles and their phases start; without it, the events that ``--events``
    names give them. The muscles and the number of phases must be those of ``first``, the first subject, if there is
    one.
    """
    contents = read_all(file, args.rate, args.channels)
    # From the file's own clock to seconds from its first sample.
    times = read_cycles(cycles) - contents.origin if cycles else None
    try:
        recording = _in_muscle_order(contents.recording, first) if first else contents.recording
        if times is None:
            times = cycles_from_events(recording.events, args.events.split(","))
        if first and times.shape[1] != first.phases:
            raise InputError(f"its cycles have {times.shape[1]} phases, and those of {first.name} {first.phases}.")
        options = cyclic.Options(args.signal, args.cutoff, args.count, args.rule)
        subject, notes = cyclic.extract_subject(name, recording, times, options)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    for note in *recording.notes, *notes:
        tell(f"note: {file.name}: {note}")
    say(f"{name}: {subject.found}")
    return subject


def _draw_subject(subject: cyclic.Subject, path: Path) -> None:
    cyclic_figures.subject_figure(subject).savefig(path, dpi=150)


def _run_cyclic_task(args: Namespace) -> None:
    """Analyse each recording as a subject, and write the tables and figures of all."""
    # For a cyclic task, this argument holds the recordings.
    files = args.sheet
    cycle_tables = args.cycles or [None] * len(files)
    if len(cycle_tables) != len(files):
        raise InputError(
            f"There are {len(files)} recordings and {len(cycle_tables)} tables of cycles. Give one for each."
        )
    if args.output.is_file():
        raise InputError(f"{args.output}: is a file. Give a folder for the results.")
    inputs = [*files, *(args.cycles or [])]
    check_targets([args.output / name for name in CYCLIC_TABLES], inputs, args.force)
    subjects: list[cyclic.Subject] = []
    for name, file, cycles in zip(_subject_names(files), files, cycle_tables, strict=True):
        first = subjects[0] if subjects else None
        subjects.append(_analyse_cycles(name, file, cycles, first, args))
    # For each subject, the group of each synergy. A group holds like synergies of different subjects.
    groups = cyclic.match_subjects(subjects)
    pairs = list(zip(subjects, groups, strict=True))
    writers: dict[str, Writer] = {
        "weights.csv": table_writer(row for pair in pairs for row in cyclic.weight_rows(*pair)),
        "activations.csv": table_writer(row for pair in pairs for row in cyclic.activation_rows(*pair)),
        "fit.csv": table_writer(row for subject in subjects for row in cyclic.fit_rows(subject)),
    }
    writers |= {f"synergies-{slug(subject.name)}.png": partial(_draw_subject, subject) for subject in subjects}
    if len(subjects) > 1:
        writers["groups.png"] = lambda path: cyclic_figures.group_figure(subjects, groups).savefig(path, dpi=150)
    publish({args.output / name: write for name, write in writers.items()}, inputs, args.force)
    say(f"Wrote {', '.join(writers)} in {args.output}")
