"""Compare a run with the accepted results, or accept it: ``python -m emgtensor.study.regression``."""

import shutil
import sys
from argparse import ArgumentParser
from pathlib import Path

import numpy as np
import pandas as pd

from emgtensor.study.storage import load
from emgtensor.study.verdicts.claims import claims_of

TIGHT, ITERATIVE = 1e-5, 1e-2
CLOSED_FORM = {"mean", "linear"}
TIMING = "seconds"
SHOWN = 12


def _allowed(reference: pd.DataFrame, column: str) -> pd.Series:
    """How far each value may move: a relative tolerance, and a floor for values that are nearly zero."""
    closed = reference["method"].isin(CLOSED_FORM) if "method" in reference else pd.Series(False, reference.index)
    size = reference[column].abs()
    if column == "p" or column.startswith("p_"):  # A small change of a statistic moves a tiny p many times over.
        return 0.05 * size + 1e-4
    if column == "converged":  # One fit in a few may end on either side of its iteration limit.
        return size * 0 + 0.26
    if column in ("low", "high"):  # An end that falls near zero is no more precise than the other.
        size = reference[["low", "high"]].abs().max(axis=1)
    if column == "with_mean_activity":  # On data of rank 2, rounding decides where the paper's singular update ends.
        size = size.mask((reference["method"] == "constrained") & (reference["truth"] == "single"), 200)
    if column in ("difference", "low", "high", "dz", "f", "sum_sq", "mean_sq") or column.endswith("_sd"):
        return 2 * ITERATIVE * size + 1e-4  # Differences of iterative results lose precision.
    return np.where(closed, TIGHT * size + 1e-9, ITERATIVE * size + 1e-6) + size * 0


def compare_table(name: str, fresh: pd.DataFrame, reference: pd.DataFrame) -> list[str]:
    """One line for each value that moved, naming its row."""
    if list(fresh) != list(reference) or len(fresh) != len(reference):
        return [
            f"{name}: {len(fresh)} rows of {list(fresh)}, but the reference has {len(reference)} of {list(reference)}"
        ]
    numeric = [column for column in reference if "f" in (reference[column].dtype.kind, fresh[column].dtype.kind)]
    keys = [column for column in reference if column not in numeric and not column.startswith("measured")]
    moved = []
    for column in (column for column in reference if TIMING not in column and not column.startswith("measured")):
        old, new = reference[column], fresh[column]
        same = (new - old).abs() <= _allowed(reference, column) if column in numeric else new == old
        for row in reference.index[~(same | (new == old) | (old.isna() & new.isna()))]:
            labels = ", ".join(f"{key}={reference.at[row, key]}" for key in keys if key != column)
            change = f" ({100 * (new[row] / old[row] - 1):+.2g} %)" if column in numeric and old[row] else ""
            moved.append(f"{name} [{labels}]: {column} {old[row]} -> {new[row]}{change}")
    return moved


def _verdicts(folder: Path) -> pd.DataFrame:
    claims = load(folder / "claims.csv")
    timing = [f"{study}-{c.number}" for study in claims["study"].unique() for c in claims_of(study) if c.timing]
    return (
        claims[~claims["id"].isin(timing)]
        .reindex(columns=["id", "verdict", "evidence", "data", "on_published"])
        .fillna("")
    )


def compare(fresh: Path, reference: Path) -> list[str]:
    """What differs between the tables and verdicts of two result folders. Timings are left out."""
    ours, theirs = (
        {path.relative_to(folder) for path in folder.glob("*/tables/*.csv")} for folder in (fresh, reference)
    )
    if not theirs:
        return [f"{reference}: holds no tables. Run `make accept` after a run that you trust."]
    moved = [f"{name}: only in {fresh if name in ours else reference}" for name in sorted(ours ^ theirs)]
    for name in sorted(ours & theirs):
        lines = compare_table(str(name), load(fresh / name), load(reference / name))
        moved += lines[:SHOWN] + [f"{name}: and {len(lines) - SHOWN} more"] * (len(lines) > SHOWN)
    return moved + compare_table("claims.csv", _verdicts(fresh), _verdicts(reference))


def accept(fresh: Path, reference: Path) -> None:
    """Replace ``reference`` with the tables, PNG figures and top-level files of a finished run."""
    if not (fresh / "claims.csv").is_file():
        sys.exit(f"{fresh}: not a finished run, as it has no claims.csv. Run the workflow first.")
    shutil.rmtree(reference, ignore_errors=True)
    for pattern in "*.*", "*/tables/*.csv", "*/figures/*.png":
        for path in fresh.glob(pattern):
            target = reference / path.relative_to(fresh)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["compare", "accept"])
    parser.add_argument("fresh", type=Path)
    parser.add_argument("reference", type=Path)
    given = parser.parse_args()
    if given.action == "accept":
        accept(given.fresh, given.reference)
    elif moved := compare(given.fresh, given.reference):
        sys.exit("\n".join(moved))
    else:
        print(f"{given.fresh} agrees with {given.reference}.")


if __name__ == "__main__":
    main()
