import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from support import as_stored, field

from emgtensor.channels import prd_detector
from emgtensor.channels.neighbours import interior
from emgtensor.core.layout import grid_by_code
from emgtensor.core.session import Session, Trial
from emgtensor.study.channels import detection, grids, summary
from emgtensor.study.channels.faults import place

RATE, LAYOUT = 1000, grid_by_code("GR08MM1305")


@given(st.integers(1, 8), st.integers(0, 999))
def test_clumps_are_connected_and_allowed(count, seed):
    channels = place(LAYOUT, interior(LAYOUT), count, True, np.random.default_rng(seed))
    assert len(set(channels)) == count and interior(LAYOUT)[channels].all()
    assert ndimage.label(np.isin(LAYOUT.grid, channels))[1] == 1


def test_table_9_scores_against_a_label_file():
    data = field(LAYOUT)
    data[:, [30, 17]] += np.random.default_rng(0).normal(0, 3, (len(data), 2))
    session = as_stored(Session([Trial(data, "hold", 1)], RATE, "uV", grid=LAYOUT.grid))
    stored = {name: np.asarray(value) for name, value in grids.prepare(session, 3, None, {"hold": [31, 45]}).items()}
    detector = {"measure": prd_detector.measure, "decide": prd_detector.decide}
    table = summary._untouched(
        detection.untouched(stored, detector, {"data": "d", "subject": "s", "method": "interpolation"})
    )["table9"]
    assert table.loc[0, ["tp", "fp", "fn", "f1"]].tolist() == [1, 1, 1, 50]
