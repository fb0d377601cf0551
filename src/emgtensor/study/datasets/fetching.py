"""Download one file over HTTP, with retries, and wait for as long as a busy host asks."""

import time
from contextlib import suppress
from http import HTTPStatus
from pathlib import Path

import requests
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from emgtensor.core.atomic import staged
from emgtensor.study.datasets.catalog import checksum_of

TIMEOUT = 60  # Seconds of silence.
BUSY_STATUSES = (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.SERVICE_UNAVAILABLE)
DEFAULT_WAIT = 60  # Seconds, for a busy host that does not say how long.
LONGEST_WAIT = 600  # Seconds. A host that asks for longer is better left until a later run.
CHUNK_BYTES = 2**20


class HostBusy(OSError):
    """The host asks us to come back after ``wait`` seconds."""

    def __init__(self, url: str, response: requests.Response) -> None:
        self.wait: float = DEFAULT_WAIT
        with suppress(InvalidHeader):
            self.wait = Retry().parse_retry_after(response.headers.get("Retry-After", ""))
        super().__init__(
            f"the server answered {response.status_code} for {url}, and asks for {self.wait:.0f} s of rest"
        )


def fetch(url: str, target: Path, checksum: str | None, retries: int) -> None:
    """Download ``url`` to ``target``, whole or not at all, and check its SHA-256 if ``checksum`` is given.

    Each retry waits a second longer than the last, or as long as a busy host asks. Raises OSError with the cause of
    the last failure.
    """
    for attempt in range(1, retries + 1):
        try:
            return _fetch_once(url, target, checksum)
        except OSError as error:
            wait = error.wait if isinstance(error, HostBusy) else attempt
            if wait > LONGEST_WAIT:
                raise
            print(f"Waiting {wait:.0f} s: {error}. If you stop, a rerun resumes here.", flush=True)
            time.sleep(wait)
    _fetch_once(url, target, checksum)  # The last attempt, whose error is raised.


def _fetch_once(url: str, target: Path, checksum: str | None) -> None:
    """One attempt. Any failure raises OSError, and leaves no file."""
    try:
        with requests.get(url, stream=True, timeout=TIMEOUT) as response, staged(target) as scratch:
            if response.status_code in BUSY_STATUSES:
                raise HostBusy(url, response)
            if not response.ok:
                raise OSError(f"the server answered {response.status_code} for {url}")
            with scratch.open("wb") as file:
                file.writelines(response.iter_content(CHUNK_BYTES))
            if checksum not in (None, checksum_of(scratch)):
                raise OSError(f"{url} gave a file with the wrong checksum")
    except requests.RequestException as error:
        raise OSError(f"the connection to {url} failed ({type(error).__name__})") from None
