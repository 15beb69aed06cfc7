"""Run `maxcut-ta` from a virtual environment in .venv. With no arguments, solve a sample."""

import signal
import subprocess
import sys

from environment import ROOT, prepare

if __name__ == "__main__":
    arguments = sys.argv[1:] or ["solve", str(ROOT / "graphs" / "random-800.gset")]
    child = subprocess.Popen([str(prepare(".venv") / "python"), "-m", "maxcut_ta", *arguments])
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the child, which finishes its answer
    sys.exit(child.wait())
