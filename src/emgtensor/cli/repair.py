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
    RepairRecord,
    channel_table,
    describe_faults,
    faults_by_channel,
    summarise_repair,
    write_estimates,
)
from emgtensor.tools.repair.result import Repair

SUMMARY_TABLE = "repair-summary.csv"
MAX_CHANNEL_LINES = 20


class Outputs(NamedTuple):
    """Where one repaired recording, its three records and its optional page go."""

    recording: Path
    estimates: Path
    channels: Path
    summary: Path
    page: Path | None


class SummaryRow(TypedDict):
    """A row of the table of several files. Shares are percentages of all samples."""

    file: str
    output: str
    faults: int | str
    bad_channels: str
    changed_percent: float | str
    missing_percent: float | str
    error: str


def _outputs_beside(output: Path, page: Path | None) -> Outputs:
    """A repair's paths: the tables of estimates and of channels, and the JSON summary, go beside ``output``.

    ``output`` is the repaired recording, whose name they start with. ``page`` is the HTML report, if one is wanted.
    """
    return Outputs(
        recording=output,
        estimates=output.with_name(f"{output.stem}_estimates.csv"),
        channels=output.with_name(f"{output.stem}_channels.tsv"),
        summary=output.with_name(f"{output.stem}_repair.json"),
        page=page,
    )


def _output_suffix(file: Path, chosen_format: str | None) -> str:
    """That of ``--format``; or the file's own, if that format can be written; or else ``.npz``."""
    if chosen_format:
        return f".{chosen_format}"
    return file.suffix if file.suffix.lower() in WRITERS else ".npz"


def _outputs_in_folder(files: list[Path], args: Namespace) -> list[Outputs]:
    """The outputs of each file. Names are kept, with the folders below the one that all the files share."""
    paths = [Path(os.path.abspath(file)) for file in files]  # noqa: PTH100  A link keeps its own name.
    shared_folder = os.path.commonpath([path.parent for path in paths])
    stem_counts = Counter(str(path.with_suffix("")).casefold() for path in paths)
    outputs = []
    for path in paths:
        # Files that differ only in suffix keep it in the name: a.csv and a.edf become a-csv and a-edf.
        is_unique = stem_counts[str(path.with_suffix("")).casefold()] == 1
        stem = path.stem if is_unique else path.name.replace(".", "-")
        output = args.output / path.parent.relative_to(shared_folder) / (stem + _output_suffix(path, args.format))
        page = output.with_name(f"{stem}_{args.report.name}") if args.report else None
        outputs.append(_outputs_beside(output, page))
    return outputs


def _channel_indexes(listed: str | None, names: list[str], option: str) -> list[int]:
    """The indexes from 0 of the channels that ``option`` lists: names, numbers from 1 or ranges, between commas."""
    if not listed:
        return []
    folded_names = [name.casefold() for name in names]
    items = [listed] if listed.casefold() in folded_names else listed.split(",")  # A name may hold a comma.
    indexes = []
    for item in items:
        if item.strip().casefold() in folded_names:
            indexes.append(folded_names.index(item.strip().casefold()))
            continue
        span = re.fullmatch(r"(\d{1,6})(?:\s*-\s*(\d{1,6}))?", item.strip())
        if not span:
            raise InputError(f"has no channel {item.strip()!r} for {option}. {suggest(item, names)}")
        first = int(span[1])
        last = int(span[2] or span[1])
        if not 1 <= first <= last <= len(names):
            raise InputError(f"has no channel {item.strip()!r} for {option}. Numbers run from 1 to {len(names)}.")
        indexes += range(first - 1, last)
    return indexes


def _describe_expected_error(errors: list[float]) -> str:
    """The end of a channel's printed line: the largest error to expect in its mended samples, as a share of its RMS.

    ``errors`` has one share for each fault whose error was estimated. With none, nothing is said: the error is unknown.
    """
    if not errors:
        return ""
    bound = "up to " if len(errors) > 1 else ""
    return f", expect an error of {bound}{max(errors):.0%} of its RMS there"


def _show_repair(repair: Repair, record: RepairRecord) -> None:
    """Print a line for each faulty channel and each kind of gap, and how many samples stay missing."""
    faults = faults_by_channel(repair)
    for channel, channel_faults in list(faults.items())[:MAX_CHANNEL_LINES]:
        name = "All channels" if channel is None else f"Channel {channel + 1} ({repair.recording.channels[channel]})"
        errors = [fault.expected_error for fault in channel_faults if fault.expected_error is not None]
        say(f"{name}: {describe_faults(channel_faults)}{_describe_expected_error(errors)}")
    if len(faults) > MAX_CHANNEL_LINES:
        say(f"{len(faults) - MAX_CHANNEL_LINES} more channels have faults; the records list them.")
    for gaps in repair.gaps:
        filled = f"filled, expect {gaps.expected_error:.2f} of the error of filling with the mean"
        say(f"{gaps.samples} samples, {gaps.kind}: {filled if gaps.recoverable else 'cannot be recovered'}")
    if not faults:
        say("No channel was flagged.")
    if missing := record["samples"]["missing"]:
        hint = "" if all(gaps.recoverable for gaps in repair.gaps) else " --fill-all puts placeholders there."
        say(f"{missing} samples stay missing, in such gaps or in flagged channels.{hint}")


