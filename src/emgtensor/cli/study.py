"""``emgtensor study``: Snakemake on the workflow that came with the package."""

import os
import subprocess
import sys
from argparse import Namespace
from pathlib import Path

import yaml

from emgtensor.errors import InputError, suggest
from emgtensor.study.locations import CONFIG, ROOT

NAMED = {"quick": "config", "paper": "paper", "original": "original", "fingers": "fingers"}


def _config_file(name: str) -> Path:
    """Snakemake would answer a file that is not YAML with a traceback."""
    path = CONFIG / f"{NAMED[name]}.yaml" if name in NAMED else Path(name)
    if not path.is_file():
        raise InputError(f"{name}: is neither a config file nor the name of one. {suggest(name, NAMED)}")
    try:
        loaded = yaml.safe_load(path.read_bytes().decode("utf-8"))
    except UnicodeDecodeError:
        raise InputError(f"{name}: is not UTF-8 text. Save it as UTF-8.") from None
    except yaml.YAMLError as error:
        raise InputError(f"{name}: is not valid YAML: {' '.join(str(error).split())[:200]}") from None
    if not isinstance(loaded, dict):
        raise InputError(f"{name}: holds no settings. Write lines such as `studies: [synergies]`.")
    return path.absolute()


def run(given: Namespace) -> int:
    config, cache = _config_file(given.config), ["--cache"] * bool(os.environ.get("SNAKEMAKE_OUTPUT_CACHE"))
    given.dir.mkdir(parents=True, exist_ok=True)
    mirror = os.environ.get("EMGTENSOR_MIRROR")
    environment = os.environ | ({"EMGTENSOR_MIRROR": str(Path(mirror).absolute())} if mirror else {})
    # The options that take any number of words come first, so that they do not swallow a target.
    options = [*cache, "--configfile", config, "-s", ROOT / "Snakefile", "-d", given.dir, "--cores", given.cores]
    command = [sys.executable, "-m", "snakemake", *map(str, options), *given.snakemake]
    return subprocess.call(command, env=environment)
