"""Virtual environments for `run.py` and `test.py`, made with nothing but Python."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def prepare(folder: str, extras: str = "") -> Path:
    """The folder of programs of an environment in which this checkout is installed."""
    if sys.version_info < (3, 11):  # noqa: UP036  (the message is for older Pythons)
        sys.exit("maxcut-ta needs Python 3.11 or later")
    home = ROOT / folder
    programs, stamp = home / ("Scripts" if os.name == "nt" else "bin"), home / "installed.txt"
    wanted = hashlib.sha256(
        (ROOT / "pyproject.toml").read_bytes() + f"{ROOT} {sys.version}".encode()
    ).hexdigest()
    if not stamp.exists() or stamp.read_text() != wanted:
        print(f"Installing into {folder} ...", file=sys.stderr)
        venv.create(home, with_pip=True, symlinks=os.name != "nt")
        install = [str(programs / "python"), "-m", "pip", "install", "--quiet", "--editable", f".{extras}"]
        if subprocess.call(install, cwd=ROOT, stdout=sys.stderr):
            sys.exit("The installation failed; pip's message is above.")
        stamp.write_text(wanted)
    return programs