def _repair_file(
    file: Path, outputs: Outputs, layout: Layout | None, inputs: list[Path], args: Namespace
) -> tuple[Repair, RepairRecord]:
    """Read and repair one recording, and write its outputs, none of which may replace one of ``inputs``.

    Returns the repair, and the summary of it that is written as JSON. Without a ``layout``, the file's own is used.
    """
    check_targets(filter(None, outputs), inputs, args.force)
    recording = read_all(file, args.rate, args.channels).recording
    names = recording.channels
    layout = layout or recording.layout
    if layout and len(layout) != len(names):
        raise InputError(
            f"{file}: has {len(names)} channels, and the layout {len(layout)}. Choose the grid's channels with "
            "--channels."
        )
    tell(f"Repairing a {len(recording.data) / recording.rate:.4g} s recording of {len(names)} channels ...")
    # The repair works in place, so the HTML report needs a copy of what was recorded.
    before = recording.data.astype(np.float32) if outputs.page else None
    try:
        bad = _channel_indexes(args.bad, names, "--bad")
        keep = _channel_indexes(args.keep, names, "--keep")
        repair = repair_in_place(recording, layout, bad, keep, args.fill, args.fill_all)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    record = summarise_repair(repair)
    stored = what_format_holds(repair.recording, outputs.recording)
    files: dict[Path, Writer] = {
        outputs.recording: writer_of(repair.recording, outputs.recording),
        outputs.estimates: partial(write_estimates, repair),
        outputs.channels: table_writer(channel_table(repair, stored), delimiter="\t"),
        outputs.summary: lambda path: path.write_text(json.dumps(record, indent=1) + "\n"),
    }
    if outputs.page and before is not None:
        from emgtensor.tools.repair.page import repair_page

        text = repair_page(repair, before, file.name)
        del before  # Frees its memory for the writers.
        files[outputs.page] = lambda path: path.write_text(text, encoding="utf-8")
    publish(files, inputs, args.force)
    for note in (*recording.notes, *repair.notes, *stored.losses):
        tell(f"note: {note}")
    return repair, record


def _try_to_repair(
    file: Path, outputs: Outputs, layout: Layout | None, inputs: list[Path], args: Namespace
) -> SummaryRow:
    """Repair one of several files. Returns its row of the summary table, which holds any error."""
    try:
        _, record = _repair_file(file, outputs, layout, inputs, args)
    except Exception as error:  # Whatever stops one file must not stop the others.
        cause = explain(error) or f"{file}: could not be repaired ({type(error).__name__}: {error}). Please report it."
        tell(f"error: {cause}")
        return SummaryRow(
            file=str(file), output="", faults="", bad_channels="", changed_percent="", missing_percent="", error=cause
        )
    # The percentage of the samples in each state: as recorded, still missing, or changed in one of several ways.
    shares = {state: 100 * count / sum(record["samples"].values()) for state, count in record["samples"].items()}
    return SummaryRow(
        file=str(file),
        output=str(outputs.recording),
        faults=len(record["faults"]),
        bad_channels=" ".join(str(row["channel"]) for row in record["bad_channels"]),
        changed_percent=round(max(100 - shares["recorded"] - shares["missing"], 0.0), 3),
        missing_percent=round(shares["missing"], 3),
        error="",
    )


def _show_table(rows: list[SummaryRow]) -> None:
    """Print the summary table in aligned columns."""
    width = max(len("File"), *(len(row["file"]) for row in rows))
    say(f"{'File':{width}}  Faults  Changed %  Missing %  Bad channels")
    for row in rows:
        figures = f"{row['faults']:>6}  {row['changed_percent']:>9}  {row['missing_percent']:>9}  {row['bad_channels']}"
        say(f"{row['file']:{width}}  {'failed' if row['error'] else figures}".rstrip())


def _repair_into_folder(files: list[Path], layout: Layout | None, inputs: list[Path], args: Namespace) -> None:
    """Repair each file, and write the summary table. Raises InputError at the end if any file failed."""
    if args.output.is_file() or (args.output.suffix.lower() in WRITERS and not args.output.is_dir()):
        raise InputError(f"{args.output}: several files need a folder to go to. Give one, such as -o repaired.")
    planned = _outputs_in_folder(files, args)
    check_targets([args.output / SUMMARY_TABLE], inputs, args.force)
    claimed = Counter([args.output / SUMMARY_TABLE, *(path for outputs in planned for path in outputs if path)])
    if clashes := [path for path, count in claimed.items() if count > 1]:
        raise InputError(
            f"{clashes[0]}: two outputs would go to this one file. Leave out the records of earlier repairs."
        )
    rows = []
    for number, (file, outputs) in enumerate(zip(files, planned, strict=True), 1):
        tell(f"[{number}/{len(files)}] {file}")
        rows.append(_try_to_repair(file, outputs, layout, inputs, args))
    publish({args.output / SUMMARY_TABLE: table_writer(rows)}, inputs, args.force)
    _show_table(rows)
    say(f"Wrote {args.output / SUMMARY_TABLE}")
    if failed := [row["file"] for row in rows if row["error"]]:
        raise InputError(
            f"{len(failed)} of {len(rows)} files were not repaired, first {failed[0]}. The table says why."
        )


def run_repair(args: Namespace) -> None:
    """Repair one recording into a file, or any number into a folder. A file that is named twice counts once."""
    files = list({os.path.abspath(file): file for file in args.file}.values())  # noqa: PTH100
    # What must not be overwritten. Without a layout, the first file stands in, to no effect.
    inputs = [*files, Path(args.layout or files[0])]
    layout = read_layout(args.layout) if args.layout else None
    if len(files) > 1 or args.output.is_dir() or not args.output.suffix:
        _repair_into_folder(files, layout, inputs, args)
        return
    check_suffix(args.output)
    if args.format and args.output.suffix.lower() != f".{args.format}":
        raise InputError(f"{args.output}: does not end in .{args.format}. --format is for a folder; leave it out.")
    outputs = _outputs_beside(args.output, args.report)
    repair, record = _repair_file(files[0], outputs, layout, inputs, args)
    _show_repair(repair, record)
    say(f"Wrote {', '.join(map(str, filter(None, outputs)))}")
