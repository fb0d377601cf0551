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


def _compiler() -> None:
    import numba
    import numpy as np

    numba.njit(lambda size: np.zeros((size, size)).sum() + np.zeros(size).sum())(1)


def _fonts() -> None:
    from emgtensor.display import style

    figure, ((axes,),) = style.panels(1, 1)
    axes.plot([0, 1], label="line")
    style.finish(figure, "title").savefig(io.BytesIO(), format="png")


WARM_UPS = {"numba": _compiler, "emgtensor.display.style": _fonts}


@dataclass
class Worker:
    pid: int
    client: socket.socket
    report: int
    """A pipe with the names of the modules that it imported. It closes when the worker ends."""


def _work(streams: list[int], report: int, spent_on_starting: float) -> NoReturn:
    status = 1
    try:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        *standard, folder = streams
        for number, stream in enumerate(standard):
            os.dup2(stream, number)
        os.fchdir(folder)
        gc.set_threshold(YOUNG_OBJECTS)
        known = set(sys.modules)
        status = import_module("emgtensor.study.workflow.job").main(spent_on_starting)
        sys.stdout.flush()
        sys.stderr.flush()
        with os.fdopen(report, "w", closefd=False) as pipe:
            pipe.write(" ".join(name for name in list(sys.modules) if name not in known))
    finally:
        os._exit(status)


def _learn(modules: list[str]) -> None:
    for name in modules:
        with suppress(Exception):  # Some names in sys.modules cannot be imported; the worker that needs one makes it.
            import_module(name)
    for name in WARM_UPS.keys() & modules:
        WARM_UPS[name]()
    if modules:
        gc.freeze()  # Else a worker's garbage collection would touch, and so copy, all the memory that it shares.


class Server:
    def __init__(self, listener: socket.socket) -> None:
        self.listener, self.workers = listener, dict[int, Worker]()
        self.accounted = 0.0
        self.events = selectors.PollSelector()
        self.events.register(listener, selectors.EVENT_READ)
        self.events.register(sys.stdin, selectors.EVENT_READ)

    def start_worker(self) -> None:
        client, _ = self.listener.accept()
        _, streams, _, _ = socket.recv_fds(client, 1, 4)
        if not streams:
            client.close()
            return
        report, writing = os.pipe()
        spent, self.accounted = time.process_time() - self.accounted, time.process_time()
        if not (pid := os.fork()):
            for inherited in self.listener, client, *(worker.client for worker in self.workers.values()):
                inherited.close()
            _work(streams, writing, spent)
        for descriptor in *streams, writing:
            os.close(descriptor)
        worker = self.workers[pid] = Worker(pid, client, report)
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
            worker.client.send(bytes([status if status >= 0 else 128 - status]))
        del self.workers[worker.pid]
        return modules

    def serve(self) -> None:
        try:
            while (event := self.events.select()[0][0]).fileobj is not sys.stdin:
                if event.fileobj is self.listener:
                    self.start_worker()
                    continue
                if event.fileobj is event.data.client:  # A client sends nothing more, so it was ended.
                    os.kill(event.data.pid, signal.SIGKILL)
                _learn(self.finish(event.data))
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
