"""Imports point one way: down the list of layers, and never from one method package to another."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest
from support import ROOT

import emgtensor as et

PACKAGE = ROOT / "src" / "emgtensor"
METHODS = {"completion", "channels", "gestures", "synergies"}
# From the top. A package may import those in later rows, and none in its own row.
LAYERS = [{"cli"}, {"study"}, {"tools"}, {"display"}, {"io"}, METHODS, {"tensor"}, {"core"}]
STUDY_LAYERS = [{"report"}, {"completion"}, METHODS - {"completion"}, {"datasets", "verdicts"}, {"workflow"}]
ALIASES = {"arrays", "errors", "layout", "recording", "session"}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path}: the code digests follow absolute imports only"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def import_graph():
    """For each module, the modules of the package that it imports, also inside functions."""
    paths = {}
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        paths[".".join(parts).removesuffix(".__init__")] = path
    graph = {}
    for module, path in paths.items():
        names = [name.removeprefix("emgtensor.") for name in imports(path) if name.startswith("emgtensor.")]
        graph[module] = {name if name in paths else name.rpartition(".")[0] for name in names} - {""}
    return graph


def upward_imports(graph, layers, prefix=""):
    """Each import that goes to a higher layer, or to another package of the same layer."""
    depth = {package: number for number, layer in enumerate(layers) for package in layer}
    upward = []
    for module, imported in graph.items():
        for name in imported:
            if not (module.startswith(prefix) and name.startswith(prefix)):
                continue
            source, target = (full.removeprefix(prefix).partition(".")[0] for full in (module, name))
            if source != target and {source, target} <= set(depth) and depth[target] <= depth[source]:
                upward.append(f"{module} imports {name}")
    return upward


def test_the_layers_list_every_package():
    packages = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    study_packages = {path.parent.name for path in PACKAGE.glob("study/*/__init__.py")}
    assert packages == set().union(*LAYERS)
    assert study_packages == set().union(*STUDY_LAYERS)
    assert {path.stem for path in PACKAGE.glob("[a-z]*.py")} == ALIASES


def test_imports_point_down():
    assert upward_imports(import_graph(), LAYERS) == []


def test_imports_point_down_within_the_study():
    assert upward_imports(import_graph(), STUDY_LAYERS, "study.") == []


def test_an_upward_or_sideways_import_is_noticed():
    graph = {"core.a": {"io.b"}, "channels.c": {"completion.d", "tensor.e"}}
    assert upward_imports(graph, LAYERS) == ["core.a imports io.b", "channels.c imports completion.d"]


def test_no_modules_import_each_other():
    graph = import_graph()
    order = list(TopologicalSorter(graph).static_order())  # It raises CycleError, with the cycle.
    assert set(order) == set(graph)


def test_the_package_itself_uses_no_alias():
    assert not ALIASES & set().union(*import_graph().values())


@pytest.mark.parametrize("layer", [*sorted(METHODS), "tensor"])
def test_methods_touch_no_files_and_draw_nothing(layer):
    used = {name for path in (PACKAGE / layer).rglob("*.py") for name in imports(path)}
    banned = ("pathlib", "os.", "matplotlib", "pandas", "scipy.io", "emgtensor.core.atomic", "emgtensor.display")
    assert used
    assert not [name for name in used if f"{name}.".startswith(banned)]


def test_kernels_call_no_kernel_of_another_file():
    """Numba would go on using the old code after that file changed."""
    compiled = {}
    for path in PACKAGE.rglob("*.py"):
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if any(
                ast.unparse(each).startswith(("kernel(", "helper(")) for each in getattr(node, "decorator_list", [])
            ):
                compiled[path, node.name] = {name.id for name in ast.walk(node) if isinstance(name, ast.Name)}
    assert len(compiled) > 10
    for (path, _), used in compiled.items():
        imported = {name.rpartition(".")[2] for name in imports(path) if name.startswith("emgtensor.")}
        assert not used & imported - {"Array", "kernel", "helper"}, path


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, emgtensor; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "emgtensor" in loaded
    assert not {"numpy", "pandas", "sklearn", "matplotlib"} & set(loaded)


def test_every_public_name_is_in_the_manual():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for module in et, et.tensor, et.gestures, et.synergies:
        assert not [name for name in module.__all__ if name not in manual]
