import json

import pytest

from tests.support import SAMPLES, assert_one_error, command, command_json

FIELDS = {"status", "x", "residual", "witness", "radius"}
CIRCLE = {"A": {"shape": [2, 2], "row": [0, 1], "col": [0, 1], "data": [1, 1]}, "b": 25}


def system(*constraints):
    return json.dumps({"constraints": constraints})


def test_sdp():
    problem = SAMPLES / "two-blocks.dat-s"
    result = command_json("sdp", problem)
    assert (result["status"], result["radius"]) == ("optimal", None)
    assert 19 / 3 <= result["upper_bound"] == pytest.approx(result["objective"], rel=1e-4)
    assert result["infeasibility"] <= 1e-4
    assert command_json("sdp", problem, "--feasibility")["status"] == "feasible"
    assert result["dimacs_errors"] == pytest.approx([0] * 6, abs=1e-4)
    shown = command("sdp", problem).stdout
    assert "for every X" in shown
    assert "DIMACS errors" in shown


def test_binary():
    triangle = "0 -1 -1\n-1 0 -1\n-1 -1 0\n"
    assert "This x is optimal" in command("binary", "-", input=triangle).stdout
    result = command_json("binary", "-", "--alpha", -6, input=triangle)
    assert set(result) >= FIELDS
    assert (result["status"], result["residual"], abs(sum(result["x"]))) == ("feasible", 0, 3)
    assert "no solution at all" in command("binary", "-", "--alpha", 3.1, input=triangle).stdout


def test_quadratic():
    result = command_json("quadratic", "-", input=system(CIRCLE, {"c": [1, 0], "b": 3}))
    assert set(result) >= FIELDS
    assert [result["x"][0], abs(result["x"][1])] == pytest.approx([3, 4])


def test_convex():
    assert "satisfies every" in command("convex", "-", input=system(CIRCLE, {"c": [-1, 0], "b": -4})).stdout
    result = command_json("convex", "-", input=system(CIRCLE, {"c": [-1, 0], "b": -6}))
    assert (result["status"], len(result["witness"]), result["radius"]) == ("infeasible", 2, None)
    assert_one_error(
        command("convex", "-", input=system(CIRCLE, {"A": [[-1, 0], [0, 1]], "b": 0})), "constraint 2"
    )
    assert_one_error(command("convex", "-", input='{"constraints":\n[,]}'), "line 2")
