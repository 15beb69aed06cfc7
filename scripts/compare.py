"""Time `relax` beside DSDP (Debian: dsdp, libopenblas0-pthread), both on one thread."""

import os
import statistics
import subprocess
import sys
import time
import timeit
from functools import partial

import maxcut_ta

if __name__ == "__main__":
    for path in sys.argv[1:]:
        relax = partial(maxcut_ta.relax, maxcut_ta.read_graph(path), threads=1)
        ours = statistics.median(timeit.repeat(relax, number=1, repeat=11)[1:])
        start = time.perf_counter()
        subprocess.run(
            ["maxcut", path], env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}, capture_output=True, check=True
        )
        theirs = time.perf_counter() - start
        print(f"{path}: relax {1000 * ours:.1f} ms, DSDP {theirs:.2f} s, ratio {theirs / ours:.0f}")
