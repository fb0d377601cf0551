"""The one exception that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the way out."""


def suggest(word: object, choices: Iterable[object]) -> str:
    """A sentence that offers the choice nearest to ``word``, or all choices.

    >>> suggest("parafc", ["nmf", "parafac"])
    "Did you mean 'parafac'?"
    """
    names = [str(choice) for choice in choices]
    close = get_close_matches(str(word).lower(), [name.lower() for name in names], n=1)
    if close:
        return f"Did you mean {next(name for name in names if name.lower() == close[0])!r}?"
    return f"Choose from: {', '.join(names[:30])}{', ...' * (len(names) > 30)}."


def check_choice(what: str, value: object, choices: Iterable[object]) -> None:
    """Refuse a value that is not one of the choices."""
    choices = list(choices)
    if value not in choices:
        raise InputError(f"Unknown {what} {value!r}. {suggest(value, choices)}")
