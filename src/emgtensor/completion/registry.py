"""The completion methods, by name.

Each takes a time x channel x movement tensor with NaN where missing, and returns a ``Completion``. Methods are named
here and not imported, so a job loads, and depends on, only its own.
"""

from typing import NamedTuple


class Method(NamedTuple):
    function: str
    settings: tuple[str, ...] = ()
    """The keyword arguments that the study passes to it."""


METHODS = {
    "nmf": Method("completion.by_nmf:complete", ("rank", "starts", "nmf_layout", "nmf_shift", "random_state")),
    "parafac": Method("completion.by_parafac:complete", ("rank", "starts", "init", "random_state")),
    "cp_wopt": Method("completion.by_cp_wopt:complete", ("rank", "starts", "init", "empty_rows", "random_state")),
    "mean": Method("completion.by_mean:complete"),
    "linear": Method("completion.by_linear:complete"),
    "masked_parafac": Method("completion.by_masked_parafac:complete", ("rank", "random_state")),
    "masked_cp": Method("completion.by_masked_cp:complete", ("rank", "random_state")),
    "low_rank": Method("completion.by_low_rank:complete", ("rate", "random_state")),
    "ar": Method("completion.by_ar:complete", ("rate", "random_state")),
    "drawn": Method("completion.by_ar:drawn", ("rate", "random_state")),
    "auto": Method("completion.by_auto:complete", ("rate", "random_state")),
}
