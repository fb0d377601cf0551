"""Where a subject's files come from, and what identifies those that no rule makes."""

import os
from functools import cache
from pathlib import Path

from emgtensor.study.datasets.catalog import checksum_of, files_of
from emgtensor.study.report.contents import subjects_used
from emgtensor.study.storage import load
from emgtensor.study.workflow.runs import Job, Run

_checksum = cache(checksum_of)


def files(job: Job) -> dict[str, str | None]:
    return files_of(job["dataset"], job["name"], exercise=job.settings["synergies"]["exercise"])


def source(job: Job) -> dict[str, str]:
    found: dict[str, str] = {key: job.entry[key] for key in ("address", "wheel") if key in job.entry}
    if "archive" in job.entry:
        found["archive"] = job.entry["archive"].format(subject=job["name"])
    return found


def _in_mirror(job: Job, path: str) -> Path | None:
    """The file, or the archive that holds it."""
    mirror, names = os.environ.get("EMGTENSOR_MIRROR"), [path, source(job).get("archive", path).rpartition("/")[2]]
    places = [Path(mirror, job["dataset"], name) for name in names] if mirror else []
    return next((place for place in places if place.is_file()), None)


def supplied(job: Job) -> dict[str, str]:
    """The SHA-256 of each file that has no known checksum, and that the user supplies. Another file is another job.

    Without the mirror, the receipt's word stands, so that a run from a shell that lacks it makes nothing again.
    """
    receipt = Path("resources", job["dataset"], "receipts", f"{job['name']}.json")
    unknown = [path for path, checksum in files(job).items() if checksum is None]
    earlier = {row["path"]: row.get("supplied") for row in load(receipt)} if unknown and receipt.is_file() else {}
    found = {path: _checksum(copy) if (copy := _in_mirror(job, path)) else earlier.get(path) for path in unknown}
    return {path: checksum for path, checksum in found.items() if checksum}


def may_share(run: Run) -> bool:
    """Whether results may go into the shared cache.

    All its users can read it, so a sheet's recordings stay out. So do files that are unknown until they are fetched,
    because the cache could not tell two of them apart.
    """
    if run.config["sheet"]["file"]:
        return False
    jobs = [Job(run, dict(zip(("dataset", "name"), subject.split("/"), strict=True))) for subject in subjects_used(run)]
    fetched = [job for job in jobs if "loader" in job.entry]
    return all(checksum or _in_mirror(job, path) for job in fetched for path, checksum in files(job).items())


def own_entries(job: Job) -> list[dict[str, object]]:
    return job.settings["catalog"]["own"]["entries"][job["name"]]


def own_checksums(job: Job) -> dict[str, str]:
    """Of each recording of a sheet's subject. A WFDB header stands for the signal files that it names, too."""
    paths = {Path(str(entry["file"])) for entry in own_entries(job)}
    for header in [path for path in paths if path.suffix.lower() == ".hea"]:
        names = [line.split()[0] for line in header.read_text(errors="replace").splitlines() if line.strip()]
        paths |= {header.parent / name for name in names if os.path.isfile(header.parent / name)}  # noqa: PTH113 (it never raises)
    return {str(path): _checksum(path) for path in sorted(paths)}
