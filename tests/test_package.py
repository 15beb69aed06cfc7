import os
import subprocess
import sys

import maxcut_ta
from tests.support import GRAPHS, ROOT


def test_every_public_name_resolves_and_is_documented():
    for name in maxcut_ta.__all__:
        assert getattr(maxcut_ta, name).__doc__, name


def test_a_built_wheel_solves_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--target",
        tmp_path / "site",
    ]
    subprocess.run([*install, *tmp_path.glob("*.whl")], check=True)
    program = (
        f"import maxcut_ta as m; print(m.__file__, m.solve({str(GRAPHS / 'planar-40.gset')!r}).bound_kind)"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run(
        [sys.executable, "-c", program],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.split() == [str(tmp_path / "site" / "maxcut_ta" / "__init__.py"), "proved"]
