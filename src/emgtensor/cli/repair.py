"""``emgtensor repair``."""

import json
import os
import re
from argparse import Namespace
from collections import Counter
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypedDict

import numpy as np

from emgtensor.cli.terminal import explain, say, tell
from emgtensor.core.errors import InputError, suggest
from emgtensor.core.layout import Layout
from emgtensor.io.layouts import read_layout
from emgtensor.io.output import Writer, check_targets, publish, table_writer
from emgtensor.io.reading import read_all
from emgtensor.io.writing import WRITERS, check_suffix, what_format_holds, writer_of
from emgtensor.tools.repair.api import repair_in_place
from emgtensor.tools.repair.records import (
    Summary,
    by_channel,
    channel_table,
    describe_faults,
    summarise_repair,
    write_estimates,
)
from emgtensor.tools.repair.result import Repair

TABLE = "repair-summary.csv"
MOST_LINES = 20


class Outputs(NamedTuple):
    recording: Path
    estimates: Path
    channels: Path
    summary: Path
    page: Path | None


class Outcome(TypedDict):
    """A row of the table of several files. Shares are percentages of all samples."""

    file: str
    output: str
    faults: int | str
    bad_channels: str
    changed_percent: float | str
    missing_percent: float | str
    error: str


def _outputs(output: Path, page: Path | None) -> Outputs:
    beside = [output.with_name(f"{output.stem}_{end}") for end in ("estimates.csv", "channels.tsv", "repair.json")]
    return Outputs(output, beside[0], beside[1], beside[2], page)


def _in_folder(files: list[Path], given: Namespace) -> list[Outputs]:
    """Names are kept, with the folders below the one that all the files share."""
    paths = [Path(os.path.abspath(file)) for file in files]  # noqa: PTH100  A link keeps its own name.
    shared = os.path.commonpath([path.parent for path in paths])
    stems, found = Counter(str(path.with_suffix("")).casefold() for path in paths), []
    for path in paths:
        suffix = f".{given.format}" if given.format else path.suffix if path.suffix.lower() in WRITERS else ".npz"
        stem = path.stem if stems[str(path.with_suffix("")).casefold()] == 1 else path.name.replace(".", "-")
        output = given.output / path.parent.relative_to(shared) / (stem + suffix)
        found.append(_outputs(output, given.report and output.with_name(f"{stem}_{given.report.name}")))
    return found


def _named(listed: str | None, names: list[str], option: str) -> list[int]:
    """Names, numbers from 1 or ranges, with commas between."""
    folded, found = [name.casefold() for name in names], []
    for item in [] if not listed else [listed] if listed.casefold() in folded else listed.split(","):
        span = re.fullmatch(r"(\d{1,6})(?:\s*-\s*(\d{1,6}))?", item.strip())
        if item.strip().casefold() in folded:
            found.append(folded.index(item.strip().casefold()))
        elif span and 1 <= int(span[1]) <= int(span[2] or span[1]) <= len(names):
            found += range(int(span[1]) - 1, int(span[2] or span[1]))
        else:
            hint = f"Numbers run from 1 to {len(names)}." if span else suggest(item, names)
            raise InputError(f"has no channel {item.strip()!r} for {option}. {hint}")
    return found


def _summarise(done: Repair, record: Summary) -> None:
    faults = by_channel(done)
    for channel, own in list(faults.items())[:MOST_LINES]:
        name = "All channels" if channel is None else f"Channel {channel + 1} ({done.recording.channels[channel]})"
        errors = [fault.expected_error for fault in own if fault.expected_error is not None]
        expect = (
            f", expect an error of {'up to ' * (len(errors) > 1)}{max(errors):.0%} of its RMS there" if errors else ""
        )
        say(f"{name}: {describe_faults(own)}{expect}")
    if len(faults) > MOST_LINES:
        say(f"{len(faults) - MOST_LINES} more channels have faults; the records list them.")
    for gaps in done.gaps:
        filled = f"filled, expect {gaps.expected_error:.2f} of the error of filling with the mean"
        say(f"{gaps.samples} samples, {gaps.kind}: {filled if gaps.recoverable else 'cannot be recovered'}")
    if not faults:
        say("No channel was flagged.")
    if left := record["samples"]["missing"]:
        hint = " --fill-all puts placeholders there." * any(not gaps.recoverable for gaps in done.gaps)
        say(f"{left} samples stay missing, in such gaps or in flagged channels.{hint}")


