"""Exact solving from the command line, and in the sampler."""

import gzip
import json
import signal

import networkx as nx
import numpy as np
import pytest

import maxcut_ta
from maxcut_ta.cli.live import Watcher
from maxcut_ta.runtime.run import Progress
from tests.cli.in_process import invoke
from tests.support import all_bits, brute_force, random_weights

MATRIX = random_weights(5, 16, 0.8, "whole")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("graph", MATRIX)
    np.savetxt("real", random_weights(5, 16, 0.8, "real"))
    np.savetxt("hard", random_weights(0, 150, 0.9, "sign"))


def printed(*arguments):
    done = invoke(*arguments, "--json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def test_solve_and_verify(tmp_path):
    result, best = printed("solve", "graph", "--exact", "--certificate", "c.gz"), brute_force(MATRIX)
    assert (result["cut"], result["upper_bound"], result["gap"], result["optimal"]) == (best, best, 0, True)
    assert result["search"].keys() == {"status", "subproblems", "open", "root_bound"}
    assert result["relaxation"]["upper_bound"] > best + 1
    assert result["seconds"]["search"] > 0
    assert (
        json.loads(gzip.decompress((tmp_path / "c.gz").read_bytes()).splitlines()[0])["format_version"] == 2
    )
    assert printed("verify", "graph", "c.gz")["optimal"]
    assert invoke("verify", "real", "c.gz").exit_code == 1


def test_a_plain_solve_says_nothing_of_a_search_but_suggests_it(tmp_path):
    result = printed("solve", "graph", "--certificate", "c")
    assert "search" not in result | result["seconds"]
    assert json.loads((tmp_path / "c").read_text())["format_version"] == 1
    assert "--exact" in invoke("solve", "graph").stdout.splitlines()[-1]
    assert "--exact" not in invoke("solve", "hard", "--no-polish").stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("graph", "--exact"), "This cut is optimal"),
        (("real", "--exact"), "With real weights"),
        (("hard", "--gap", 0.5), "gap of 0.5 that was asked"),
        (("hard", "--exact", "--time-limit", 0.05), "was stopped"),
    ],
)
def test_the_last_line_says_how_the_search_ended(arguments, words):
    assert words in invoke("solve", *arguments).stdout.splitlines()[-1]


def test_sigterm_saves_a_certificate(monkeypatch):
    sent = []

    def terminate(_, moment):
        if moment.stage == "search" and not sent:
            sent.append(signal.raise_signal(signal.SIGTERM))

    monkeypatch.setattr(Watcher, "__call__", terminate)
    done = invoke("solve", "hard", "--exact", "--json", "--certificate", "c")
    result = json.loads(done.stdout)
    assert (done.exit_code, result["search"]["status"]) == (143, "stopped")
    assert printed("verify", "hard", "c")["upper_bound"] == result["upper_bound"]


@pytest.mark.parametrize("exact", [(), ("--exact",)])
@pytest.mark.parametrize("sense", ["min", "max"])
def test_a_qubo_is_verified_in_its_own_objective(tmp_path, sense, exact):
    upper = np.triu(MATRIX - 350 * (MATRIX != 0)) + 7 * np.eye(16)
    entries = [f"{i + 1} {j + 1} {upper[i, j]:g}" for i, j in zip(*np.nonzero(upper), strict=True)]
    (tmp_path / "q").write_text("\n".join(["2", "1 1", "1 1 5", f"16 {len(entries)}", *entries]))
    bits, flag = all_bits(16), f"--{sense}imize"
    best = getattr(np, sense)(((bits @ (upper + np.triu(upper, 1))) * bits).sum(axis=1))
    result = printed("qubo", "q", "--format", "orlib", "--index", 2, flag, "--certificate", "c", *exact)
    checked = printed("verify", "q", "c")
    assert (checked["objective"], checked["sense"], checked["optimal"]) == (best, sense, bool(exact))
    assert checked["bound"] == pytest.approx(result["bound"])
    assert ("search" in result) == bool(exact)
    assert f"Objective    {best:g}" in invoke("verify", "q", "c").stdout
    assert invoke("verify", "q", "c", "--index", 1).exit_code == 1
    assert invoke("verify", "q", "c", "--maximize" if sense == "min" else "--minimize").exit_code == 1


def test_bench_keeps_exact_and_plain_runs_apart():
    plain, exact, again = (printed("bench", "graph", *flags) for flags in ((), ("--exact",), ("--gap", 0)))
    assert [report["resumed"] for report in (plain, exact, again)] == [0, 0, 1]
    assert [run["optimal"] for run in maxcut_ta.read_bench("bench-results.jsonl")] == [False, True]
    assert exact["runs"][0]["search"]["status"] == "optimal"


def test_the_plot_shows_the_search(tmp_path):
    pytest.importorskip("matplotlib")
    result = json.loads(invoke("solve", "graph", "--exact", "--plot", "p.svg", "--json").stdout)
    assert result["upper_bound"] < result["relaxation"]["upper_bound"]
    assert f"proved bound, {result['upper_bound']:.8g}" in (tmp_path / "p.svg").read_text()


def test_the_live_line():
    class Status:
        def update(self, text):
            self.text = str(text)

    Watcher(status := Status())(Progress("search", 1.0, upper=200.0, cut=199.0, subproblems=1234, open=5))
    assert "199 <= best cut <= 200  gap 0.500%  1,234 subproblems done, 5 open" in status.text


def test_the_sampler():
    dimod = pytest.importorskip("dimod")
    from maxcut_ta.sampler import MaxCutSampler

    model = dimod.generators.ran_r(9, nx.complete_graph(12), seed=1)
    samples = MaxCutSampler().sample(model, exact=True)
    assert (
        samples.first.energy == samples.info["lower_bound"] == dimod.ExactSolver().sample(model).first.energy
    )
    assert (samples.info["optimal"], samples.info["search"]["status"]) == (True, "optimal")
