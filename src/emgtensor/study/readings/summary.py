"""The verdicts under each alternative reading, beside those of the default at the same size."""

import pandas as pd

from emgtensor.study.claims import UNTESTABLE, Finding, claims_of, judge
from emgtensor.study.completion.inference import statistics
from emgtensor.study.lookup import resolve
from emgtensor.study.readings.catalog import READINGS
from emgtensor.study.storage import Row
from emgtensor.study.tables import Tables, frame


def _findings(study: str, results: Row, datasets: list[str]) -> dict[int, Finding]:
    tables = resolve(f"study.{study}.summary:tables")(**results)
    if study == "completion":
        tables |= statistics(tables) if results["emg"] else {"tukey": frame([])}
    found = {claim.number: judge(claim, tables, datasets) for claim in claims_of(study) if not claim.timing}
    return {number: finding for number, finding in found.items() if finding.verdict != UNTESTABLE}


def tables(runs: list[Row], datasets: dict[str, list[str]]) -> Tables:
    found = {
        (run["study"], run["reading"]): _findings(run["study"], run["results"], datasets[run["study"]]) for run in runs
    }
    overview, changes = [], []
    for (study, name), findings in found.items():
        if name != "default":
            default, (tag, text, *_) = found[study, "default"], READINGS[study][name]
            both = [number for number in findings if number in default]
            moved = [number for number in both if findings[number].verdict != default[number].verdict]
            common = {"study": study, "item": tag, "reading": text}
            overview.append(common | {"claims_judged": len(both), "verdicts_changed": len(moved)})
            changes += [
                common
                | {"claim": f"{study}-{n}", "default": default[n].verdict, "alternative": findings[n].verdict}
                | {"measured_default": default[n].measured, "measured_alternative": findings[n].measured}
                for n in moved
            ]
    return {"overview": frame(overview), "changes": pd.DataFrame(changes) if changes else frame([])}
