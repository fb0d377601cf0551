"""Imports point one way: down the list of layers, and never from one method package to another."""

import ast
import subprocess
import sys

import pytest
from support import ROOT

import emgtensor as et

PACKAGE = ROOT / "src" / "emgtensor"
METHODS = {"completion", "channels", "gestures", "synergies"}
MAY_IMPORT = {
    "cli": {"study", "tools", "io"},
    "study": {"tools", "display", "io", *METHODS, "tensor"},
    "tools": {"display", "io", *METHODS, "tensor"},
    "display": set(),
    "io": {"completion"},
    **{name: {"tensor"} for name in sorted(METHODS)},
    "tensor": set(),
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path}: the code digests follow absolute imports only"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", [*MAY_IMPORT, "base"])
def test_imports_point_one_way(layer):
    paths = list(PACKAGE.glob("[a-z]*.py") if layer == "base" else (PACKAGE / layer).rglob("*.py"))
    used = {name.split(".")[1] for path in paths for name in imports(path) if name.startswith("emgtensor.")}
    assert paths and used & set(MAY_IMPORT) <= {layer, *MAY_IMPORT.get(layer, ())}


@pytest.mark.parametrize("layer", [*sorted(METHODS), "tensor"])
def test_methods_touch_no_files_and_draw_nothing(layer):
    used = {name for path in (PACKAGE / layer).rglob("*.py") for name in imports(path)}
    banned = ("pathlib", "os.", "matplotlib", "pandas", "scipy.io", "emgtensor.core.atomic", "emgtensor.display")
    assert used and not [name for name in used if f"{name}.".startswith(banned)]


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
    assert "emgtensor" in loaded and not {"numpy", "pandas", "sklearn", "matplotlib"} & set(loaded)


def test_every_public_name_is_in_the_manual():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for module in et, et.tensor, et.gestures, et.synergies:
        assert not [name for name in module.__all__ if name not in manual]
