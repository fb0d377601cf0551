"""``emgtensor synergies``."""

from argparse import Namespace

from emgtensor.cli import cycles
from emgtensor.cli.sheets import Outcome, for_each_subject
from emgtensor.core.errors import InputError
from emgtensor.core.session import Session
from emgtensor.io.sessions import Channels
from emgtensor.tools import synergies


def _analyse(session: Session, channels: Channels, title: str) -> Outcome:
    found = synergies.analyse(session)
    evidence = (meeting._asdict() | {"answer": found.answer} for meeting in found.evidence)
    rows = {
        "synergies.csv": synergies.weights(found, channels.names),
        "evidence.csv": evidence,
    }
    return Outcome(
        str(found), dict(rows), {"synergies-{}.png": lambda path: synergies.figure(found, title).savefig(path)}
    )


def run(given: Namespace) -> None:
    if given.cycles or given.events:
        cycles.run(given)
    elif len(given.sheet) > 1 or given.count:
        raise InputError("Several files, and --count, are for a cyclic task. Give --cycles or --events, or one sheet.")
    else:
        for_each_subject(given.sheet[0], given, ["synergies.csv", "evidence.csv"], _analyse)
