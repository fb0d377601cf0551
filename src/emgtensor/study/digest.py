"""Digests of the library code that a job runs. Snakemake does not follow imports, so rules carry these as params."""

import ast
from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
NUMERICAL = {"numpy": "numpy", "scipy": "scipy", "tensorly": "tensorly", "sklearn": "scikit-learn"}


@cache
def _read(module: str) -> tuple[str, frozenset[str]]:
    """What identifies a module's behaviour, and the modules of this package that it imports.

    Comments, layout and docstrings are left out, so mending them reruns nothing.
    """
    tree = ast.parse(PACKAGE.joinpath(*module.split(".")).with_suffix(".py").read_text(encoding="utf-8"))
    imported: set[str] = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            imported.update([node.module], (f"{node.module}.{alias.name}" for alias in node.names))
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value.value = ""
    ours = {name.removeprefix("emgtensor.") for name in imported if name.startswith("emgtensor.")}
    ours = {name for name in ours if PACKAGE.joinpath(*name.split(".")).with_suffix(".py").is_file()}
    libraries = sorted({NUMERICAL[top] for name in imported if (top := name.split(".")[0]) in NUMERICAL})
    return ast.unparse(tree) + "".join(map(_release, libraries)), frozenset(ours)


@cache
def _release(library: str) -> str:
    return f"{library} {version(library)}"


def modules_used(*functions: str) -> set[str]:
    """The modules that hold ``functions`` (``"module:function"``) and all that they import from this package."""
    found: set[str] = set()
    waiting = [function.split(":")[0] for function in functions]
    while waiting:
        if (module := waiting.pop()) not in found:
            found.add(module)
            waiting.extend(_read(module)[1])
    return found


@cache
def code_digest(*functions: str) -> str:
    """Changes when the code behind ``functions`` does, or the release of a numerical library that it imports."""
    return sha256("\0".join(_read(module)[0] for module in sorted(modules_used(*functions))).encode()).hexdigest()[:16]
