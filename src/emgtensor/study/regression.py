"""Compare a run with the accepted results, or accept it: ``python -m emgtensor.study.regression``."""

import shutil
import sys
from argparse import ArgumentParser
from pathlib import Path

import pandas as pd

from emgtensor.display.page import as_compact_png
from emgtensor.study.report.contents import contents
from emgtensor.study.storage import load
from emgtensor.study.verdicts.claims import claims_of

CLOSED_FORM = {"mean", "linear"}  # Methods that do not iterate.
CLOSED_FORM_TOLERANCE = 1e-5  # Relative.
ITERATIVE_TOLERANCE = 1e-2  # Relative.
WEIGHT_FLOOR = 2e-3  # Absolute, in a factor's column of length 1.
DIFFERENCES = ("difference", "low", "high", "dz", "f", "sum_sq", "mean_sq")
TIMING = "seconds"  # In the name of every column that holds a time.
MOST_LINES = 12  # For one table.


def _tolerance(reference: pd.DataFrame, column: str) -> pd.Series:
    """How far each value may move: a relative tolerance, and a floor for values that are nearly zero."""
    size = reference[column].abs()
    if column == "p" or column.startswith("p_"):  # A small change of a statistic moves a tiny p many times over.
        return 0.05 * size + 1e-4
    if column == "converged":  # One fit in a few may end on either side of its iteration limit.
        return pd.Series(0.26, reference.index)
    if column in ("weight", "weight_sd"):  # A weight near zero is no more precise than the others of its column.
        return ITERATIVE_TOLERANCE * size + WEIGHT_FLOOR
    if column in ("low", "high"):  # An end that falls near zero is no more precise than the other.
        size = reference[["low", "high"]].abs().max(axis=1)
    if column == "with_mean_activity":  # On data of rank 2, rounding decides where the paper's singular update ends.
        size = size.mask((reference["method"] == "constrained") & (reference["truth"] == "single"), 200)
    if column in DIFFERENCES or column.endswith("_sd"):  # Differences of iterative results lose precision.
        return 2 * ITERATIVE_TOLERANCE * size + 1e-4
    iterative = ITERATIVE_TOLERANCE * size + 1e-6
    if "method" not in reference:
        return iterative
    return iterative.mask(reference["method"].isin(CLOSED_FORM), CLOSED_FORM_TOLERANCE * size + 1e-9)


def compare_table(name: str, fresh: pd.DataFrame, reference: pd.DataFrame) -> list[str]:
    """One line for each value that moved, naming its row."""
    if list(fresh) != list(reference) or len(fresh) != len(reference):
        return [
            f"{name}: {len(fresh)} rows of {list(fresh)}, but the reference has {len(reference)} of {list(reference)}"
        ]
    numeric = [column for column in reference if "f" in (reference[column].dtype.kind, fresh[column].dtype.kind)]
    columns = [column for column in reference if not column.startswith("measured")]
    keys = [column for column in columns if column not in numeric]
    moved = []
    for column in columns:
        if TIMING in column:
            continue
        old = reference[column]
        new = fresh[column]
        agrees = (new == old) | (old.isna() & new.isna())
        if column in numeric:
            agrees |= (new - old).abs() <= _tolerance(reference, column)
        for row in reference.index[~agrees]:
            labels = ", ".join(f"{key}={reference.at[row, key]}" for key in keys if key != column)
            change = f" ({100 * (new[row] / old[row] - 1):+.2g} %)" if column in numeric and old[row] else ""
            moved.append(f"{name} [{labels}]: {column} {old[row]} -> {new[row]}{change}")
    return moved


def _verdicts(folder: Path) -> pd.DataFrame:
    """A run's verdicts, without those on claims about time, which depend on the machine."""
    claims = load(folder / "claims.csv")
    studies = claims["study"].unique()
    about_time = [f"{study}-{claim.number}" for study in studies for claim in claims_of(study) if claim.timing]
    compared = claims[~claims["id"].isin(about_time)]
    columns = ["id", "verdict", "evidence", "data", "on_published", "role", "control_passes"]
    return compared.reindex(columns=columns).astype(object).fillna("")


def _tables_in(folder: Path) -> set[Path]:
    return {path.relative_to(folder) for path in folder.glob("*/tables/*.csv")}


def _figure_tables() -> set[Path]:
    """The tables that serve figures alone."""
    return {
        Path(study, "tables", f"{name}.csv") for study, entry in contents().items() for name in entry["figure_tables"]
    }


def compare(fresh: Path, reference: Path) -> list[str]:
    """What differs between the tables and verdicts of two result folders.

    Timings are left out. So is a table for figures alone if the reference lacks it, as that of an earlier release does.
    """
    fresh_tables = _tables_in(fresh)
    reference_tables = _tables_in(reference)
    if not reference_tables:
        return [f"{reference}: holds no tables. Run `make accept` after a run that you trust."]
    unmatched = (fresh_tables - reference_tables - _figure_tables()) | (reference_tables - fresh_tables)
    moved = [f"{name}: only in {fresh if name in fresh_tables else reference}" for name in sorted(unmatched)]
    for name in sorted(fresh_tables & reference_tables):
        lines = compare_table(str(name), load(fresh / name), load(reference / name))
        moved += lines[:MOST_LINES]
        if len(lines) > MOST_LINES:
            moved.append(f"{name}: and {len(lines) - MOST_LINES} more")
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
            target.write_bytes(as_compact_png(path) if path.suffix == ".png" else path.read_bytes())


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["compare", "accept"])
    parser.add_argument("fresh", type=Path)
    parser.add_argument("reference", type=Path)
    arguments = parser.parse_args()
    if arguments.action == "accept":
        accept(arguments.fresh, arguments.reference)
    elif moved := compare(arguments.fresh, arguments.reference):
        sys.exit("\n".join(moved))
    else:
        print(f"{arguments.fresh} agrees with {arguments.reference}.")


if __name__ == "__main__":
    main()
