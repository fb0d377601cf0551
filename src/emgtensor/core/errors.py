"""The one exception that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches

MAX_CHOICES_LISTED = 30


class InputError(ValueError):
    """Input that cannot be used: a file, an array or a setting. It is a ``ValueError``.

    Args:
        *args: The message, which names the cause and the remedy.

    Examples:
        >>> import emgtensor as et
        >>> try:
        ...     et.Layout([[0, 1], [2, 2]])
        ... except et.InputError as error:
        ...     print(str(error).partition(" and ")[0])
        In the layout, channel 3 is listed more than once
    """


def suggest(word: object, choices: Iterable[object]) -> str:
    """A sentence that offers the choice nearest to ``word``, or all choices.

    >>> suggest("parafc", ["nmf", "parafac"])
    "Did you mean 'parafac'?"
    """
    names = [str(choice) for choice in choices]
    close = get_close_matches(str(word).lower(), [name.lower() for name in names], n=1)
    if close:
        nearest = next(name for name in names if name.lower() == close[0])
        return f"Did you mean {nearest!r}?"
    if len(names) > MAX_CHOICES_LISTED:
        names = [*names[:MAX_CHOICES_LISTED], "..."]
    return f"Choose from: {', '.join(names)}."


def check_choice(what: str, value: object, choices: Iterable[object]) -> None:
    """Refuse a value that is not one of the choices."""
    choices = list(choices)
    if value not in choices:
        raise InputError(f"Unknown {what} {value!r}. {suggest(value, choices)}")
