"""Run one job. Every rule calls this; its `params.step` names the library function."""

import os
import resource
import sys
import time

from emgtensor.errors import InputError
from emgtensor.study.job import run

try:
    ready = run(sys.argv[1:])
except InputError as error:
    sys.exit(f"error: {error}")

peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(f"cost: {ready:.3f} s starting, {time.process_time() - ready:.3f} s computing, {peak:.0f} MB", flush=True)
sys.stderr.flush()
os._exit(0)  # The outputs are closed, and tearing down the imported libraries would add a fifth to a small job.
