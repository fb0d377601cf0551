"""The figure scripts, and `make figures`, which runs them on a finished run's tables."""

import ast
import shutil
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from support import ROOT

from emgtensor.core.errors import InputError
from emgtensor.study.channels.examples import DETECTORS, rms_map_table
from emgtensor.study.figures import figure_or_notice, run_script
from emgtensor.study.published import published_table
from emgtensor.study.redraw import redraw
from emgtensor.study.report import contents
from emgtensor.study.storage import load, save
from emgtensor.study.tables import as_table
from emgtensor.study.workflow.digest import modules_used, script_digest, script_parameters

PAPER = ROOT / "results/reference/paper"
FIGURES = [(study, figure) for study, entry in contents.contents().items() for figure in entry["figures"]]
SIGNAL_FIGURES = {"completion/fig5", "completion/fig6", "channels/fig4", "channels/fig6", "synergies/fig2"}
READERS = {"open", "load", "read_csv", "read_table", "read_text", "read_bytes", "loadtxt"}


def pixels(path):
    with Image.open(path) as image:
        return np.asarray(image)


def copy_of_study(study, folder):
    """A run's folder with the full run's record and one study's tables."""
    shutil.copytree(PAPER / study / "tables", folder / study / "tables")
    shutil.copy(PAPER / "run.json", folder)
    return folder


def test_there_is_a_script_for_each_figure_and_no_other():
    listed = {contents.figure_script(study, figure) for study, figure in FIGURES}
    assert set(contents.SCRIPTS.rglob("*.py")) == listed | {contents.VERDICT_MAP_SCRIPT}


@pytest.mark.parametrize(("study", "figure"), FIGURES)
def test_a_script_reads_only_the_tables_that_its_docstring_names(study, figure):
    script = contents.figure_script(study, figure)
    tree = ast.parse(script.read_text(encoding="utf-8"))
    entry = contents.contents()[study]
    for table in contents.tables_read_by(script):
        assert table in entry["tables"] | entry["figure_tables"]
        assert f"{table}.csv" in ast.get_docstring(tree)
    called = {ast.unparse(node.func).rpartition(".")[2] for node in ast.walk(tree) if isinstance(node, ast.Call)}
    assert not called & READERS
    imported = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    assert "emgtensor.study.published" not in imported
    assert contents.shows_signal(script) == (f"{study}/{figure}" in SIGNAL_FIGURES)


def test_most_of_the_papers_figures_are_drawn_without_recordings(tmp_path):
    before = {path: path.stat().st_mtime_ns for path in PAPER.rglob("*")}
    command = [sys.executable, "-m", "emgtensor.study.redraw", PAPER, tmp_path]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout

    drawn = {path.relative_to(tmp_path).with_suffix("").as_posix() for path in tmp_path.rglob("*.png")}
    accepted = {f"{path.parts[-3]}/{path.stem}" for path in PAPER.glob("*/figures/*.png")}
    skipped = {name for name in accepted if name.partition("-")[0] in SIGNAL_FIGURES}
    assert drawn == accepted - skipped | {"verdicts"}
    assert all((tmp_path / f"{name}.pdf").read_bytes().startswith(b"%PDF") for name in drawn)
    for name in skipped:
        assert f"Skipped {name}: it shows recorded samples" in printed

    entries = contents.contents()
    papers = {f"{study}/{figure}" for study, figure in FIGURES if "added" not in entries[study]["figures"][figure]}
    assert len(papers) == 22
    assert len(papers & drawn) >= 15
    assert {path: path.stat().st_mtime_ns for path in PAPER.rglob("*")} == before


@pytest.mark.parametrize(("table", "column"), [("scores", "accuracy"), ("published", "value")])
def test_a_changed_table_changes_the_figure(tmp_path, table, column):
    results = copy_of_study("gestures", tmp_path / "run")
    redraw(results, tmp_path / "before", ["gestures/fig3-biopatrec"])
    path = results / f"gestures/tables/{table}.csv"
    rows = load(path)
    save(rows.assign(**{column: rows[column] / 2}), path)
    redraw(results, tmp_path / "after", ["gestures/fig3-biopatrec"])
    before, after = (pixels(tmp_path / name / "gestures/fig3-biopatrec.png") for name in ("before", "after"))
    assert not np.array_equal(before, after)
    assert len(list((tmp_path / "after").rglob("*.*"))) == 2


