"""Functions named in text, so that a job imports, and depends on, only what it runs."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def resolve(name: str) -> Callable[..., Any]:
    """The function called ``"package.module:function"``, relative to ``emgtensor``."""
    module, function = name.split(":")
    return getattr(import_module(f"emgtensor.{module}"), function)
