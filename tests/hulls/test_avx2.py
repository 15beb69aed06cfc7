import os
import platform
import subprocess
import sys

import llvmlite.binding
import pytest

from tests.support import ROOT

PROGRAM = """
import re, sys, pytest
twins = ["tests/hulls/test_binary.py", "tests/maxcut/test_polish.py"]
failed = pytest.main(["-q", "-p", "no:cacheprovider", *twins, "-k", "sweeps"])
from maxcut_ta.hulls.binary.sweeps import sweep
from maxcut_ta.maxcut.polish import metropolis
rows, lanes = ("".join(kernel.inspect_asm().values()) for kernel in (sweep, metropolis.sweep))
assert "zmm" not in rows + lanes
assert re.search(r"vfmadd\\d+ps.*ymm", rows)
assert all(re.search(name + ".*ymm", lanes) for name in ("vpaddb", "vpaddw", "vaddps"))
sys.exit(failed)
"""


def test_the_kernels_stay_right_and_vectorised_with_avx2_alone(tmp_path):
    if platform.machine() not in ("x86_64", "AMD64") or not llvmlite.binding.get_host_cpu_features().get(
        "avx2"
    ):
        pytest.skip("this processor has no AVX2")
    haswell = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM], cwd=ROOT, env=os.environ | haswell, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
