"""The detectors and rebuilding methods, by name. They are named and not imported, so a job loads only its own."""

from typing import NamedTuple


class Detector(NamedTuple):
    """A module with ``detect``, or with ``measure`` and ``decide``; and the study's settings that each of those
    takes."""

    module: str
    measure: tuple[str, ...] = ()
    decide: tuple[str, ...] = ()


DETECTORS = {
    "interpolation": Detector("channels.paper_prd", (), ("threshold", "borders")),
    "rms": Detector("channels.paper_rms", ("mains",), ("rms_high", "rms_with_self", "borders")),
    "nmi": Detector("channels.paper_nmi", ("bins",), ("borders",)),
    "auto": Detector("channels.auto"),
}
REBUILDERS = {
    "planar": "channels.paper_rebuild:planar",
    "cubic": "channels.paper_rebuild:cubic",
    "spline": "channels.paper_rebuild:spline",
    "nearest": "channels.paper_rebuild:nearest",
    "auto": "channels.kriging:rebuild",
}
