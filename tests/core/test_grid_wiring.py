"""Layouts hold each channel once, and the built-in ones are wired as published."""

import numpy as np
import pytest

import emgtensor as et
from emgtensor.core.layout import grid_by_code


def test_a_layout_with_a_channel_twice_is_refused_naming_both():
    with pytest.raises(et.InputError, match="channel 2 is listed more than once and channel 3 is left out"):
        et.Layout(np.array([[0, 1], [1, 3]]))


def test_built_in_layouts_match_the_published_wiring(shared):
    for code in "GR08MM1305", "flexemg":
        expected = np.loadtxt(shared / "layouts" / f"{code}.csv", delimiter=",")
        np.testing.assert_array_equal(grid_by_code(code).grid + 1, expected)
