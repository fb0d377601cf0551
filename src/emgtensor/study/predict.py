"""Write ``config/predictions.csv`` from a finished run: ``python -m emgtensor.study.predict RESULTS``."""

from argparse import ArgumentParser
from pathlib import Path

from emgtensor.study.datasets.catalog import confirmation_people
from emgtensor.study.locations import CONFIG
from emgtensor.study.storage import load, save
from emgtensor.study.verdicts.predictions import coverage, predict


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, help="the folder of a finished run")
    results = parser.parse_args().results
    effects = load(results / "effects.csv")
    new_people = confirmation_people()
    save(predict(load(results / "verdicts.csv"), effects, new_people), CONFIG / "predictions.csv")
    for left_out, inside in coverage(effects, list(new_people)).groupby("left_out")["inside"]:
        print(f"With {left_out} of the people left out, {inside.mean():.1%} of {len(inside)} effects are inside.")


if __name__ == "__main__":
    main()
