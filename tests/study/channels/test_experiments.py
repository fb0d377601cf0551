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
from emgtensor.study.channels.faults import draw_channels

RATE = 1000
LAYOUT = grid_by_code("GR08MM1305")


@given(st.integers(1, 8), st.integers(0, 999))
def test_clusters_are_connected_and_allowed(count, seed):
    channels = draw_channels(LAYOUT, interior(LAYOUT), count, True, np.random.default_rng(seed))
    assert len(set(channels)) == count
    assert interior(LAYOUT)[channels].all()
    _, cluster_count = ndimage.label(np.isin(LAYOUT.grid, channels))
    assert cluster_count == 1


def test_table_9_scores_against_a_label_file():
    data = field(LAYOUT)
    data[:, [30, 17]] += np.random.default_rng(0).normal(0, 3, (len(data), 2))
    session = as_stored(Session([Trial(data, "hold", 1)], RATE, "uV", grid=LAYOUT.grid))
    arrays = grids.cut_arrays(session, seconds=3, band=None, rated={"hold": [31, 45]})
    stored = {name: np.asarray(value) for name, value in arrays.items()}
    detector = {"measure": prd_detector.measure, "decide": prd_detector.decide}
    rows = detection.detect_as_recorded(stored, detector, {"data": "d", "subject": "s", "method": "interpolation"})
    table = summary.untouched_tables(rows)["table9"]
    assert table.loc[0, ["tp", "fp", "fn", "f1"]].tolist() == [1, 1, 1, 50]
