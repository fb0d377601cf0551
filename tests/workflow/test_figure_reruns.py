"""An edit to a figure's code redraws the figures that use it, and reruns nothing else but the report."""

import pytest

pytestmark = pytest.mark.xdist_group("workflow")


def planned_after_editing(finished, name):
    path = finished.root / name
    original = path.read_text(encoding="utf-8")
    path.write_text(original + "EDITED = True\n", encoding="utf-8")
    try:
        return finished.planned() - {"run.json", "report.html"}
    finally:
        path.write_text(original, encoding="utf-8")


def test_editing_a_script_redraws_its_figure_alone(finished):
    planned = planned_after_editing(finished, "workflow/scripts/completion/fig7.py")
    assert planned == {"completion/figures/fig7.png", "completion/figures/fig7.pdf"}
    assert not finished.planned()


def test_editing_a_module_redraws_the_figures_that_import_it(finished):
    planned = planned_after_editing(finished, "src/emgtensor/study/completion/panels.py")
    assert "completion/figures/fig7.png" in planned
    assert all(name.startswith("completion/figures/") for name in planned)
