"""Write ``docs/api.md`` from the docstrings of the public interface: ``make api``."""

import inspect
import re
import typing
from collections.abc import Iterator
from enum import Enum
from pathlib import Path
from typing import Any

import griffe

import emgtensor as et
from emgtensor.gestures.adaptation import Adaptation

PAGE = Path(__file__).with_name("api.md")
NAMESPACES = {"et": et, "et.tensor": et.tensor, "et.gestures": et.gestures, "et.synergies": et.synergies}
INTRODUCTION = """\
<!-- `make api` writes this page from the docstrings. -->

# API reference

Every public function and class, after `import emgtensor as et`. [Python](python.md) shows them at work together. Each
example runs as a test. The classes under "Results" are returned by these functions, and need no import."""
TABLE_HEADINGS = {"parameters": "Argument", "attributes": "Attribute"}


def exported(namespace: str) -> dict[str, Any]:
    """The functions and classes of one namespace, by their full names."""
    module = NAMESPACES[namespace]
    members = {f"{namespace}.{name}": getattr(module, name) for name in sorted(module.__all__, key=str.lower)}
    return {name: member for name, member in members.items() if not inspect.ismodule(member)}


def public_methods(cls: type) -> dict[str, Any]:
    """The methods that a class defines itself. Those that it inherits from a library are that library's to document."""
    members = {name: getattr(cls, name) for name in vars(cls) if not name.startswith("_")}
    return {name: member for name, member in members.items() if inspect.isroutine(member)}


def _our_classes_in(annotation: Any) -> Iterator[type]:
    if inspect.isclass(annotation) and annotation.__module__.startswith("emgtensor."):
        yield annotation
    for part in typing.get_args(annotation):
        yield from _our_classes_in(part)


def result_classes() -> dict[str, type]:
    """The classes that public functions return, or that those results hold, and that are not exported themselves."""
    public = [member for namespace in NAMESPACES for member in exported(namespace).values()]
    waiting = [inspect.signature(member).return_annotation for member in public if inspect.isfunction(member)]
    waiting.append(Adaptation)  # An adapted model holds it, in an attribute that has no annotation.
    results: dict[str, type] = {}
    while waiting:
        for cls in _our_classes_in(waiting.pop()):
            if cls not in public and cls.__name__ not in results:
                results[cls.__name__] = cls
                waiting += inspect.get_annotations(cls).values()
    return dict(sorted(results.items()))


def sections(member: Any) -> list[griffe.DocstringSection]:
    """The parts of a Google-style docstring."""
    docstring = griffe.Docstring(inspect.getdoc(member) or "")
    return docstring.parse("google", warnings=False, returns_multiple_items=False, returns_named_value=False)


def _call_signature(name: str, member: Any) -> str:
    """Without annotations: the table of arguments says what each one takes."""
    parameters = inspect.signature(member).parameters.values()
    plain = [parameter.replace(annotation=parameter.empty) for parameter in parameters if parameter.name != "self"]
    return f"{name}{inspect.Signature(plain)}"


def _markdown(text: str) -> str:
    with_links = re.sub(r"doi:(\S*[^\s.,;)])", r"[doi:\1](https://doi.org/\1)", text)
    return with_links.replace("``", "`").replace("::\n", ":\n")


def _on_one_line(text: str) -> str:
    return " ".join(_markdown(text).split())


def _section_as_markdown(section: griffe.DocstringSection) -> str:
    kind = section.kind.value
    if kind == "text":
        return _markdown(section.value)
    if kind in TABLE_HEADINGS:
        lines = [f"| {TABLE_HEADINGS[kind]} | Meaning |", "|---|---|"]
        for item in section.value:
            meaning = _on_one_line(item.description).replace("|", r"\|")
            lines.append(f"| `{item.name}` | {meaning} |")
        return "\n".join(lines)
    if kind == "returns":
        return f"**Returns:** {_on_one_line(section.value[0].description)}"
    if kind in ("raises", "warns"):
        reasons = [f"`{item.annotation}`: {_on_one_line(item.description)}" for item in section.value]
        return f"**{kind.capitalize()}** {' '.join(reasons)}"
    if kind == "examples":
        blocks = [f"```pycon\n{text}\n```" if part.value == "examples" else text for part, text in section.value]
        return "\n\n".join(blocks)
    return f"**{section.title}:** {_on_one_line(section.value.description)}"


def _entry(name: str, member: Any, level: int, with_signature: bool) -> list[str]:
    """The paragraphs for one function or class, and then for its methods."""
    paragraphs = [f"{'#' * level} {name}"]
    if with_signature:
        paragraphs.append(f"```text\n{_call_signature(name, member)}\n```")
    paragraphs += [_section_as_markdown(section) for section in sections(member)]
    if inspect.isclass(member):
        for method_name, method in public_methods(member).items():
            paragraphs += _entry(f"{member.__name__}.{method_name}", method, level + 1, with_signature=True)
    return paragraphs


def is_called_by_users(member: Any) -> bool:
    """Exceptions, warnings and enumerations are only caught or compared."""
    return not (inspect.isclass(member) and issubclass(member, BaseException | Enum))


def page() -> str:
    paragraphs = [INTRODUCTION]
    for namespace in NAMESPACES:
        paragraphs.append(f"## {namespace}")
        for name, member in exported(namespace).items():
            paragraphs += _entry(name, member, 3, with_signature=is_called_by_users(member))
    paragraphs.append("## Results")
    for name, cls in result_classes().items():
        paragraphs += _entry(name, cls, 3, with_signature=False)
    return "\n\n".join(paragraphs) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
