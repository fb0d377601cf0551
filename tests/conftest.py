import os
import subprocess
from pathlib import Path

for variable in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS":
    os.environ.setdefault(variable, "1")

import pytest  # noqa: E402
from hypothesis import settings  # noqa: E402

from emgtensor.cli.main import main  # noqa: E402

SHARED = Path(__file__).parents[2] / "shared" / "data"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("needs the real recordings in ../shared/data")
    return SHARED


@pytest.fixture(scope="session")
def mirror(shared, tmp_path_factory):
    """Participant 2 of 3DC, BioPatRec, both Myo sets, FlexEMG and three Ninapro finger files."""
    folder = tmp_path_factory.mktemp("mirror")
    for name in (
        "3dc-participant2.tar.bz2",
        "biopatrec.tar",
        "myo-wrist.tar.bz2",
        "myo-days.tar.bz2",
        "flexemg.tar",
        "ninapro-db1-exercise-a.tar",
    ):
        subprocess.run(["tar", "-xf", shared / "archives" / name, "-C", folder], check=True)
    return folder


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The folder that `emgtensor example` writes."""
    folder = tmp_path_factory.mktemp("demo")
    assert main(["example", str(folder)]) == 0
    return folder


@pytest.fixture
def run(capsys):
    """Runs a command and checks its exit status. Returns its output, or after a failure its standard error."""

    def run(*words, code=0):
        assert main([str(word) for word in words]) == code, capsys.readouterr().err
        printed = capsys.readouterr()
        if not code:
            return printed.out
        assert printed.err.splitlines()[-1].startswith("error: ")
        assert "Traceback" not in printed.err
        return printed.err

    return run