def test_a_signal_is_drawn_where_its_arrays_exist_and_no_other_runs_picture_stays(tmp_path):
    results = copy_of_study("completion", tmp_path / "run")
    samples = np.linspace(0, 1, 50)
    example = {"data": "3dc", "subject": "2", "pattern": "scattered", "percent": 60}
    example |= {"truth": samples, "seen": samples > 0.5, "estimate": samples}
    save(example, results / "completion/examples/3dc/2/scattered-60.npz")
    redraw(results, tmp_path / "figures", ["completion/fig5"])
    assert {path.name for path in (tmp_path / "figures").rglob("*.*")} == {"fig5.png", "fig5.pdf"}
    redraw(PAPER, tmp_path / "figures", ["completion/fig5"])
    assert not list((tmp_path / "figures").rglob("*.*"))


def test_a_run_without_a_table_skips_its_figures(tmp_path, capsys):
    results = copy_of_study("synergies", tmp_path / "run")
    (results / "synergies/tables/factors.csv").unlink()
    redraw(results, tmp_path / "figures", ["synergies/fig5"])
    assert "Skipped synergies/fig5: this run has no table factors.csv." in capsys.readouterr().out


def test_mistakes_are_explained(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="Did you mean 'completion/fig7'"):
        redraw(PAPER, tmp_path, ["completion/fg7"])
    with pytest.raises(InputError, match="not a finished run"):
        redraw(tmp_path, tmp_path / "figures", [])
    monkeypatch.setattr("emgtensor.study.redraw.REFERENCE", tmp_path)
    with pytest.raises(InputError, match="make accept"):
        redraw(PAPER, tmp_path / "paper", [])


@pytest.mark.parametrize(("study", "figure"), [pair for pair in FIGURES if "/".join(pair) not in SIGNAL_FIGURES])
def test_a_run_without_results_gets_a_notice(study, figure):
    script = contents.figure_script(study, figure)
    tables = {name: as_table([]) for name in contents.tables_read_by(script)} | published_table(study)
    notice = figure_or_notice(script, tables, [], "3dc", "Title")
    assert notice.texts[0].get_text().startswith("Title\nNot drawn: this run has no results")


def test_the_verdict_map_has_the_studies_titles():
    tables = {name: load(PAPER / f"{name}.csv") for name in ("claims", "verdicts")}
    figure = run_script(contents.VERDICT_MAP_SCRIPT, tables)
    titles = [axes.texts[-1].get_text() for axes in figure.axes]
    assert titles == [entry["title"] for entry in contents.contents().values()]


def test_a_map_keeps_each_value_at_its_electrode_and_an_empty_position_empty(tmp_path):
    rms = np.array([10.0, 11, 12])
    example = {"name": "Own recordings, subject 01, left, upper", "unit": "mV", "grid": np.array([[2, -1], [0, 1]])}
    example |= {"injected": np.array([0, 2]), "detected": np.array([0])}
    example |= {"rms_one": rms, "rms_two": rms, "rms_repaired": rms}
    example |= {f"found_{detector}": np.array([], int) for detector in DETECTORS}
    save(rms_map_table([example], ["own/01"])["rms_maps"], tmp_path / "rms_maps.csv")
    figure = run_script(contents.figure_script("channels", "fig3"), {"rms_maps": load(tmp_path / "rms_maps.csv")})
    axes = figure.axes[0]
    np.testing.assert_array_equal(axes.images[0].get_array().filled(np.nan), [[12, np.nan], [10, 11]])
    assert [patch.get_center().tolist() for patch in axes.patches] == [[1, 2]]
    assert example["name"] in " ".join(figure.get_suptitle().split())


def test_a_script_without_draw_is_named(tmp_path):
    (tmp_path / "fig1.py").write_text("def plot(): ...\n")
    with pytest.raises(InputError, match=r"fig1\.py: .* 'draw'"):
        script_parameters(tmp_path / "fig1.py")


def test_a_scripts_digest_follows_its_code_and_not_its_comments(tmp_path):
    for name, text in {"plain": "x = 1", "commented": "x = 1  # One.", "changed": "x = 2"}.items():
        (tmp_path / f"{name}.py").write_text(text)
    assert script_digest(tmp_path / "plain.py") == script_digest(tmp_path / "commented.py")
    assert script_digest(tmp_path / "plain.py") != script_digest(tmp_path / "changed.py")


def test_digests_follow_the_imports_of_a_package(tmp_path, monkeypatch):
    (tmp_path / "planted").mkdir()
    (tmp_path / "planted/__init__.py").write_text("from emgtensor.planted import inner\n")
    (tmp_path / "planted/inner.py").write_text("VALUE = 1\n")
    monkeypatch.setattr("emgtensor.study.workflow.digest.PACKAGE", tmp_path)
    assert modules_used("planted") == {"planted", "planted.inner"}
