import dataclasses
import json
import subprocess
import sys

import pytest

import maxcut_ta
from tests.support import GRAPHS, assert_one_error, command, command_json

FIVE_CYCLE = "5 5\n1 2 1\n2 3 1\n3 4 1\n4 5 1\n5 1 1\n"
PLANAR = GRAPHS / "planar-40.gset"


def test_the_json_has_the_promised_fields():
    result = command_json("solve", "-", input=FIVE_CYCLE)
    expected = {
        "version": maxcut_ta.__version__,
        "seed": 0,
        "nodes": 5,
        "edges": 5,
        "total_weight": 5,
        "cut": 4,
        "bound_kind": "proved",
        "optimal": True,
    }
    assert result | expected == result
    assert result["upper_bound"] == pytest.approx(4.5225, abs=5e-4)
    assert result["gap"] == pytest.approx(0.1156, abs=1e-4)
    assert len(result["side"]) in (2, 3)
    assert set(result["relaxation"]) >= {"status", "value", "gap", "rank", "sweeps", "pivots", "alpha_steps"}
    assert result["rounding"] == pytest.approx(
        {"hyperplanes": 256, "best": 4, "mean": 4, "expected": 4}, abs=0.01
    )
    seconds = result["seconds"]
    assert seconds["total"] == pytest.approx(
        sum(seconds[stage] for stage in ("load", "relax", "round", "polish"))
    )


def test_the_summary_says_how_good_the_cut_is():
    assert "This cut is optimal" in command("solve", "-", input=FIVE_CYCLE).stdout
    done = command("solve", PLANAR, "--no-polish")
    assert "% below the best" in done.stdout
    assert "(gset): 40 nodes" in done.stdout
    assert not done.stderr


def test_solve_save_and_verify(tmp_path):
    certificate, partition = tmp_path / "c.json", tmp_path / "p.txt"
    result = command_json("solve", PLANAR, "--certificate", certificate, "--output", partition)
    sides = dict(line.split() for line in partition.read_text().splitlines())
    edges = [line.split() for line in PLANAR.read_text().splitlines()[1:]]
    assert sum(sides[i] != sides[j] for i, j, _ in edges) == result["cut"]
    assert command_json("verify", PLANAR, certificate)["cut"] == result["cut"]
    assert command("verify", GRAPHS / "torus-400.gset", certificate).returncode == 1
    stored = json.loads(certificate.read_text())
    for change in ({"upper_bound": result["cut"]}, {"y": [float("nan"), *stored["y"][1:]]}):
        certificate.write_text(json.dumps(stored | change))
        done = command("verify", PLANAR, certificate)
        assert (done.returncode, "rejected" in done.stdout) == (1, True)


def test_generate_makes_the_shipped_sample():
    assert (
        command("generate", "torus", "--nodes", 400, "--weights", "sign").stdout
        == (GRAPHS / "torus-400.gset").read_text()
    )


def test_bad_input_gets_one_line():
    assert_one_error(command("solve", "nowhere.gset"), "nowhere.gset", "No such file")
    assert_one_error(command("solve", "-", input="2 1\n1 2 x\n"), "line 2", "'x'")
    assert_one_error(command("solve", PLANAR, "--tol", "-1"), "tol")


@pytest.mark.parametrize("arguments", [["--help"], ["solve", "--help"], ["--version"]])
def test_help_imports_neither_numba_nor_scipy(arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "maxcut_ta", *arguments],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "click" in done.stderr
    assert "numba" not in done.stderr
    assert "scipy" not in done.stderr


def test_a_bound_is_rounded_down_only_if_all_weights_are_whole(tmp_path):
    graph = tmp_path / "g"
    graph.write_text("3 3\n1 2 1\n1 3 1\n2 3 1.5\n")
    whole_cut = dataclasses.replace(maxcut_ta.solve(graph).certificate, side=[1], cut=2)
    maxcut_ta.write_certificate(whole_cut, tmp_path / "c")
    assert "No cut exceeds 2.66" in command("verify", graph, tmp_path / "c").stdout
