"""Redraw a finished run's figures from its tables, without Snakemake: ``python -m emgtensor.study.redraw``."""

import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

from emgtensor.core.errors import InputError, check_choice
from emgtensor.study.figures import run_script
from emgtensor.study.locations import ROOT
from emgtensor.study.report import contents
from emgtensor.study.storage import load, save
from emgtensor.study.tables import MissingResults

REFERENCE = ROOT / "results" / "reference"


class Drawing(NamedTuple):
    """One picture of a run, and what it is drawn from.

    Attributes:
        name: Its path in the output folder, without a suffix, such as ``completion/fig7-biopatrec``.
        figure: The figure of which it is a variant, such as ``completion/fig7``.
        script: The script that draws it.
        table_folder: Where the script's tables are.
        data: The data set that it shows, or None for all.
        example: Where the recorded samples of that data set's example are: a folder, or a file without its suffix.
    """

    name: str
    figure: str
    script: Path
    table_folder: Path
    data: str | None = None
    example: Path | None = None


def drawings_of(results: Path) -> Iterator[Drawing]:
    """Every picture of the finished run in the folder ``results``. Its record names the studies and data sets."""
    if not (results / "run.json").is_file():
        raise InputError(f"{results}: not a finished run, as it has no run.json. Try results/reference/paper.")
    (record,) = load(results / "run.json")
    for study in record["config"]["studies"]:
        subject_of = contents.example_subjects(record["config"][study]["subjects"])
        for figure in contents.contents()[study]["figures"]:
            for name, data in contents.figure_variants(study, figure, list(subject_of)).items():
                yield Drawing(
                    name=f"{study}/{name}",
                    figure=f"{study}/{figure}",
                    script=contents.figure_script(study, figure),
                    table_folder=results / study / "tables",
                    data=data,
                    example=results / study / "examples" / subject_of[data] if data else None,
                )
    yield Drawing(name="verdicts", figure="verdicts", script=contents.VERDICT_MAP_SCRIPT, table_folder=results)


def _selected(drawings: list[Drawing], choices: list[str]) -> list[Drawing]:
    """The drawings of the chosen studies, figures or single variants; with no choice, all."""
    if not choices:
        return drawings
    names_of = {drawing: (drawing.name.partition("/")[0], drawing.figure, drawing.name) for drawing in drawings}
    known = dict.fromkeys(name for names in names_of.values() for name in names)
    for choice in choices:
        check_choice("figure", choice, known)
    return [drawing for drawing, names in names_of.items() if set(names) & set(choices)]


def _example_files(example: Path | None) -> list[Path]:
    """The NPZ files of recorded samples for a figure: ``<example>.npz``, or else those in the folder ``example``.

    The newest comes first, as a folder can also hold the examples of earlier settings.
    """
    if example is None:
        return []
    single = example.with_name(f"{example.name}.npz")
    if single.is_file():
        return [single]
    return sorted(example.glob("*.npz"), key=lambda path: path.stat().st_mtime, reverse=True)


def _draw(drawing: Drawing) -> Figure:
    """The figure, from the run's saved files. Raises MissingResults, with the reason, if they lack what it shows."""
    examples = []
    if contents.shows_signal(drawing.script):
        examples = [load(path) for path in _example_files(drawing.example)]
        if not examples:
            raise MissingResults("it shows recorded samples, which this folder does not hold")
    tables = {}
    for name in contents.tables_read_by(drawing.script):
        path = drawing.table_folder / f"{name}.csv"
        if not path.is_file():
            raise MissingResults(f"this run has no table {path.name}")
        tables[name] = load(path)
    return run_script(drawing.script, tables, examples, drawing.data)


def redraw(results: Path, output: Path, choices: list[str]) -> None:
    """Write the figures of the run in ``results`` into ``output``, as PNG and PDF, and print what was drawn or skipped.

    ``choices`` are studies (``completion``), figures (``completion/fig7``) or ``verdicts``; none means all.
    """
    if output.resolve().is_relative_to(REFERENCE.resolve()):
        raise InputError(f"{output}: only `make accept` changes the accepted results. Choose another folder.")
    drawings = _selected(list(drawings_of(results)), choices)
    skipped = []
    for drawing in drawings:
        paths = [output / f"{drawing.name}.{suffix}" for suffix in contents.FIGURE_FORMATS]
        try:
            figure = _draw(drawing)
        except MissingResults as reason:
            skipped.append(f"Skipped {drawing.name}: {reason}.")
            for path in paths:  # Another run's picture would pass for this one's.
                path.unlink(missing_ok=True)
            continue
        for path in paths:
            save(figure, path)
        print(f"Drew {drawing.name}", flush=True)
    for line in skipped:
        print(line)
    print(
        f"Drew {len(drawings) - len(skipped)} of {len(drawings)} pictures of {results} into {output}, as PNG and PDF."
    )


def main() -> None:
    """Redraw the figures that the command line names. A wrong input ends in a one-line message."""
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, help="a finished run's folder, such as results/reference/paper")
    parser.add_argument("output", type=Path, help="the folder for the figures")
    parser.add_argument("figures", nargs="*", help="such as completion/fig7, channels or verdicts (default: all)")
    arguments = parser.parse_args()
    try:
        redraw(arguments.results, arguments.output, arguments.figures)
    except InputError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
