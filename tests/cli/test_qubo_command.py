import json

import pytest

from tests.cli.in_process import invoke


@pytest.fixture
def run(tmp_path):
    def run(text, *options):
        (tmp_path / "q").write_text(text)
        done = invoke("qubo", tmp_path / "q", "-o", tmp_path / "x", *options)
        assert done.exit_code == 0, done.exception
        return done.stdout, (tmp_path / "x").read_text()

    return run


def test_a_spin_model_is_answered_in_spins(run):
    text = "2 2\n0 0 1\n0 1 2\n"
    shown, saved = run(text, "--format", "qubist")
    assert "(qubist): 2 spins" in shown
    assert "-1 +1\n" in shown
    assert saved == "0\t-1\n1\t1\n"
    result = json.loads(run(text, "--format", "qubist", "--json")[0])
    assert (result["x"], result["objective"]) == ([-1, 1], -3)


def test_names_are_shown_and_saved(run):
    shown, saved = run("4 4 1\n4 9 2\n", "--vartype", "spin")
    assert "4=-1 9=+1\n" in shown
    assert saved == "4\t-1\n9\t1\n"


def test_offset_and_scale_are_shown(run):
    shown, _ = run("c scale : 2.0\nc offset : 1.0\np qubo 0 2 2 0\n0 0 -3\n1 1 1\n")
    facts = dict(line.split(None, 1) for line in shown.splitlines() if line)
    assert [facts[name] for name in ("Offset", "Scale", "Objective", "x")] == ["1", "2", "-4", "10"]
