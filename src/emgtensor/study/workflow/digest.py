"""What identifies the code of a job. Snakemake does not follow imports, so every job carries a digest of them.

The source is read and never imported, so that planning a run loads no numerical library. A module that reaches files
in another way than by ``import`` lists them in ``DEPENDS_ON``, as patterns that start at its own folder.
"""

import ast
import sys
from collections.abc import Iterable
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
DIGEST_LENGTH = 16  # Hexadecimal digits.


class Source(NamedTuple):
    """What a digest needs of one Python file.

    Attributes:
        code: The source without comments, layout and docstrings, so that editing those reruns nothing.
        docstrings: All its docstrings, joined.
        reads_docstrings: Whether it imports ``inspect.getdoc``.
        imports: The modules of this package that it imports, without ``emgtensor.``.
        libraries: The distributions that it imports.
        data_files: The files in its ``DEPENDS_ON`` that are not Python.
    """

    code: str
    docstrings: str
    reads_docstrings: bool
    imports: frozenset[str]
    libraries: frozenset[str]
    data_files: tuple[Path, ...]


def _module_path(module: str) -> Path:
    """The file of a module of this package; for a package, its ``__init__.py``."""
    location = PACKAGE.joinpath(*module.split("."))
    package_file = location / "__init__.py"
    return package_file if package_file.is_file() else location.with_suffix(".py")


def _parse(path: Path) -> ast.Module:
    return ast.parse(path.read_text(encoding="utf-8"), filename=path)


def _declared_files(path: Path, tree: ast.Module) -> list[Path]:
    """The files that a module lists in ``DEPENDS_ON``, as patterns, because it uses them without importing them.

    ``tree`` is the parsed module at ``path``. Patterns start at its folder; those that start with ``config/`` are among
    the workflow's files.
    """
    patterns: list[str] = []
    for node in tree.body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "DEPENDS_ON":
            patterns = ast.literal_eval(node.value)
    files = []
    for pattern in patterns:
        folder = CONFIG.parent if pattern.startswith("config/") else path.parent
        files += sorted(folder.glob(pattern))
    return files


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


@cache
def _read_source(path: Path) -> Source:
    """A Python file's code without docstrings, and what it depends on: imports at any depth, and ``DEPENDS_ON``."""
    tree = _parse(path)
    declared = _declared_files(path, tree)
    imported = {
        ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts) for file in declared if file.suffix == ".py"
    }
    docstrings = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            imported.add(node.module)
            imported.update(f"{node.module}.{alias.name}" for alias in node.names)  # The name may be a module.
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            docstrings += [ast.unparse(statement) for statement in node.body if _is_docstring(statement)]
            node.body = [statement for statement in node.body if not _is_docstring(statement)]
    internal = {name.removeprefix("emgtensor.") for name in imported if name.startswith("emgtensor.")}
    external = {name.partition(".")[0] for name in imported} - {"emgtensor", *sys.stdlib_module_names}
    return Source(
        code=ast.unparse(tree),
        docstrings="\0".join(docstrings),
        reads_docstrings="inspect.getdoc" in imported,
        imports=frozenset(name for name in internal if _module_path(name).is_file()),
        libraries=frozenset(DISTRIBUTIONS.get(name, name) for name in external),
        data_files=tuple(file for file in declared if file.suffix != ".py"),
    )


@cache
def _read_module(module: str) -> Source:
    """The code and imports of a module of this package, named without ``emgtensor.``, such as ``io.reading``."""
    return _read_source(_module_path(module))


@cache
def _release_and_requirements(library: str) -> tuple[str, list[str]]:
    """An installed library's release, and the libraries that it needs without any extra."""
    try:
        description = metadata.metadata(library)
    except metadata.PackageNotFoundError:
        return "absent", []
    required = []
    for requirement in map(Requirement, description.get_all("Requires-Dist", [])):
        if not requirement.marker or requirement.marker.evaluate({"extra": ""}):
            required.append(requirement.name)
    return description["Version"], required


def releases(libraries: set[str]) -> dict[str, str]:
    """The release of each library, and of each that those need."""
    release_of: dict[str, str] = {}
    waiting = list(libraries)
    while waiting:
        library = canonicalize_name(waiting.pop())
        if library not in release_of:
            release_of[library], required = _release_and_requirements(library)
            waiting += required
    return release_of


def modules_used(*functions: str) -> set[str]:
    """The modules that hold ``functions`` (``"module:function"``) and all that they import from this package."""
    modules: set[str] = set()
    waiting = [function.split(":")[0] for function in functions]
    while waiting:
        module = waiting.pop()
        if module not in modules:
            modules.add(module)
            waiting.extend(_read_module(module).imports)
    return modules


def _sources_used(functions: Iterable[str]) -> list[Source]:
    """The code of the modules of ``functions`` (``"module:function"``) and of all they import, in a fixed order."""
    return [_read_module(module) for module in sorted(modules_used(*functions))]


def _digest(sources: list[Source]) -> str:
    """A short hash of the sources' code, their data files and the releases of their libraries.

    A source is a parsed module or figure script. A job runs again when this hash changes. Docstrings count only if a
    source reads them, as the code that judges a paper's claims does: it copies them into the table of verdicts.
    """
    parts = [source.code for source in sources]
    if any(source.reads_docstrings for source in sources):
        parts += [source.docstrings for source in sources]
    parts += [path.read_text(encoding="utf-8") for source in sources for path in source.data_files]
    release_of = releases({library for source in sources for library in source.libraries})
    parts += [f"{library} {release}" for library, release in sorted(release_of.items())]
    return sha256("\0".join(parts).encode()).hexdigest()[:DIGEST_LENGTH]


@cache
def code_digest(*functions: str) -> str:
    """A hash that changes with the code behind ``functions``, the files that it reads and its libraries' releases.

    Each is ``"module:function"`` or a module's name. The whole module counts, with all that it imports.
    """
    return _digest(_sources_used(functions))


@cache
def script_digest(script: Path) -> str:
    """As ``code_digest``, for a script outside the package and all that it imports."""
    source = _read_source(script)
    return _digest([source, *_sources_used(source.imports)])


def _argument_names(path: Path, function: str) -> tuple[str, ...] | None:
    """The argument names of a function at the top level of a file; None if there is no such file or function."""
    if not path.is_file():
        return None
    for node in _parse(path).body:
        if isinstance(node, ast.FunctionDef) and node.name == function:
            return tuple(argument.arg for argument in [*node.args.args, *node.args.kwonlyargs])
    return None


@cache
def parameters(function: str) -> tuple[str, ...]:
    """The names of the arguments of ``"module:function"``."""
    module, _, name = function.partition(":")
    path = _module_path(module)
    names = _argument_names(path, name)
    if names is None:
        raise InputError(f"{path}: does not define a function {name!r}. Name one as package.module:function.")
    return names


@cache
def script_parameters(script: Path) -> tuple[str, ...]:
    """The names of the arguments of a figure script's function ``draw``."""
    names = _argument_names(script, "draw")
    if names is None:
        raise InputError(
            f"{script}: a figure needs this script, with a function 'draw' whose arguments name its tables."
        )
    return names
