"""The four verdicts."""

from collections import Counter
from collections.abc import Iterable

REPRODUCED, PARTLY, NOT_REPRODUCED, UNTESTABLE = "reproduced", "partly", "not reproduced", "untestable"


def tally(verdicts: Iterable[str]) -> str:
    """How many there are of each.

    >>> tally([UNTESTABLE, REPRODUCED, REPRODUCED])
    '2 reproduced, 1 untestable'
    """
    counts = Counter(verdicts)
    return ", ".join(
        f"{counts[each]} {each}" for each in (REPRODUCED, PARTLY, NOT_REPRODUCED, UNTESTABLE) if counts[each]
    )


def overall(defaults: Iterable[str], others: Iterable[str] = ()) -> str:
    """A claim's verdict, from its outcome on each data set under the default reading and under other faithful ones.

    >>> overall([REPRODUCED], [PARTLY]), overall([NOT_REPRODUCED], [PARTLY]), overall([REPRODUCED, NOT_REPRODUCED])
    ('reproduced', 'partly', 'partly')
    """
    outcomes = set(defaults) - {UNTESTABLE}
    if not outcomes:
        return UNTESTABLE
    if outcomes == {REPRODUCED}:
        return REPRODUCED
    return NOT_REPRODUCED if outcomes | set(others) == {NOT_REPRODUCED} else PARTLY
