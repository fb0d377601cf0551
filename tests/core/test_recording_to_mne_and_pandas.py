"""A recording passes to MNE and pandas, and back, with all that it holds."""

from dataclasses import replace

import numpy as np
import pytest
from whole_recording import DATA, NAMES, WHOLE

import emgtensor as et

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_to_mne_and_back():
    raw = replace(WHOLE, bad=(NAMES[0],)).to_mne()
    assert raw.get_channel_types() == ["emg"] * 3 + ["misc"]
    assert raw.info["bads"] == NAMES[:1]
    recording = et.Recording.from_mne(raw.crop(0.1))
    np.testing.assert_allclose(recording.data, DATA[100:] * 1e-6)
    assert [(round(event.onset, 6), event.text) for event in recording.events] == [(0.15, "début"), (1.4, "lift")]
    assert recording.start.isoformat() == "2021-03-04T05:06:07.100000+00:00"
    assert recording.bad == (NAMES[0],)


def test_frames_are_taken_as_arrays():
    frame = WHOLE.to_dataframe()
    assert list(frame) == NAMES
    assert frame.index[500] == 0.5
    nullable = frame.astype("Float64")
    assert nullable.isna().sum().sum() == 200
    np.testing.assert_array_equal(et.fill_gaps(nullable, 1000), et.fill_gaps(DATA, 1000))
    np.testing.assert_array_equal(et.Recording(nullable, 1000, NAMES, [""] * 3).data, DATA)
