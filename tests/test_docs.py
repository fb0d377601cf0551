"""The manual's examples run, its links lead somewhere, and its headline numbers are those of the reference results."""

import re

import pandas as pd
import pytest
import yaml
from support import ROOT, follow_the_page_on_extending, run_documented_commands

from emgtensor.study.report.pages import findings, headlines
from emgtensor.study.verdicts.scale import counted_verdicts, tally

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]
PAPER = ROOT / "results/reference/paper"
GENERATED = "<!-- `make accept CONFIG=paper` writes the rest. -->"
CONTENTS = yaml.safe_load((ROOT / "workflow/report/contents.yaml").read_text(encoding="utf-8"))


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = "".join(blocks("docs/own-recordings.md", "sh"))
    assert len(script.splitlines()) > 5
    run_documented_commands(script, monkeypatch)
    names = {}
    for block in blocks("docs/python.md", "python"):
        exec(block, names)
    assert names["found"].bad == [5, 18, 27]


def test_the_page_on_extending_can_be_followed_word_for_word(tmp_path):
    project = follow_the_page_on_extending(text_of("docs/extending.md"), tmp_path)
    table = pd.read_csv(project / "results/toy/completion/tables/emg.csv").set_index(["data", "method"])["gap_error"]
    assert len(table) == 4
    assert table["toy", "quantile"] > 1.01, "the median would give 1.00, so the setting arrived"
    overview = pd.read_csv(project / "results/toy/readings/tables/overview.csv")
    assert overview["reading"].tolist() == ["Rank 4"]
    assert overview["claims_judged"][0] > 0


def test_the_readmes_commands_are_among_the_tested_ones():
    shown = [line for block in blocks("README.md", "sh") for line in block.splitlines() if line.startswith("emgtensor")]
    assert shown
    assert all(line in text_of("docs/own-recordings.md") for line in shown)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(path), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_numbers_are_those_of_the_reference_results():
    readme = " ".join(text_of("README.md").split())
    for item in headlines(PAPER / "claims.csv", CONTENTS):
        assert item in readme
    counted = counted_verdicts(pd.read_csv(PAPER / "claims.csv").to_dict("records"))
    assert f"{len(counted)} claims: {tally(counted)}" in readme
    written, generated = text_of("docs/findings.md").split(GENERATED)
    assert generated.strip() == findings(PAPER / "claims.csv", CONTENTS).strip()
    assert not re.search(r"\d", written), "a number belongs in the generated part"


def test_the_reference_results_are_whole():
    claims = pd.read_csv(PAPER / "claims.csv")
    assert len(claims) == 48
    assert claims["verdict"].notna().all()
    assert (claims["verdict"] == "untestable").sum() <= 11
    page = text_of(PAPER / "report.html")
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(re.findall(r'id="([^"]+)"', page))
    assert not re.search(r'(src|href)="http', page)
    assert len(page) < 4e6
    for study, entry in CONTENTS.items():
        assert {path.stem.partition("-")[0] for path in (PAPER / study).glob("figures/*.png")} == set(entry["figures"])
    assert sum("added" not in figure for entry in CONTENTS.values() for figure in entry["figures"].values()) == 22
    assert sum(path.stat().st_size for path in PAPER.parent.rglob("*")) < 20e6


def test_the_quick_report_says_that_it_has_no_findings():
    page = text_of("results/reference/quick/report.html")
    assert page.index("only shows that the workflow runs") < page.index("<h2")
    assert "reference/paper/report.html" in page
