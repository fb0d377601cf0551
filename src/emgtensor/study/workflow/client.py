"""What every rule's command starts: it hands its job to the server, or runs the job itself where there is none.

It is run by its path and with ``python -S``, and imports next to nothing, so that it starts in milliseconds.
"""

import os
import socket
import sys


def hand_over(address: str) -> int | None:
    """Have the server at the Unix socket ``address`` run this job. Returns its exit status, or None if none listens.

    The job gets this process's standard streams, from which it reads its request, and its working folder.
    """
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(address)
        except OSError:
            return None
        # Descriptors cannot be sent without a byte of data.
        socket.send_fds(connection, [b"."], [0, 1, 2, os.open(".", os.O_RDONLY)])
        if status := connection.recv(1):
            return status[0]
    print("error: the process that starts jobs has ended. Run again.", file=sys.stderr)
    return 1


def run_here() -> int:
    """Run the job in this process, and return its exit status. This first does the set-up that ``-S`` skipped."""
    import site
    from pathlib import Path

    site.main()
    sys.path.append(str(Path(__file__).parents[3]))  # A conda environment has the libraries, but not this package.
    from emgtensor.study.workflow.job import main

    return main()


if __name__ == "__main__":
    address = os.environ.get("EMGTENSOR_SERVER")
    status = hand_over(address) if address else None
    sys.exit(run_here() if status is None else status)
