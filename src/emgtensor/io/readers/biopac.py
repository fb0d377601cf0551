"""Biopac AcqKnowledge files, by bioread."""

from functools import partial
from pathlib import Path

from bioread.reader import Reader

from emgtensor.core.errors import InputError
from emgtensor.core.recording import Event
from emgtensor.io.columns import Column, Contents, check_size


def read(path: Path) -> Contents:
    """The channels and markers. bioread keeps what it could read of a damaged file, so its errors are checked."""
    with path.open("rb") as file:
        header = Reader.read_headers(file).datafile
        if header is not None:
            longest = max((channel.point_count for channel in header.channels), default=0)
            check_size(longest, len(header.channels))
        file.seek(0)
        reader = Reader.read(file)
    datafile = reader.datafile
    if datafile is None or reader.read_errors or any(channel.raw_data is None for channel in datafile.channels):
        raise InputError("is a damaged or truncated AcqKnowledge file. Copy or save it again.")
    columns = [
        Column(channel.name, channel.units, channel.samples_per_second, partial(getattr, channel, "data"))
        for channel in datafile.channels
    ]
    markers = datafile.event_markers or []
    events = [Event(marker.time_index, 0.0, marker.text or marker.type or "marker") for marker in markers]
    start = datafile.earliest_marker_created_at
    return Contents(columns, events=events, start=start, general_purpose=True, format="Biopac")
