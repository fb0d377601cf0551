"""Where a subject's files come from, and what identifies those that no rule makes.

Each ``job`` here has the wildcard ``name``, which is the subject, and all but a sample sheet's have ``dataset``.
"""

import os
from functools import cache
from pathlib import Path

from emgtensor.study.datasets.catalog import checksum_of, files_of
from emgtensor.study.storage import load
from emgtensor.study.workflow.runs import Job, Run, subjects_used

_cached_checksum = cache(checksum_of)


def subject_files(job: Job) -> dict[str, str | None]:
    """Upstream path and SHA-256 of each of the subject's files; None where no checksum is known."""
    return files_of(job["dataset"], job["name"], exercise=job.settings["synergies"]["exercise"])


def download_source(job: Job) -> dict[str, str]:
    """The ``address``, ``wheel`` or ``archive`` that has the subject's files; empty if the user must supply them."""
    source: dict[str, str] = {key: job.entry[key] for key in ("address", "wheel") if key in job.entry}
    if "archive" in job.entry:
        source["archive"] = job.entry["archive"].format(subject=job["name"])
    return source


def supplied_checksums(job: Job) -> dict[str, str]:
    """By path, the SHA-256 of each of the subject's files that has no known checksum, and that the user supplies.

    They are part of the download job's identity, so replacing a file reruns it. The user supplies files in the mirror,
    the folder ``EMGTENSOR_MIRROR``. For a file that is not there, the checksum in the receipt (the record of the
    earlier download) stands, so that a run from a shell that lacks the mirror makes nothing again.
    """
    unverified_paths = [path for path, checksum in subject_files(job).items() if checksum is None]
    receipt = Path("resources", job["dataset"], "receipts", f"{job['name']}.json")
    earlier_checksums = {}
    if unverified_paths and receipt.is_file():
        earlier_checksums = {row["path"]: row.get("supplied") for row in load(receipt)}
    checksums = {}
    for path in unverified_paths:
        mirrored = _find_in_mirror(job, path)
        checksum = _cached_checksum(mirrored) if mirrored else earlier_checksums.get(path)
        if checksum:
            checksums[path] = checksum
    return checksums


def _find_in_mirror(job: Job, path: str) -> Path | None:
    """The mirror's copy of the file, or of the archive that holds it; None if there is neither, or no mirror.

    The mirror is the user's local folder of data sets, ``EMGTENSOR_MIRROR``.
    """
    mirror = os.environ.get("EMGTENSOR_MIRROR")
    if not mirror:
        return None
    archive_name = download_source(job).get("archive", path).rpartition("/")[2]
    for name in path, archive_name:
        candidate = Path(mirror, job["dataset"], name)
        if candidate.is_file():
            return candidate
    return None


def may_share(run: Run) -> bool:
    """Whether the run's results may go into Snakemake's cache, which is shared between users.

    All its users can read it, so the user's own recordings, from a sample sheet, stay out. So do files that have no
    known checksum and no local copy in the mirror, because the cache could not tell two of them apart.
    """
    if run.config["sheet"]["file"]:
        return False
    for subject in subjects_used(run):
        dataset, name = subject.split("/")
        job = Job(run, {"dataset": dataset, "name": name})
        if "loader" not in job.entry:  # It is simulated, and has no files.
            continue
        for path, checksum in subject_files(job).items():
            if not checksum and not _find_in_mirror(job, path):
                return False
    return True


def sheet_entries(job: Job) -> list[dict[str, object]]:
    """The subject's rows of the user's sample sheet (the data set ``own``), as ``io.sheet.Entry`` fields."""
    return job.settings["catalog"]["own"]["entries"][job["name"]]


def sheet_checksums(job: Job) -> dict[str, str]:
    """The SHA-256 of each recording of a sheet's subject, and of the signal files that any WFDB header names."""
    paths = {Path(str(entry["file"])) for entry in sheet_entries(job)}
    headers = [path for path in paths if path.suffix.lower() == ".hea"]
    for header in headers:
        paths |= _wfdb_signal_files(header)
    return {str(path): _cached_checksum(path) for path in sorted(paths)}


def _wfdb_signal_files(header: Path) -> set[Path]:
    """The files beside a WFDB header that the first word of one of its lines names."""
    lines = header.read_text(errors="replace").splitlines()
    candidates = [header.parent / line.split()[0] for line in lines if line.strip()]
    return {path for path in candidates if os.path.isfile(path)}  # noqa: PTH113 (it never raises)
