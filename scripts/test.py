"""Run every check from a virtual environment in .venv-test. Arguments go to pytest."""

import subprocess
import sys

from environment import ROOT, prepare

CHECKS = (
    ["ruff", "check", "."],
    ["ruff", "format", "--check", "."],
    ["mypy"],
    ["lint-imports"],
    ["pytest", "--numprocesses", "auto", "--maxprocesses", "4", "--dist", "worksteal", *sys.argv[1:]],
)

if __name__ == "__main__":
    programs = prepare(".venv-test", "[test]")
    failed = [name for name, *rest in CHECKS if subprocess.call([str(programs / name), *rest], cwd=ROOT)]
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)
