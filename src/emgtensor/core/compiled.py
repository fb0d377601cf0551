"""Compiling with numba, and keeping the result.

Compiling costs more than most fits do. Kernels therefore use plain loops: assigning one array to another makes
numba compile its whole library of strings, for the sake of an error message. A kernel calls only what is in
its own file, because numba watches no other for changes.
"""

from collections.abc import Callable
from functools import cache
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import numba

_njit: Any = numba.njit  # Its type hints lack the options that leave out wrappers.
Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def _temporary_cache() -> TemporaryDirectory[str]:
    """One folder for compiled code, which lasts as long as the process because ``cache`` holds on to it."""
    return TemporaryDirectory(prefix="emgtensor-compiled-")


def kernel(**options: Any) -> Callable[[Function], Function]:
    """A decorator that compiles a function with numba on first use, and keeps the compiled code on disk.

    Where neither the package nor the home folder can be written to, it goes to a temporary folder.
    """

    def compiled(function: Function) -> Any:
        decorate = _njit(cache=True, no_cfunc_wrapper=True, **options)
        try:
            return decorate(function)
        except RuntimeError:
            # numba found no folder that it can write to.
            vars(numba.config)["CACHE_DIR"] = _temporary_cache().name
            return decorate(function)

    return compiled


def helper(**options: Any) -> Callable[[Function], Function]:
    """A numba decorator for a function that only compiled code calls, never Python. It is cached with its callers."""
    return _njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)