def _repair(
    file: Path, outputs: Outputs, layout: Layout | None, inputs: list[Path], given: Namespace
) -> tuple[Repair, Summary]:
    check_targets(filter(None, outputs), inputs, given.force)
    recording = read_all(file, given.rate, given.channels).recording
    names, layout = recording.channels, layout or recording.layout
    if layout and len(layout) != len(names):
        raise InputError(
            f"{file}: has {len(names)} channels, and the layout {len(layout)}. Choose the grid's channels with "
            "--channels."
        )
    tell(f"Repairing a {len(recording.data) / recording.rate:.4g} s recording of {len(names)} channels ...")
    before = recording.data.astype(np.float32) if outputs.page else None
    try:
        bad, keep = _named(given.bad, names, "--bad"), _named(given.keep, names, "--keep")
        done = repair_in_place(recording, layout, bad, keep, given.fill, given.fill_all)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    record, kept = summarise_repair(done), what_format_holds(done.recording, outputs.recording)
    files: dict[Path, Writer] = {
        outputs.recording: writer_of(done.recording, outputs.recording),
        outputs.estimates: partial(write_estimates, done),
        outputs.channels: table_writer(channel_table(done, kept), delimiter="\t"),
        outputs.summary: lambda path: path.write_text(json.dumps(record, indent=1) + "\n"),
    }
    if outputs.page and before is not None:
        from emgtensor.tools.repair.page import repair_page

        text, before = repair_page(done, before, file.name), None
        files[outputs.page] = lambda path: path.write_text(text, encoding="utf-8")
    publish(files, inputs, given.force)
    for note in (*recording.notes, *done.notes, *kept.losses):
        tell(f"note: {note}")
    return done, record


def _outcome(file: Path, outputs: Outputs, layout: Layout | None, inputs: list[Path], given: Namespace) -> Outcome:
    try:
        record = _repair(file, outputs, layout, inputs, given)[1]
    except Exception as error:  # Whatever stops one file must not stop the others.
        cause = explain(error) or f"{file}: could not be repaired ({type(error).__name__}: {error}). Please report it."
        tell(f"error: {cause}")
        return Outcome(
            file=str(file), output="", faults="", bad_channels="", changed_percent="", missing_percent="", error=cause
        )
    shares = {state: 100 * count / sum(record["samples"].values()) for state, count in record["samples"].items()}
    return Outcome(
        file=str(file),
        output=str(outputs.recording),
        faults=len(record["faults"]),
        bad_channels=" ".join(str(row["channel"]) for row in record["bad_channels"]),
        changed_percent=round(max(100 - shares["recorded"] - shares["missing"], 0.0), 3),
        missing_percent=round(shares["missing"], 3),
        error="",
    )


def _several(files: list[Path], layout: Layout | None, inputs: list[Path], given: Namespace) -> None:
    if given.output.is_file() or (given.output.suffix.lower() in WRITERS and not given.output.is_dir()):
        raise InputError(f"{given.output}: several files need a folder to go to. Give one, such as -o repaired.")
    planned, rows = _in_folder(files, given), []
    check_targets([given.output / TABLE], inputs, given.force)
    claimed = Counter([given.output / TABLE, *(path for outputs in planned for path in outputs if path)])
    if twice := [path for path, count in claimed.items() if count > 1]:
        raise InputError(
            f"{twice[0]}: two outputs would go to this one file. Leave out the records of earlier repairs."
        )
    for number, (file, outputs) in enumerate(zip(files, planned, strict=True), 1):
        tell(f"[{number}/{len(files)}] {file}")
        rows.append(_outcome(file, outputs, layout, inputs, given))
    publish({given.output / TABLE: table_writer(rows)}, inputs, given.force)
    width = max(len("File"), *(len(row["file"]) for row in rows))
    say(f"{'File':{width}}  Faults  Changed %  Missing %  Bad channels")
    for row in rows:
        figures = f"{row['faults']:>6}  {row['changed_percent']:>9}  {row['missing_percent']:>9}  {row['bad_channels']}"
        say(f"{row['file']:{width}}  {'failed' if row['error'] else figures}".rstrip())
    say(f"Wrote {given.output / TABLE}")
    if failed := [row["file"] for row in rows if row["error"]]:
        raise InputError(
            f"{len(failed)} of {len(rows)} files were not repaired, first {failed[0]}. The table says why."
        )


def run(given: Namespace) -> None:
    files = list({os.path.abspath(file): file for file in given.file}.values())  # noqa: PTH100
    inputs = [*files, Path(given.layout or files[0])]
    layout = read_layout(given.layout) if given.layout else None
    if len(files) > 1 or given.output.is_dir() or not given.output.suffix:
        _several(files, layout, inputs, given)
        return
    check_suffix(given.output)
    if given.format and given.output.suffix.lower() != f".{given.format}":
        raise InputError(f"{given.output}: does not end in .{given.format}. --format is for a folder; leave it out.")
    outputs = _outputs(given.output, given.report)
    _summarise(*_repair(files[0], outputs, layout, inputs, given))
    say(f"Wrote {', '.join(map(str, filter(None, outputs)))}")
