"""What identifies the code of a job. Snakemake does not follow imports, so every job carries a digest of them.

The source is read and never imported, so that planning a run loads no numerical library. A module that reaches files
in another way than by ``import`` lists them in ``DEPENDS_ON``, as patterns that start at its own folder.
"""

import ast
import sys
from functools import cache
from hashlib import sha256
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from emgtensor.core.errors import InputError
from emgtensor.study.locations import CONFIG, PACKAGE

DISTRIBUTIONS = {"sklearn": "scikit-learn", "yaml": "pyyaml", "PIL": "pillow"}  # Where the names differ.


class Module(NamedTuple):
    code: str
    """Without comments, layout and docstrings, so that mending those reruns nothing."""
    docstrings: str
    reads_docstrings: bool
    imports: frozenset[str]
    """The modules of this package that it uses."""
    libraries: frozenset[str]
    files: tuple[Path, ...]


def _path(module: str) -> Path:
    return PACKAGE.joinpath(*module.split(".")).with_suffix(".py")


def _tree(module: str) -> ast.Module:
    return ast.parse(_path(module).read_text(encoding="utf-8"))


def _declared_files(module: str, tree: ast.Module) -> list[Path]:
    """A pattern that starts with ``config/`` is looked for among the workflow's files."""
    patterns: list[str] = []
    for node in tree.body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "DEPENDS_ON":
            patterns = ast.literal_eval(node.value)
    found = []
    for pattern in patterns:
        folder = CONFIG.parent if pattern.startswith("config/") else _path(module).parent
        found += sorted(folder.glob(pattern))
    return found


@cache
def _read(module: str) -> Module:
    tree = _tree(module)
    files = _declared_files(module, tree)
    imported = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts) for path in files if path.suffix == ".py"
    }
    docstrings = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            imported.update([node.module], (f"{node.module}.{alias.name}" for alias in node.names))
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            docstrings.append(str(node.value.value))
            node.value.value = ""
    ours = {name.removeprefix("emgtensor.") for name in imported if name.startswith("emgtensor.")}
    others = {name.partition(".")[0] for name in imported} - {"emgtensor", *sys.stdlib_module_names}
    return Module(
        code=ast.unparse(tree),
        docstrings="\0".join(docstrings),
        reads_docstrings="inspect.getdoc" in imported,
        imports=frozenset(name for name in ours if _path(name).is_file()),
        libraries=frozenset(DISTRIBUTIONS.get(name, name) for name in others),
        files=tuple(path for path in files if path.suffix != ".py"),
    )


@cache
def _installed(library: str) -> tuple[str, list[str]]:
    """A library's release, and the libraries that it needs."""
    try:
        described = metadata.metadata(library)
    except metadata.PackageNotFoundError:
        return "absent", []
    needed = map(Requirement, described.get_all("Requires-Dist", []))
    return described["Version"], [
        each.name for each in needed if not each.marker or each.marker.evaluate({"extra": ""})
    ]


def releases(libraries: set[str]) -> dict[str, str]:
    """The release of each library, and of each that those need."""
    found: dict[str, str] = {}
    waiting = list(libraries)
    while waiting:
        if (library := canonicalize_name(waiting.pop())) not in found:
            found[library], needed = _installed(library)
            waiting += needed
    return found


def modules_used(*functions: str) -> set[str]:
    """The modules that hold ``functions`` (``"module:function"``) and all that they import from this package."""
    found: set[str] = set()
    waiting = [function.split(":")[0] for function in functions]
    while waiting:
        if (module := waiting.pop()) not in found:
            found.add(module)
            waiting.extend(_read(module).imports)
    return found


@cache
def code_digest(*functions: str) -> str:
    """Changes with the code behind ``functions``, the files that it reads and the releases of its libraries.

    Docstrings count where the code reads them, as it does to print a claim's criterion.
    """
    modules = [_read(name) for name in sorted(modules_used(*functions))]
    parts = [module.code for module in modules]
    if any(module.reads_docstrings for module in modules):
        parts += [module.docstrings for module in modules]
    parts += [path.read_text(encoding="utf-8") for module in modules for path in module.files]
    libraries = releases({library for module in modules for library in module.libraries})
    parts += [f"{library} {release}" for library, release in sorted(libraries.items())]
    return sha256("\0".join(parts).encode()).hexdigest()[:16]


@cache
def parameters(function: str) -> tuple[str, ...]:
    """The names of the arguments of ``"module:function"``."""
    module, _, name = function.partition(":")
    for node in _tree(module).body if _path(module).is_file() else []:
        if isinstance(node, ast.FunctionDef) and node.name == name:
            return tuple(argument.arg for argument in [*node.args.args, *node.args.kwonlyargs])
    raise InputError(f"{_path(module)}: does not define a function {name!r}. Name one as package.module:function.")
