"""Units of voltage, however they are spelt."""

import re

VOLTS = r"[uµμmn]?V|(?:micro|milli|nano|[uµμm])? ?volts?"
_PREFIXES = {"": "", "micro": "u", "u": "u", "μ": "u", "milli": "m", "m": "m", "nano": "n", "n": "n"}
IN_VOLTS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "nV": 1e-9}


def standard_unit(unit: str) -> str:
    """A voltage as ``V``, ``mV``, ``uV`` or ``nV``; any other unit as it is.

    >>> standard_unit("microvolts"), standard_unit("µV"), standard_unit("MV"), standard_unit("N")
    ('uV', 'uV', 'mV', 'N')
    """
    if not re.fullmatch(VOLTS, unit.strip(), re.IGNORECASE):
        return unit
    prefix = unit.casefold().partition("v")[0].strip()
    return _PREFIXES[prefix] + "V"


def in_volts(unit: str) -> float | None:
    """How many volts one of the unit is; None if it is no voltage."""
    return IN_VOLTS.get(standard_unit(unit))
