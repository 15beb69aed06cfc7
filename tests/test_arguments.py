"""An argument of the wrong type is an `InputError`, whichever argument it is."""

import inspect
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import dimod
import numpy as np
import pytest

import maxcut_ta
from maxcut_ta.sampler import MaxCutSampler

#: No argument takes any of these.
NEVER = [object(), 1j, [[object()]], np.array([1j, 2j]), b"\0"]
#: Each of these suits some arguments and not others.
SOMETIMES = [None, "x", 1.5, -1, [1.5], {"a": 1}, np.array(2.5), np.nan, Decimal("0.1"), Fraction(1, 2)]
#: A title is anything that prints, and `settings` is no argument of its own.
SKIPPED = {"title", "settings"}


@pytest.fixture(scope="module")
def calls(tmp_path_factory):
    folder = tmp_path_factory.mktemp("arguments")
    path, picture = folder / "g", folder / "p.svg"
    path.write_text("3 2\n1 2 5\n2 3 -2\n")
    solution = maxcut_ta.solve(path)
    model = dimod.BQM({0: 1}, {(0, 1): -1}, 0, "SPIN")
    return {
        "solve": {"graph": path},
        "relax": {"graph": path},
        "verify": {"graph": path, "certificate": solution.certificate},
        "generate": {"kind": "torus", "nodes": 16},
        "study_rounding": {"graph": path, "hyperplanes": 10},
        "bench": {"paths": path},
        "fetch": {"names": [], "folder": folder, "url": "unused"},
        "read_bench": {"path": path},
        "read_certificate": {"path": path},
        "write_certificate": {"certificate": solution.certificate, "path": folder / "c"},
        "plot_solution": {"solution": solution, "history": [], "path": picture},
        "score": {"graph": path, "answers": [1]},
        "plot_score": {"result": maxcut_ta.score(path, [1])},
        "plot_rounding": {"study": maxcut_ta.study_rounding(path, 10), "path": picture},
        "sample": {"bqm": model, "tol": 1e-3, "time_limit": None, "threads": 1},
    }


@pytest.mark.parametrize(
    "name",
    [
        *("solve", "relax", "verify", "generate", "study_rounding", "bench", "fetch", "read_bench"),
        *("read_certificate", "write_certificate", "plot_solution", "plot_rounding", "sample"),
        *("score", "plot_score"),
    ],
)
def test_each_argument_refuses_a_wrong_type_in_one_line(calls, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function = MaxCutSampler().sample if name == "sample" else getattr(maxcut_ta, name)
    for argument in sorted({*inspect.signature(function).parameters, *calls[name]} - SKIPPED):
        for value in NEVER:
            with pytest.raises(maxcut_ta.InputError, match=r"\A.{1,300}\Z"):
                function(**calls[name] | {argument: value})
        for value in SOMETIMES:
            if not (argument == "scheduler" and isinstance(value, str)):  # it would be dialled
                with suppress(maxcut_ta.InputError, maxcut_ta.InputWarning):
                    function(**calls[name] | {argument: value})


def test_numpy_numbers_and_other_iterables_are_still_taken(calls):
    path = calls["solve"]["graph"]
    assert (
        maxcut_ta.solve(path, np.float32(1e-3), np.int64(9), np.uint8(1), np.True_, threads=np.int8(1)).cut
        == 5
    )
    assert maxcut_ta.generate("regular", np.int8(100), degree=np.int8(4)).edges == 200
    assert len(maxcut_ta.bench(iter([path]), np.arange(2)).runs) == 2
    assert len(maxcut_ta.study_rounding(path, 10, np.array([0.1, 0.01])).trials) == 2
