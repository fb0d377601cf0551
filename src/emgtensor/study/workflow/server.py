"""Imports the libraries once, and forks a worker for each job. Most jobs compute for less time than importing takes.

A worker reports the modules that it had to import, and the server imports them for the workers to come. The server runs
no job itself, so no job inherits another's state. It ends, with its workers, when its standard input closes.
"""

import gc
import io
import os
import selectors
import shutil
import signal
import socket
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import NoReturn

YOUNG_OBJECTS = 200_000  # Between garbage collections. Python's 700 suit a long life; a worker's is short.


def _warm_up_compiler() -> None:
    """Compile a small function, so that no worker has to start numba's compiler."""
    import numba
    import numpy as np

    numba.njit(lambda size: np.zeros((size, size)).sum() + np.zeros(size).sum())(1)


def _warm_up_fonts() -> None:
    """Draw a small figure, so that no worker has to load the fonts."""
    from emgtensor.display import style

    figure, ((axes,),) = style.panels(1, 1)
    axes.plot([0, 1], label="line")
    style.finish(figure, "title").savefig(io.BytesIO(), format="png")


WARM_UPS = {"numba": _warm_up_compiler, "emgtensor.display.style": _warm_up_fonts}


@dataclass
class Worker:
    pid: int
    client: socket.socket
    report: int
    """A pipe with the names of the modules that it imported. It closes when the worker ends."""


def _work(streams: list[int], report: int, spent_on_starting: float) -> NoReturn:
    """In a forked worker: take on the client's streams and folder, run its job, report new modules, and exit.

    ``streams`` are the descriptors of its standard input, output and error, and then of its folder. The names of newly
    imported modules go to the pipe ``report``. ``spent_on_starting`` is the server's processor seconds for this job.
    """
    status = 1
    try:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        *standard, folder = streams
        for number, stream in enumerate(standard):
            os.dup2(stream, number)
        os.fchdir(folder)
        gc.set_threshold(YOUNG_OBJECTS)
        inherited_modules = set(sys.modules)
        status = import_module("emgtensor.study.workflow.job").main(spent_on_starting)
        sys.stdout.flush()
        sys.stderr.flush()
        with os.fdopen(report, "w", closefd=False) as pipe:
            pipe.write(" ".join(name for name in list(sys.modules) if name not in inherited_modules))
    finally:
        os._exit(status)


def _preload(modules: list[str]) -> None:
    """Import modules into the server, for later workers to inherit."""
    for name in modules:
        with suppress(Exception):  # Some names in sys.modules cannot be imported; the worker that needs one makes it.
            import_module(name)
    for name in WARM_UPS.keys() & modules:
        WARM_UPS[name]()
    if modules:
        gc.freeze()  # Else a worker's garbage collection would touch, and so copy, all the memory that it shares.


class Server:
    """Forks a worker for each client that connects to ``listener``."""

    def __init__(self, listener: socket.socket) -> None:
        self.listener = listener
        self.workers: dict[int, Worker] = {}
        self.seconds_charged = 0.0  # The server's processor time that jobs have counted as their cost of starting.
        self.events = selectors.PollSelector()
        self.events.register(listener, selectors.EVENT_READ)
        self.events.register(sys.stdin, selectors.EVENT_READ)

    def start_worker(self) -> None:
        """Accept a client, which sends its three standard streams and its folder, and fork a worker for it."""
        client, _ = self.listener.accept()
        _, streams, _, _ = socket.recv_fds(client, 1, 4)
        if not streams:  # The client ended before it sent any.
            client.close()
            return
        report, writing = os.pipe()
        spent = time.process_time() - self.seconds_charged
        self.seconds_charged += spent
        if not (pid := os.fork()):  # In the worker, which never returns from _work.
            for inherited in self.listener, client, *(worker.client for worker in self.workers.values()):
                inherited.close()
            _work(streams, writing, spent)
        for descriptor in *streams, writing:
            os.close(descriptor)
        worker = Worker(pid, client, report)
        self.workers[pid] = worker
        self.events.register(client, selectors.EVENT_READ, worker)
        self.events.register(report, selectors.EVENT_READ, worker)

    def finish(self, worker: Worker) -> list[str]:
        """Give the client its worker's exit status, as a shell would, and return the modules that it reported."""
        self.events.unregister(worker.report)
        self.events.unregister(worker.client)
        with os.fdopen(worker.report) as pipe:
            modules = pipe.read().split()
        status = os.waitstatus_to_exitcode(os.waitpid(worker.pid, 0)[1])
        with worker.client, suppress(OSError):
            # Killed by signal n, the status is -n here, and 128 + n in a shell.
            worker.client.send(bytes([status if status >= 0 else 128 - status]))
        del self.workers[worker.pid]
        return modules

    def serve(self) -> None:
        """Start and finish workers until standard input closes; then kill those that are left."""
        try:
            # One event at a time, as finishing a worker makes its other event stale.
            while (event := self.events.select()[0][0]).fileobj is not sys.stdin:
                if event.fileobj is self.listener:
                    self.start_worker()
                    continue
                if event.fileobj is event.data.client:  # A client sends nothing more, so it was ended.
                    os.kill(event.data.pid, signal.SIGKILL)
                _preload(self.finish(event.data))
        finally:
            for worker in list(self.workers.values()):
                os.kill(worker.pid, signal.SIGKILL)
                self.finish(worker)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Snakemake hears Ctrl-C too, and decides when to stop.
    listening = socket.socket(fileno=int(sys.argv[1]))
    try:
        Server(listening).serve()
    finally:
        shutil.rmtree(Path(listening.getsockname()).parent, ignore_errors=True)
