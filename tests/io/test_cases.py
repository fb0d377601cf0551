"""Small files in the forms that real ones have, with made-up values, and their right readings."""

import csv
from pathlib import Path

import numpy as np
import pytest

import emgtensor as et

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CASES = Path(__file__).parent / "cases"
with (CASES / "expected.csv").open(encoding="utf-8") as table:
    EXPECTED = {row["file"]: row for row in csv.DictReader(table)}
BINARY = (".c3d", ".edf", ".mat")  # These cases are kept with the recordings.
NEEDS_RATE = {
    "time-says-seconds-counts-samples.csv": "1 Hz.*--rate",
    "uci-gestures.txt": "no unit.*--rate",
    "arduino-monitor.txt": "--rate",
}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_case_reads_as_its_row_says(name, request):
    row = EXPECTED[name]
    folder = request.getfixturevalue("shared") / "cases" if name.endswith(BINARY) else CASES
    if name in NEEDS_RATE:
        with pytest.raises(et.InputError, match=NEEDS_RATE[name]):
            et.read(folder / name)
    recording = et.read(folder / name, float(row["rate"]) if row["give_rate"] or name in NEEDS_RATE else None)
    assert recording.rate == pytest.approx(float(row["rate"]), rel=2e-3)
    assert recording.data.shape == (int(row["samples"]), int(row["channels"]))
    assert np.isfinite(recording.data).all()
    assert recording.channels[0] == (row["first_name"] or recording.channels[0])
    assert recording.data[0, 0] == pytest.approx(float(row["first_value"]))


def test_what_comes_with_the_cases():
    assert et.read(CASES / "labchart-comment.txt").events == (et.Event(0.17, 0, "go"),)
    assert [other.rate for other in et.read(CASES / "discover-faster-analog.csv").others] == [2222.2222]
    assert et.read(CASES / "bts-no-final-tab.emt").units == ["mV", "mV"]
    assert not et.repair(et.read(CASES / "flag-envelope-floor.csv")).faults


def test_what_comes_with_the_binary_cases(shared):
    assert et.read(shared / "cases/latin1-annotation.edf").events == (et.Event(0.5, 0, "début"),)
    assert [event.text for event in et.read(shared / "cases/biopatrec.mat").events] == ["Open", "Close", "Flex"]


@pytest.mark.parametrize(
    ("name", "shape", "rate", "first"),
    [
        ("biopac.acq", (7901, 1), 1000, -0.02319),
        ("opensignals.h5", (28519, 1), 1000, 32718),
        ("opensignals.txt", (6600, 2), 1000, 32936),
        ("vicon_analogs.xlsx", (994, 2), 2000, -0.0220516),
        ("labchart.txt", (36000, 1), 100, 0.6476563),
        ("qualisys.c3d", (3400, 16), 2000, -3.6012e-5),
        ("bts.emt", (33780, 1), 1000, 0),
    ],
)
def test_real_files(shared, name, shape, rate, first):
    recording = et.read(shared / "formats" / name)
    assert recording.data.shape == shape
    assert recording.rate == rate
    assert recording.data[0, 0] == pytest.approx(first, rel=1e-3)


@pytest.mark.parametrize("name", ["biopac.acq", "opensignals.h5", "vicon_analogs.xlsx"])
def test_real_files_cut_short(shared, name, tmp_path):
    whole = (shared / "formats" / name).read_bytes()
    (tmp_path / name).write_bytes(whole[: len(whole) // 2])
    with pytest.raises(et.InputError, match="truncated"):
        et.read(tmp_path / name)


def test_the_grids_match_their_tables(shared):
    for table in (shared / "layouts").glob("*.csv"):
        np.testing.assert_array_equal(et.read_layout(table.stem).grid + 1, np.loadtxt(table, delimiter=","))
