"""One file from one address, with patience for a busy host."""

import time
from contextlib import suppress
from pathlib import Path

import requests
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from emgtensor.core.atomic import staged
from emgtensor.study.datasets.catalog import checksum_of

TIMEOUT = 60  # Seconds of silence.
BUSY = (429, 503)
USUAL_WAIT = 60  # Seconds, for a busy host that does not say how long.
LONGEST_WAIT = 600  # A host that asks for longer is better left until a later run.
CHUNK = 2**20


class Busy(OSError):
    """The host asks us to come back later."""

    def __init__(self, url: str, answer: requests.Response) -> None:
        self.wait: float = USUAL_WAIT
        with suppress(InvalidHeader):
            self.wait = Retry().parse_retry_after(answer.headers.get("Retry-After", ""))
        super().__init__(f"the server answered {answer.status_code} for {url}, and asks for {self.wait:.0f} s of rest")


def _once(url: str, target: Path, checksum: str | None) -> None:
    try:
        with requests.get(url, stream=True, timeout=TIMEOUT) as answer, staged(target) as scratch:
            if answer.status_code in BUSY:
                raise Busy(url, answer)
            if not answer.ok:
                raise OSError(f"the server answered {answer.status_code} for {url}")
            with scratch.open("wb") as file:
                file.writelines(answer.iter_content(CHUNK))
            if checksum not in (None, checksum_of(scratch)):
                raise OSError(f"{url} gave a file with the wrong checksum")
    except requests.RequestException as error:
        raise OSError(f"the connection to {url} failed ({type(error).__name__})") from None


def fetch(url: str, target: Path, checksum: str | None, retries: int) -> None:
    """Write ``target`` whole or not at all. Raises OSError with the cause of the last failure."""
    for attempt in range(1, retries + 1):
        try:
            return _once(url, target, checksum)
        except OSError as error:
            wait = error.wait if isinstance(error, Busy) else attempt
            if wait > LONGEST_WAIT:
                raise
            print(f"Waiting {wait:.0f} s: {error}. If you stop, a rerun resumes here.", flush=True)
            time.sleep(wait)
    _once(url, target, checksum)
