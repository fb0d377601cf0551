"""Sample sheets as people type and save them."""

import pandas as pd
import pytest

import emgtensor as et
from emgtensor.io.sheet import read_sheet

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_a_sheet_as_a_spreadsheet_saves_it(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/A.csv").touch()
    text = (
        "Study 1;;;;\r\n\r\nFile; Subject;MOVEMENT;Repetition;Start (s);End\r\ndata\\a.csv;Zoë;Grip;1;0,5\r\n;;;;\r\n"
    )
    (tmp_path / "sheet.csv").write_bytes((text + "data/A.csv;zoë;grip ;2,0;;0,5\r\n").encode("cp1252"))
    assert [entry[:5] for entry in read_sheet(tmp_path / "sheet.csv")] == [
        (str(tmp_path / "data/A.csv"), "Zoë", "Grip", number, start) for number, start in ((1, 0.5), (2, None))
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("file,subject,movement\n", "no column 'repetition'"),
        ("file,subject,movement,repetition,strat\n", "Did you mean 'start'"),
        ("file,subject,movement,repetition\nb.csv,s,m,1\n", "line 2: .*does not exist"),
        ("file,subject,movement,repetition\na.csv,s,m,first\n", "line 2: the repetition is 'first'"),
        ("file,subject,movement,repetition\na.csv,s,m,1\na.csv,s,M,1\n", "line 3: .*listed twice"),
        ("# version: 2\nfile,subject,movement,repetition\n", "Upgrade"),
    ],
)
def test_mistakes_in_a_sheet(text, message, tmp_path):
    (tmp_path / "a.csv").touch()
    (tmp_path / "sheet.csv").write_text(text)
    with pytest.raises(et.InputError, match=message):
        read_sheet(tmp_path / "sheet.csv")


def write_and_read_sheet(folder, text, encoding="utf-8"):
    for name in "a.csv", "b.csv":
        (folder / name).touch()
    (folder / "sheet.csv").write_bytes(text.encode(encoding))
    return read_sheet(folder / "sheet.csv")


def test_other_columns_odd_subjects_and_typed_rates(tmp_path):
    header = "subject,file,movement,repetition,date,state,rater"
    rows = '#1,a.csv,grip,1,x,y,z,"1,000"\n# a remark, with commas, a, b\n2,b.csv,grip,1,x,y,z,"199,6"\n'
    entries = write_and_read_sheet(tmp_path, f"{header},rate\n{rows}")
    assert [(entry.subject, entry.rate) for entry in entries] == [
        ("#1", 1000),
        ("2", 199.6),
    ]
    assert len(write_and_read_sheet(tmp_path, f"{header}\nP,a.csv,grip,1,x,y,z\n")) == 1


@pytest.mark.parametrize("spans", [(",", ","), ("0,2", "1.5,3"), ("1,", "4,5")])
def test_samples_listed_twice_are_refused(spans, tmp_path):
    rows = f"a.csv,s,m,1,{spans[0]}\nb.csv,s,m,2,,\n./a.csv,s,m,3,{spans[1]}\n"
    with pytest.raises(et.InputError, match="lines 2 and 4: both hold the same samples"):
        write_and_read_sheet(tmp_path, "file,subject,movement,repetition,start,end\n" + rows)


def test_a_sheet_in_chinese_or_as_a_workbook(tmp_path):
    rows = [["file", "subject", "movement", "repetition"], ["a.csv", "张三", "握拳", 1], ["b.csv", "李四", "伸腕", 1]]
    with pytest.warns(UserWarning, match="not UTF-8"):
        entries = write_and_read_sheet(tmp_path, "".join(",".join(map(str, row)) + "\n" for row in rows), "gbk")
    assert [entry.movement for entry in entries] == ["握拳", "伸腕"]
    pd.DataFrame(rows).to_excel(tmp_path / "sheet.xlsx", header=False, index=False)
    assert read_sheet(tmp_path / "sheet.xlsx") == entries
