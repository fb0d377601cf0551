import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from support import as_stored, field

from emgtensor.channels import prd_detector, robust_z_detector
from emgtensor.channels.neighbours import interior
from emgtensor.core.layout import grid_by_code
from emgtensor.core.session import Session, Trial
from emgtensor.study.channels import detection, draws, grids, summary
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


def simulate_noise(method, module):
    session = as_stored(Session([Trial(field(LAYOUT), "hold", 1)], RATE, "uV", grid=LAYOUT.grid))
    arrays = grids.cut_arrays(session, seconds=1, band=None, rated={})
    stored = {name: np.asarray(value) for name, value in arrays.items()}
    detector = {"measure": module.measure, "decide": module.decide}
    labels = {"data": "d", "subject": "s", "method": method, "condition": "scattered-2"}
    return detection.detect_added_noise(stored, detector, [-20], 7, 7, [], False, "printed", 0, labels)


def test_one_persons_placements_are_dealt_to_five_draws():
    table = draws.detection_draws(simulate_noise("interpolation", prd_detector), single_people=["d"])
    assert table["draw"].tolist() == [1, 2, 3, 4, 5]
    assert table["interpolation_tp"].tolist() == [4, 4, 2, 2, 2]


def test_subjects_of_several_people_stay_whole():
    table = draws.detection_draws(simulate_noise("interpolation", prd_detector), single_people=[])
    assert table[["draw", "interpolation_tp"]].to_numpy().tolist() == [[0, 14]]


def test_results_that_hold_only_totals_stay_whole():
    rows = simulate_noise("interpolation", prd_detector)
    for row in rows:
        del row["by_placement"]
    table = draws.detection_draws(rows, single_people=["d"])
    assert table[["draw", "interpolation_tp"]].to_numpy().tolist() == [[0, 14]]


def test_the_control_stays_out_of_the_papers_tables():
    rows = simulate_noise("interpolation", prd_detector) + simulate_noise("robust_z", robust_z_detector)
    tables = summary.channels_tables(rows, [], [], [], [])
    with_control = [name for name, table in tables.items() if "robust_z" in table.to_csv()]
    assert with_control == ["detection", "detection_draws"]


def test_each_interior_channel_of_one_person_is_a_draw():
    labels = {"data": "d", "subject": "s", "array": "hold", "method": "spline", "neighbours": 24}
    errors = {"border": 50, "interior": 12, "complete": 8, "cluster": 30}
    rows = [labels | {"position": position, "prd": prd} for position, prd in errors.items()]
    assert draws.rebuilding_draws(rows, single_people=["d"])["spline"].tolist() == [12, 8]
    assert draws.rebuilding_draws(rows, single_people=[])["spline"].tolist() == [10]
