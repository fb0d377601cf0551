import pytest

from emgtensor.io.cycle_times import read_cycles


@pytest.mark.parametrize(
    "text", ["t\n1,5\n2,25\n3\n", "cycle,start\n1,1.5\n2,2.25\n3,3\n4,3.5\n", "start;end\n1,5;2,25\n2,25;3\n"]
)
def test_tables_of_cycles(text, tmp_path):
    (tmp_path / "a.csv").write_text(text)
    assert read_cycles(tmp_path / "a.csv")[:3].tolist() == [[1.5], [2.25], [3]]
