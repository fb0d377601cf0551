"""The five verdicts, the roles of a claim, and how outcomes add up to a verdict."""

from collections import Counter
from collections.abc import Iterable, Mapping

REPRODUCED = "reproduced"
PARTLY = "partly"
NOT_REPRODUCED = "not reproduced"
INCONCLUSIVE = "inconclusive"
UNTESTABLE = "untestable"
VERDICTS = (REPRODUCED, PARTLY, NOT_REPRODUCED, INCONCLUSIVE, UNTESTABLE)
CLEAR = {REPRODUCED, PARTLY, NOT_REPRODUCED}  # The outcomes of a data set that can tell.

CENTRAL = "central"
SUPPORTING = "supporting"
BY_CONSTRUCTION = "by construction"


def tally(verdicts: Iterable[str]) -> str:
    """How many there are of each.

    >>> tally([UNTESTABLE, REPRODUCED, REPRODUCED])
    '2 reproduced, 1 untestable'
    """
    counts = Counter(verdicts)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])


def counted_verdicts(claims: Iterable[Mapping[str, str]]) -> list[str]:
    """The verdicts of the rows of claims.csv that count: all but those that are true by construction."""
    return [claim["verdict"] for claim in claims if claim.get("role") != BY_CONSTRUCTION]


def overall(defaults: Iterable[str], others: Iterable[str] = ()) -> str:
    """A claim's verdict, from its outcome on each data set under the default reading and under other faithful ones.

    >>> overall([REPRODUCED, INCONCLUSIVE], [NOT_REPRODUCED])
    'reproduced'
    >>> overall([NOT_REPRODUCED], [REPRODUCED]), overall([REPRODUCED, NOT_REPRODUCED])
    ('partly', 'partly')
    >>> overall([INCONCLUSIVE], [REPRODUCED]), overall([UNTESTABLE])
    ('inconclusive', 'untestable')
    """
    by_default = set(defaults) - {UNTESTABLE}
    if not by_default:
        return UNTESTABLE
    if by_default & CLEAR == {REPRODUCED}:
        return REPRODUCED
    under_any_reading = by_default | set(others)
    if PARTLY in under_any_reading or {REPRODUCED, NOT_REPRODUCED} <= under_any_reading:
        return PARTLY
    return NOT_REPRODUCED if NOT_REPRODUCED in by_default else INCONCLUSIVE
