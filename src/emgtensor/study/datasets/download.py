"""Fetching a subject's files: the mirror first, then the source, with the same checksums for both."""

import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pooch
import requests

from emgtensor.atomic import staged
from emgtensor.errors import InputError
from emgtensor.study.storage import Row

RETRIES, TIMEOUT = 3, 60


def _matches(path: Path, checksum: str | None) -> bool:
    return path.is_file() and checksum in (None, pooch.file_hash(str(path)))


def _keep(source: Path, target: Path, checksum: str | None, origin: str) -> None:
    if not _matches(source, checksum):
        raise InputError(f"{origin}: wrong checksum (expected SHA-256 {checksum}). Replace it with the original file.")
    with staged(target) as scratch:
        shutil.copyfile(source, scratch)


def _from_address(url: str, target: Path, checksum: str | None, retries: int) -> None:
    store = pooch.create(
        target.parent, "", registry={target.name: checksum}, urls={target.name: url}, retry_if_failed=retries
    )
    try:
        store.fetch(target.name, downloader=pooch.HTTPDownloader(progressbar=True, timeout=TIMEOUT))
    except requests.HTTPError as error:
        raise OSError(f"the server answered {error.response.status_code} for {url}") from None
    except requests.RequestException as error:
        raise OSError(f"the connection to {url} failed ({type(error).__name__})") from None
    except ValueError:
        raise OSError(f"{url} gave a file with the wrong checksum") from None


def _from_wheel(requirement: str, member: str, target: Path, checksum: str | None) -> None:
    """Take one file out of a wheel. The package is never installed or imported."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary", ":all:", "-d", folder]
        if subprocess.run([*command, requirement], check=False).returncode:
            raise OSError(f"pip could not download {requirement}")
        with zipfile.ZipFile(next(Path(folder).glob("*.whl"))) as wheel:
            _keep(Path(wheel.extract(member, folder)), target, checksum, f"{member} in {requirement}")


def _from_archive(url: str, member: str, target: Path, checksum: str | None, mirror: Path | None, retries: int) -> None:
    """Take a member, found by its base name, out of a zip file whose checksum is recorded when it first arrives."""
    archive = target.parent / url.rsplit("/", 1)[-1]
    record = archive.with_suffix(".sha256")
    known = record.read_text().strip() if record.exists() else None
    if mirror and (mirror / archive.name).is_file():
        _keep(mirror / archive.name, archive, known, str(mirror / archive.name))
    else:
        _from_address(url, archive, known, retries)
    try:
        with zipfile.ZipFile(archive) as opened, tempfile.TemporaryDirectory() as folder:
            found = next(name for name in opened.namelist() if Path(name).name == member)
            _keep(Path(opened.extract(found, folder)), target, checksum, f"{member} in {archive.name}")
    except (zipfile.BadZipFile, StopIteration):
        archive.unlink()
        raise OSError(f"{archive.name} is not a zip file that holds {member}") from None
    with staged(record) as scratch:
        scratch.write_text(pooch.file_hash(str(archive)))


def download(
    receipt: Path,
    dataset: str,
    files: dict[str, str | None],
    address: str | None = None,
    wheel: str | None = None,
    archive: str | None = None,
    retries: int = RETRIES,
) -> list[Row]:
    """Put ``files`` (upstream path to SHA-256) into the folder above that of ``receipt``, and list them.

    The mirror comes from ``EMGTENSOR_MIRROR`` and not from an argument, so that moving it reruns nothing.
    """
    folder, mirror = receipt.parents[1], os.environ.get("EMGTENSOR_MIRROR")
    for number, (path, checksum) in enumerate(files.items(), 1):
        target = folder / path
        print(f"[{number}/{len(files)}] {dataset}/{path}", flush=True)
        if _matches(target, checksum):
            continue
        if mirror and (mirrored := Path(mirror, dataset, path)).is_file():
            _keep(mirrored, target, checksum, str(mirrored))
            continue
        try:
            if wheel:
                _from_wheel(wheel, path, target, checksum)
            elif archive:
                _from_archive(archive, path, target, checksum, Path(mirror, dataset) if mirror else None, retries)
            elif address:
                _from_address(address.format(path=path), target, checksum, retries)
            else:
                raise OSError("this data set has no download address")
        except OSError as error:
            raise InputError(
                f"Cannot get {dataset}/{path}: {error}. Fetch that file (docs/data.md says where from), "
                f"put it at {Path(mirror or '<folder>', dataset, path)}"
                + ("." if mirror else " and set EMGTENSOR_MIRROR=<folder>.")
            ) from None
    return [{"data": dataset, "path": path, "sha256": pooch.file_hash(str(folder / path))} for path in files]
