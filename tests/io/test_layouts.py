"""Electrode layouts from files."""

import pytest

import emgtensor as et

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    "text", ["0,1\n2,3\n", "\ufeffMy grid;\r\n;1\r\n\r\n2;3\r\n", "0 1\n2 3", "a\tb\n0\t1.0\n2\t3"]
)
def test_layout_files(text, tmp_path):
    (tmp_path / "grid.csv").write_bytes(text.encode())
    assert et.read_layout(tmp_path / "grid.csv").grid.tolist() == [[-1, 0], [1, 2]]


def test_a_layout_with_a_channel_twice_names_both_faults(tmp_path):
    (tmp_path / "grid.csv").write_text("1,2\n2,4\n")
    with pytest.raises(et.InputError, match=r"grid.csv: .*2 is listed more than once and channel 3 is left out"):
        et.read_layout(tmp_path / "grid.csv")
