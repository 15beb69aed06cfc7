import csv
import json
import logging
import os
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest

import maxcut_ta
from maxcut_ta.formats.graphs.gset import gset_lines
from tests.support import COMMAND, GRAPHS, SAMPLES, assert_one_error, command, command_json

SEEDS = range(4)


def cuts(runs):
    return [(run["graph"], run["seed"], run["cut"], run["rounded_cut"]) for run in runs]


@pytest.fixture(scope="module")
def graphs(tmp_path_factory):
    """Each run takes a moment, so that there is time to disturb one."""
    folder = tmp_path_factory.mktemp("graphs")
    for nodes in (130, 140, 150, 160):
        (folder / f"random-{nodes}").write_text(
            "".join(gset_lines(maxcut_ta.generate("random", nodes, degree=8)))
        )
    return folder


@pytest.fixture(scope="module")
def undisturbed(graphs):
    return cuts(maxcut_ta.bench(graphs, SEEDS).runs)


def test_the_command_writes_every_kind_of_output_and_outlives_a_bad_file(tmp_path):
    (folder := tmp_path / "graphs").mkdir()
    shutil.copy(GRAPHS / "planar-40.gset", folder / "=a|<b>$c$")
    (folder / "bad").write_text("3 3\n1 2 1\n")
    outputs = "--csv", "b.csv", "--markdown", "b.md", "--plot", "b.svg"
    report = command_json("bench", folder, "--seeds", 2, *outputs, cwd=tmp_path)
    assert [(run["seed"], run["cut"], run["best_known"]) for run in report["runs"]] == [
        (0, 72, None),
        (1, 72, None),
    ]
    assert "3 edges and 1 follow" in report["failures"][0]["error"]
    assert maxcut_ta.read_bench(tmp_path / "bench-results.jsonl") == report["runs"]
    assert report["runs"][0]["hardware"]["cores"] >= 1
    assert next(csv.DictReader((tmp_path / "b.csv").read_text().splitlines()))["graph"] == "'=a|<b>$c$"
    assert "| &#61;a&#124;&#60;b&#62;&#36;c&#36; | 0 | 40 |" in (tmp_path / "b.md").read_text()
    assert "DejaVuSans-Oblique" not in (tmp_path / "b.svg").read_text()
    assert "2 were already in" in command("bench", folder, "--seeds", "0,1", cwd=tmp_path).stdout
    assert command_json("bench", folder, "--tol", 1e-2, cwd=tmp_path)["resumed"] == 0
    assert_one_error(command("bench", folder, "--results", "b.csv", cwd=tmp_path), "not a run")
    assert_one_error(command("bench", folder / "bad", cwd=tmp_path), "3 edges and 1 follow")


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize(("name", "jobs"), [("SIGKILL", 1), ("SIGKILL", 2), ("SIGINT", 2)])
def test_a_benchmark_that_is_stopped_resumes_to_the_same_cuts(tmp_path, graphs, undisturbed, name, jobs):
    results, stop = tmp_path / "r.jsonl", getattr(signal, name)
    arguments = [
        "bench",
        str(graphs),
        "--seeds",
        "4",
        "--jobs",
        str(jobs),
        "--threads",
        "1",
        "--results",
        str(results),
    ]
    with subprocess.Popen(
        [*COMMAND, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as child:
        while child.poll() is None and (not results.exists() or results.read_text().count("\n") < 5):
            time.sleep(0.02)
        child.send_signal(stop)
    assert child.returncode == (130 if stop == signal.SIGINT else -stop)
    with results.open("a") as file:
        file.write('{"format_version": 1, "gra')  # as if it died while writing
    report = command_json(*arguments)
    assert 5 <= report["resumed"] < len(undisturbed)
    assert cuts(report["runs"]) == undisturbed
    assert sorted(cuts(maxcut_ta.read_bench(results))) == sorted(undisturbed)


def test_a_local_process_that_dies_loses_nothing(graphs, undisturbed):
    before = set(psutil.Process().children())

    def kill_the_workers(done, total, run):
        """One is between two tasks, and the other in the middle of one."""
        if done == 5:
            for child in set(psutil.Process().children()) - before:
                if "spawn_main" in " ".join(child.cmdline()):
                    child.kill()
            time.sleep(0.3)  # so that their pools notice

    report = maxcut_ta.bench(graphs, SEEDS, jobs=2, progress=kill_the_workers)
    assert (cuts(report.runs), report.failures) == (undisturbed, {})


def test_a_dask_worker_that_dies_loses_nothing(graphs, undisturbed):
    from distributed import Client, LocalCluster

    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "silence_logs": logging.CRITICAL,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        workers, killed = client.run(os.getpid), []

        def kill_a_busy_worker(done, total, run):
            busy = [address for address, tasks in client.processing().items() if tasks]
            if done >= 5 and busy and not killed:
                killed.append(psutil.Process(workers[busy[0]]).kill())

        report = maxcut_ta.bench(
            graphs, SEEDS, scheduler=cluster.scheduler_address, progress=kill_a_busy_worker
        )
    assert killed
    assert (cuts(report.runs), report.failures) == (undisturbed, {})


def test_format_version_1_opens_whole():
    sample = SAMPLES / "bench-v1.jsonl"
    assert (
        maxcut_ta.read_bench(sample) == [json.loads(line) for line in sample.read_text().splitlines()] != []
    )
