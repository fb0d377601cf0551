"""The completion methods, by name.

Each takes a time x channel x movement tensor with NaN where missing, and returns a ``Completion``. The study passes it
``rate``, ``random_state`` and the settings that its signature names. Methods are named here and not imported, so a job
depends on its own alone.
"""

METHODS = {
    "nmf": "completion.by_nmf:complete",
    "parafac": "completion.by_parafac:complete",
    "cp_wopt": "completion.by_cp_wopt:complete",
    "mean": "completion.baselines:channel_mean",
    "linear": "completion.baselines:linear_interpolation",
    "masked_parafac": "completion.by_parafac:complete_masked",
    "masked_cp": "completion.by_masked_cp:complete",
    "low_rank": "completion.by_masked_cp:complete_low_rank",
    "ar": "completion.by_ar:complete",
    "drawn": "completion.by_ar:drawn",
    "auto": "completion.by_auto:complete",
}
