"""One alternative reading as a job."""

from typing import Any

from emgtensor.study.lookup import resolve
from emgtensor.study.storage import Row


def run(study: str, reading: str, **arguments: Any) -> list[Row]:
    """One row, which holds the arguments of the study's ``summary.tables``."""
    return [{"study": study, "reading": reading, "results": resolve(f"study.readings.{study}:rerun")(**arguments)}]
