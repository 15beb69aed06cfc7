import json

import numpy as np
import pytest

from maxcut_ta.cli.app import _COMMANDS
from tests.cli.in_process import invoke


def test_each_form_of_a_partition(tmp_path):
    (graph := tmp_path / "g.csv").write_text("source,target\nAnn,Bob\nBob,Cy\n")
    done = invoke("solve", graph, "-o", "-")
    assert (done.stdout, "optimal" in done.stderr) == ("Ann\t1\nBob\t0\nCy\t1\n", True)
    assert invoke("solve", graph, "-o", "-", "--output-header").stdout == "node\tside\n" + done.stdout
    invoke("solve", graph, "-o", tmp_path / "p.json")
    assert json.loads((tmp_path / "p.json").read_text()) == {"Ann": 1, "Bob": 0, "Cy": 1}
    assert "give only one" in invoke("solve", graph, "-o", "-", "--json").stderr


@pytest.mark.parametrize(
    ("labels", "name"), [((1, "1"), "p.json"), (("=a", "'=a"), "p.csv"), (("a\tb", "a\\tb"), "p")]
)
def test_labels_that_would_be_written_alike_are_refused(tmp_path, labels, name):
    nodes, edges = [{"id": label} for label in labels], [{"source": labels[0], "target": labels[1]}]
    (tmp_path / "g").write_text(json.dumps({"nodes": nodes, "edges": edges}))
    done = invoke("solve", tmp_path / "g", "-o", tmp_path / name)
    assert (done.exit_code, done.stdout, (tmp_path / name).exists()) == (2, "", False)
    assert "written alike" in done.stderr


def test_sdp_saves_its_factor_and_multipliers(tmp_path):
    (problem := tmp_path / "p.dat-s").write_text("1\n1\n2\n1\n0 1 1 2 1\n1 1 1 1 1\n1 1 2 2 1\n")
    invoke("sdp", problem, "-o", tmp_path / "x.npz")
    for saved in (np.load(tmp_path / "x.npz"), json.loads(invoke("sdp", problem, "-o", "-").stdout)):
        factor = np.array(saved["factor"])
        np.testing.assert_allclose(factor @ factor.T, np.full((2, 2), 0.5), atol=1e-2)
        np.testing.assert_allclose(saved["y"], [1], atol=1e-3)


@pytest.mark.parametrize("command", _COMMANDS)
def test_help_fits_80_columns_and_shows_no_types(command):
    lines = invoke(command, "--help").stdout.splitlines()
    assert len(lines) > 5
    assert not [line for line in lines if len(line) > 80 or any(mark in line for mark in ("<", "{", "TEXT"))]
