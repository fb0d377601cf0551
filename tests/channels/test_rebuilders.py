"""Rebuilding channels of a simulated grid from the others."""

import numpy as np
import pytest
from scipy.interpolate import RBFInterpolator
from support import field

import emgtensor as et
from emgtensor.channels.neighbours import OFFSETS
from emgtensor.core.layout import grid_by_code

LAYOUT = grid_by_code("GR08MM1305")
CLEAN = field(LAYOUT)


def relative_error(rebuilt, channels):
    return (rebuilt - CLEAN)[:, channels].std(axis=0) / CLEAN[:, channels].std(axis=0)


@pytest.mark.parametrize("method", ["linear", "cubic"])
@pytest.mark.parametrize("neighbours", [4, 8, 12, 24])
def test_triangulations_rebuild_a_plane(method, neighbours):
    plane = np.array([[2.0, -1], [0.5, 3]]) @ LAYOUT.positions.T + 1
    np.testing.assert_allclose(
        et.rebuild_channels(plane, LAYOUT, [30], method, neighbours=neighbours), plane, atol=1e-4
    )


def test_four_neighbour_spline_and_nearest_have_closed_forms():
    weight = -1 / (2 * 2 * (np.log(2) / 2 - 1) + 4 * (np.log(2) - 1))  # g(1) / (2 g(sqrt 2) + g(2))
    rebuilt = et.rebuild_channels(CLEAN, LAYOUT, [30], "spline", neighbours=4)
    np.testing.assert_allclose(rebuilt[:, 30], weight * CLEAN[:, [29, 31, 19, 45]].sum(axis=1))
    np.testing.assert_array_equal(et.rebuild_channels(CLEAN, LAYOUT, [30], "nearest")[:, 30], CLEAN[:, 19])


def test_the_spline_with_an_affine_term_is_scipys_thin_plate():
    sources = LAYOUT.neighbours(OFFSETS[24])[0]
    sources = sources[sources >= 0]
    expected = RBFInterpolator(LAYOUT.positions[sources], CLEAN[:5, sources].T)(LAYOUT.positions[[0]])[0]
    np.testing.assert_allclose(et.rebuild_channels(CLEAN[:5], LAYOUT, [0], "thin_plate")[:, 0], expected, atol=1e-9)


@pytest.mark.parametrize("bad", [[30], [63], [0, 1, 22, 23]])
def test_auto_beats_the_spline_knows_its_error_and_never_reads_the_bad_channels(bad):
    hidden = CLEAN.copy()
    hidden[:, bad] = np.nan
    kriged = et.rebuild_channels(hidden, LAYOUT, bad, "auto")
    spline = et.rebuild_channels(hidden, LAYOUT, bad, "spline")
    np.testing.assert_array_equal(kriged, et.rebuild_channels(CLEAN, LAYOUT, bad))
    np.testing.assert_array_equal(np.delete(kriged, bad, 1), np.delete(CLEAN, bad, 1))
    error = relative_error(kriged, bad)
    spline_error = relative_error(spline, bad)
    assert error.mean() < 1.05 * spline_error.mean()
    assert 0.5 < et.rebuild_error(hidden, LAYOUT, bad).mean() / error.mean() < 2


@pytest.mark.parametrize(("bad", "message"), [([64], "0 to 63"), (range(64), "nothing to rebuild"), ([1.5], "indexes")])
def test_bad_lists_are_refused(bad, message):
    with pytest.raises(et.InputError, match=message):
        et.rebuild_channels(CLEAN, LAYOUT, bad)
