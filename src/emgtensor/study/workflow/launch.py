"""The command of every rule, and the server behind it."""

import atexit
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

# Paths reach the command through the environment. In the command they would change the key of the shared cache.
RUN = (
    r"printf '%s\0' {params.job:q} {params.inputs:q} {input:q} {output:q}"
    ' | TENSORLY_BACKEND=numpy "$EMGTENSOR_PYTHON" -S -P "$EMGTENSOR_CLIENT" > {log:q} 2>&1'
)
THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMEXPR_NUM_THREADS")
# Else glibc returns each large array to the system, and the next one must be mapped in again, page by page.
KEEP_MEMORY = {
    "GLIBC_TUNABLES": f"glibc.malloc.mmap_threshold={2**25}:glibc.malloc.trim_threshold={2**28}:glibc.malloc.hugetlb=1"
}


def _stop_server(server: subprocess.Popen[bytes], folder: str) -> None:
    """Close the server's standard input, which ends it, and remove its socket."""
    server.communicate()
    shutil.rmtree(folder, ignore_errors=True)


@cache
def _start_server() -> str:
    """Start, once, the process that forks a worker for each job, and return the path of its Unix socket.

    The socket is in a folder that only this user can enter. The path is empty if no socket can be made, and each job
    then runs in a process of its own.
    """
    folder = tempfile.mkdtemp(prefix="emgtensor-")
    address = str(Path(folder, "jobs"))
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(address)
        except OSError:  # The path is too long, or the file system has no sockets.
            shutil.rmtree(folder)
            return ""
        listener.listen(socket.SOMAXCONN)
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", "emgtensor.study.workflow.server", str(listener.fileno())],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[listener.fileno()],
            env=KEEP_MEMORY | os.environ | dict.fromkeys(THREAD_LIMITS, "1") | {"TENSORLY_BACKEND": "numpy"},
        )
    atexit.register(_stop_server, server, folder)
    return address


def prepare_jobs(in_conda: bool) -> None:
    """Set the environment variables that ``RUN``, the shell command of every rule, needs, and start the job server.

    The server spares each job its imports. Each Snakemake process has one of its own, so a cluster's jobs stay on their
    nodes. There is none with ``--sdm conda``, where jobs need that environment's Python, and none but on Linux, where
    forking is safe.
    """
    os.environ["EMGTENSOR_PYTHON"] = "python" if in_conda else sys.executable
    os.environ["EMGTENSOR_CLIENT"] = str(Path(__file__).with_name("client.py"))
    os.environ["EMGTENSOR_SERVER"] = _start_server() if sys.platform == "linux" and not in_conda else ""
