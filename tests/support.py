"""What tests in several folders share."""

import csv
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import psutil
import yaml
from scipy import ndimage, signal

from emgtensor.cli.main import main

ROOT = Path(__file__).parents[1]
RELEASES = ["8f71d1e", "ac50d95"]


class Workflow:
    """Runs Snakemake in a folder of its own, from the checkout or from a copy that a test may edit."""

    def __init__(self, folder, config, root=ROOT):
        self.folder = folder
        self.config = config
        self.root = root
        self.results = folder / "results" / config.get("name", "quick")
        folder.mkdir(parents=True, exist_ok=True)

    def command(self, *options, cores=2):
        path = self.folder / "config.yaml"
        path.write_text(yaml.safe_dump(self.config))
        start = [sys.executable, "-m", "snakemake", "-s", self.root / "Snakefile", "-d", self.folder]
        return [*start, "--configfile", path, "--cores", str(cores), *options]

    def run(self, *options, cores=2, check=True, **variables):
        env = os.environ | {"PYTHONPATH": str(self.root / "src")} | variables
        command = self.command(*options, cores=cores)
        process = subprocess.run(
            command, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=600
        )
        assert not (check and process.returncode), process.stdout[-4000:]
        return process

    def planned(self, *targets, **variables):
        """The outputs that a run would make, relative to its results."""
        lines = self.run(*targets, "--dry-run", **variables).stdout.splitlines()
        outputs = [
            name
            for line in lines
            if line.startswith("    output: ")
            for name in line.removeprefix("    output: ").split(", ")
        ]
        return {name.split("/", 2)[2] for name in outputs}


def as_stored(session):
    return {name: np.asarray(value) for name, value in session.to_arrays().items()}


def copy_project(target):
    for name in "src", "workflow", "config", "profiles":
        shutil.copytree(ROOT / name, target / name)
    for name in "Snakefile", "environment.yml":
        shutil.copy(ROOT / name, target)
    return target


def run_documented_commands(script, monkeypatch):
    """Run each line of a manual's shell block in this process. A study is only planned."""
    for line in script.splitlines():
        program, *words = shlex.split(line, comments=True)
        if program == "cd":
            monkeypatch.chdir(*words)
            continue
        assert program == "emgtensor"
        if words[0] == "study":
            words += ["--", "--dry-run"]
        assert main(words) == 0, line


def follow_the_page_on_extending(page, folder):
    """In a copy of the project, put each block where its first line says, and run the page's commands."""
    project = copy_project(folder)
    for name, place, block in re.findall(r"^```\w+\n# ([\w./]+)(.*?)\n(.*?)^```", page, re.M | re.S):
        path = project / name
        lines = path.read_text(encoding="utf-8").splitlines(keepends=True) if place else []
        position = len(lines)
        if "after: " in place:
            position = [line.strip() for line in lines].index(place.partition("after: ")[2]) + 1
        lines.insert(position, block)
        path.write_text("".join(lines), encoding="utf-8")
    (commands,) = re.findall(r"^```sh\n(.*?)^```", page, re.M | re.S)
    variables = {"PYTHONPATH": str(project / "src"), "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    subprocess.run(["bash", "-ec", commands], cwd=project, env=os.environ | variables, check=True)
    return project


def field(layout, samples=3000, seed=0):
    """Noise that is smooth in space and band-limited in time, with a little sensor noise."""
    rng = np.random.default_rng(seed)
    smooth = ndimage.gaussian_filter(rng.standard_normal((samples, *np.add(layout.grid.shape, 8))), (1.2, 1.8, 1.3))
    data = smooth[:, *(layout.positions + 4).T]
    data = signal.sosfiltfilt(signal.butter(2, 20, "high", fs=1000, output="sos"), data, axis=0)
    return data / data.std() + 0.03 * rng.standard_normal(data.shape)


TINY = {
    "name": "tiny",
    "studies": ["completion"],
    "completion": {
        "subjects": ["simulated/1", "simulated/2"],
        "methods": ["nmf", "linear"],
        "rank": 2,
        "samples": 160,
        "scattered": [60],
        "stretch": [],
        "sweep": {"subjects": 0},
        "envelopes": {"subjects": 0},
        "synthetic": {"sizes": [], "fibres": []},
        "gaps": {"methods": []},
        "accuracy": {"methods": []},
    },
}
TARGET = "results/tiny/claims.csv"


def scores(workflow):
    """The errors in each of the four files of scores that a run of TINY makes."""
    by_file = {}
    for path in sorted(workflow.results.glob("completion/scores/[nl]*/**/*.json")):  # Those of TINY's two methods.
        rows = json.loads(path.read_text())["rows"]
        by_file[str(path.relative_to(workflow.results))] = [
            (row["subject"], row["rme"], row["gap_error"]) for row in rows
        ]
    assert len(by_file) == 4
    return by_file


def write_sheet(folder, movements=("open", "close"), repetitions=3, seed=0, subjects=("P1",)):
    """A sheet over one file for each subject, of noise whose channels' sizes differ with the movement."""
    rng = np.random.default_rng(seed)
    rows = []
    folder.mkdir(parents=True, exist_ok=True)
    for subject in subjects:
        trials = [(movement, number) for number in range(1, repetitions + 1) for movement in movements]
        sizes = {movement: rng.uniform(1, 5, 4) for movement in movements}
        data = np.vstack([sizes[movement] * rng.standard_normal((500, 4)) for movement, _ in trials])
        np.savez(folder / f"{subject}.npz", emg=data, fs=1000)
        rows += [(f"{subject}.npz", subject, *trial, k / 2, (k + 1) / 2) for k, trial in enumerate(trials)]
    with (folder / "sheet.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("file", "subject", "movement", "repetition", "start", "end"), *rows])
    return {"file": str(folder / "sheet.csv")}


def processes_in(folder):
    """The running processes whose working folder is ``folder``."""
    processes = psutil.process_iter(["cwd", "status"])
    in_folder = [process for process in processes if process.info["cwd"] == str(folder)]
    return [process for process in in_folder if process.info["status"] != psutil.STATUS_ZOMBIE]
