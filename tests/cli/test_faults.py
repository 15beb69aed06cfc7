import csv
import gzip
import json
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest

import maxcut_ta
from tests.support import COMMAND, GRAPHS, ROOT, assert_one_error, command

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals, limits and devices")
PLANAR, TORUS = GRAPHS / "planar-40.gset", GRAPHS / "torus-400.gset"


def after(setup, *arguments, **options):
    """The command, in a process that first runs `setup`."""
    program = f"{setup}\nfrom maxcut_ta.cli.app import main\nmain()"
    return subprocess.run(
        [sys.executable, "-c", program, *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=300,
        **options,
    )


def limit(name, size):
    return f"import resource; resource.setrlimit(resource.RLIMIT_{name}, ({size}, {size}))"


@pytest.mark.parametrize("stage", ["relax", "round", "polish"])
def test_ctrl_c_in_each_stage_prints_and_saves_the_answer(tmp_path, stage):
    setup = (
        "import os, signal; from maxcut_ta.cli.live import Watcher; sent = []\n"
        f"Watcher.__call__ = lambda _, p: p.stage == {stage!r} and not sent "
        "and sent.append(os.kill(os.getpid(), signal.SIGINT))"
    )
    done = after(setup, "solve", TORUS, "--time-limit", 1e6, "--json", "--certificate", tmp_path / "c")
    assert done.returncode == 130
    assert maxcut_ta.verify(TORUS, tmp_path / "c").cut == json.loads(done.stdout)["cut"]


def test_ctrl_c_while_reading_ends_quietly():
    with subprocess.Popen(
        [*COMMAND, "solve", "-"], stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as child:
        child.stdin.write("# more than a pipe holds, so the child is reading by the end\n" * 10_000)
        child.stdin.flush()
        child.send_signal(signal.SIGINT)
        child.stdin.close()
        assert (child.stderr.read(), child.wait()) == ("interrupted before there was an answer\n", 130)


@pytest.mark.parametrize("arguments", [("generate", "torus", "-n", "90000"), ("solve", str(PLANAR))])
def test_a_closed_pipe_is_no_error(arguments):
    with subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 0)


def test_output_paths_are_checked_before_the_work(tmp_path):
    graph = shutil.copy(PLANAR, tmp_path / "g")
    endless = "solve", graph, "--time-limit", 1e6
    assert_one_error(command(*endless, "-o", tmp_path / "no" / "p"), "does not exist")
    assert_one_error(command(*endless, "-o", tmp_path), "is a folder")
    assert_one_error(command(*endless, "--certificate", graph), "is an input")
    assert_one_error(
        command(*endless, "-o", tmp_path / "p", "--certificate", tmp_path / "p"), "another output"
    )
    assert os.listdir(tmp_path) == ["g"]


def test_a_full_disk_keeps_the_old_file_and_still_prints_the_answer(tmp_path):
    (tmp_path / "c").write_text("old")
    done = after(
        limit("FSIZE", 1000), "solve", PLANAR, "--json", "--certificate", tmp_path / "c", "-o", tmp_path / "p"
    )
    assert (done.returncode, json.loads(done.stdout)["cut"]) == (2, 72)
    assert "cannot write" in done.stderr
    assert (sorted(os.listdir(tmp_path)), (tmp_path / "c").read_text()) == (["c", "p"], "old")


def test_a_huge_header_and_a_bomb_are_refused_under_a_memory_cap(tmp_path):
    (tmp_path / "bomb").write_bytes(gzip.compress(b"1 2 1\n" * 10**7) * 100)
    assert_one_error(after(limit("AS", 2**31), "solve", tmp_path / "bomb"), "limit")
    assert_one_error(after(limit("AS", 2**31), "solve", "-", input="1000000000000 1\n1 2 1\n"), "limit")
    assert_one_error(after(limit("AS", 2**31), "solve", "-", input="30000000 1\n1 2 1\n"), "memory")


def test_an_install_with_nowhere_to_cache(tmp_path):
    package = shutil.copytree(
        ROOT / "maxcut_ta", tmp_path / "maxcut_ta", ignore=shutil.ignore_patterns("__pycache__")
    )
    for folder, _, _ in os.walk(package):  # a file in the way stops root too
        open(os.path.join(folder, "__pycache__"), "w").close()
    nowhere = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), os.devnull)
    done = command(
        "solve", "-", "--json", input="3 2\n1 2 5\n2 3 -2\n", cwd=tmp_path, env=os.environ | nowhere
    )
    assert (done.stderr, json.loads(done.stdout)["cut"]) == ("", 5)
    assert not list(tmp_path.rglob("*.nbi"))


def test_two_first_runs_at_once_and_then_a_damaged_cache(tmp_path):
    def run(_):
        done = command(
            "solve",
            "-",
            "--json",
            input="3 2\n1 2 5\n2 3 -2\n",
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        )
        return done.stderr, json.loads(done.stdout)["cut"]

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(run, range(2))) == [("", 5)] * 2
    for number, file in enumerate(sorted(tmp_path.rglob("*.nb[ic]"))):
        file.write_bytes(file.read_bytes()[: 100 if number % 3 else None])
    assert run(0) == ("", 5)


def side_of_torus(seed):
    return maxcut_ta.solve(TORUS, seed=seed, threads=2).side


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_calls_from_threads_and_after_fork_give_the_same_answers():
    alone = [side_of_torus(seed) for seed in range(3)]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(side_of_torus, range(3))) == alone
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(side_of_torus, range(3)).get(200) == alone


def test_labels_stay_text_on_the_screen_in_files_and_in_pictures(tmp_path):
    labels = ["[bold]x", "$a$", "=1+1", 'say "hi", then', "\x1b[31mred", r"$\nonsense{$"]
    graph = tmp_path / "[red]$x^$\x1b[2J.csv"
    with graph.open("w", newline="") as file:
        csv.writer(file).writerows([("source", "target"), *pairwise(labels)])
    done = command(
        "solve",
        graph,
        "-o",
        tmp_path / "p.csv",
        "--plot",
        tmp_path / "p.svg",
        "--certificate",
        tmp_path / "c",
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert r"[red]$x^$\x1b[2J.csv" in done.stdout
    saved = [row[0] for row in csv.reader((tmp_path / "p.csv").read_text().splitlines())]
    assert saved == ["[bold]x", "$a$", "'=1+1", 'say "hi", then', r"\x1b[31mred", r"$\nonsense{$"]
    assert "DejaVuSans-Oblique" not in (tmp_path / "p.svg").read_text()  # the font of typeset maths
    assert maxcut_ta.read_certificate(tmp_path / "c").nodes == labels
    assert "\x1b" not in command("solve", "-", input="a b \x1b[2J\n").stderr
