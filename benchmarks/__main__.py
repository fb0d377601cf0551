"""Print every benchmark as a row of a Markdown table. Names as arguments run only those."""

import logging
import os
import sys
import warnings

for variable in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS":
    os.environ[variable] = "1"

from benchmarks import growth, signals, tensors  # noqa: E402

BENCHMARKS = {function.__name__: function for module in (tensors, signals, growth) for function in module.BENCHMARKS}
if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"Unknown benchmark {min(unknown)!r}. Choose from: {', '.join(BENCHMARKS)}.")
warnings.simplefilter("ignore")
logging.disable()  # pyttb logs every copy that it makes.
print("| Work | Measured | Detail |\n|---|---|---|")
for name in sys.argv[1:] or BENCHMARKS:
    for row in BENCHMARKS[name]():
        print(f"| {' | '.join(row)} |", flush=True)
