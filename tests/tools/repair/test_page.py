"""The report of a repair."""

from dataclasses import replace

import numpy as np

import emgtensor as et
from emgtensor.tools.repair.page import repair_page
from emgtensor.tools.repair.result import UNTREATED, Fault


def test_steady_noise_that_is_left_as_recorded_is_shown():
    data = np.random.default_rng(0).standard_normal((2000, 4))
    repair = et.repair(et.Recording(data, 1000, list("abcd"), ["uV"] * 4))
    noise = Fault(1, 0, len(data), "noise", UNTREATED, np.nan)
    assert "noise" in repair_page(replace(repair, faults=[noise], bad={}), data, "file.csv")
