import csv

import pytest

from tests.support import GRAPHS, assert_one_error, command, command_json

PLANAR = GRAPHS / "planar-40.gset"


def test_rounding_prints_and_saves(tmp_path):
    files = "--csv", tmp_path / "r.csv", "--histogram", tmp_path / "h.csv", "--plot", tmp_path / "r.png"
    result = command_json(
        "rounding", PLANAR, "--hyperplanes", 1000, "--tol", "1e-1,1e-2", "--tol", "1e-4", *files
    )
    assert set(result) >= {"hyperplanes", "best", "mean", "std", "expected", "upper_bound"}
    rows = list(csv.DictReader((tmp_path / "r.csv").read_text().splitlines()))
    assert [float(row["mean"]) for row in rows] == [trial["mean"] for trial in result["trials"]]
    assert (
        sum(int(row["count"]) for row in csv.DictReader((tmp_path / "h.csv").read_text().splitlines()))
        == 6000
    )
    assert (tmp_path / "r.png").read_bytes().startswith(b"\x89PNG")
    assert "best of k" in command("rounding", PLANAR).stdout


@pytest.mark.parametrize("graph", [PLANAR.read_text(), "3 0\n"], ids=["planar", "empty"])
def test_solve_draws_its_course_the_cuts_and_a_small_graph(tmp_path, graph):
    assert command("solve", "-", "--plot", tmp_path / "s.svg", input=graph).stderr == ""
    for title in ("The optimum lies between", "Cuts from random hyperplanes", "The cut"):
        assert title in (tmp_path / "s.svg").read_text()


def test_a_picture_of_an_unknown_kind_is_refused_first(tmp_path):
    assert_one_error(command("solve", PLANAR, "--plot", tmp_path / "s.bmp"), ".png")


def test_qubo():
    text = "2 3\n1 1 3\n2 2 1\n1 2 -4\n"
    result = command_json("qubo", "-", "--format", "mqlib", "--minimize", input=text)
    assert (result["sense"], result["objective"], result["x"], result["optimal"]) == ("min", -4, [1, 1], True)
    assert result["bound"] <= -4
    assert "Sense      max" in command("qubo", "-", "--format", "mqlib", input=text).stdout
    assert_one_error(command("qubo", "-", input=text), "--format")
