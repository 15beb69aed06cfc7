import pytest

import maxcut_ta
from tests.support import public

BODY = "2 3\n1 1 3\n2 2 1\n1 2 -4\n"
ORLIB = [2098, 3702, 4626, 3544, 4012, 3693, 4520, 4216, 3780, 3507]


def read(tmp_path, text, *options):
    (tmp_path / "q").write_text(text)
    return maxcut_ta.read_qubo(tmp_path / "q", *options)


@pytest.mark.parametrize(
    ("text", "options", "sense", "objective"),
    [
        (BODY, ["mqlib"], "max", 3),
        ("My problem\n" + BODY, ["biqmac"], "min", -4),
        ("2\n1 1\n1 1 7\n" + BODY, [None, 2], "max", 3),
        ("c a note\np qubo 0 2 2 1\n0 0 3\n1 1 1\n0 1 -5\n", [], "min", -1),
    ],
)
def test_each_convention(tmp_path, text, options, sense, objective):
    result = maxcut_ta.solve_qubo(read(tmp_path, text, *options))
    assert (result.sense, result.objective) == (sense, objective)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (BODY, [], "--format"),
        (BODY, ["qbsolv"], "p qubo"),
        (BODY.replace("2 3", "2 4") + "2 1 -4\n", ["mqlib"], "line 5: .* twice"),
        (BODY.replace("2 3", "2 4"), ["mqlib"], "4 entries and 3 follow"),
        ("2\n" + BODY, [], "2 problems and 1 follow"),
        ("1\n" + BODY, [None, 2], "index"),
    ],
)
def test_doubt_and_damage_are_refused(tmp_path, text, options, cause):
    with pytest.raises(maxcut_ta.InputError, match=cause):
        read(tmp_path, text, *options)


@pytest.mark.parametrize(
    ("name", "options", "sense", "objective"),
    [
        ("sampleQUBO.txt", ["mqlib"], None, 6),
        ("bqp50-1.sparse", ["biqmac"], None, -2098),
        ("bqp50_1.qubo", [], None, -5176),
        ("bqp50_1.qubo", [], "max", 2098),
    ]
    + [("bqp50.txt", ["orlib", index], None, value) for index, value in enumerate(ORLIB, 1)],
)
def test_public_samples(name, options, sense, objective):
    assert (
        maxcut_ta.solve_qubo(maxcut_ta.read_qubo(public(f"files/{name}"), *options), sense).objective
        == objective
    )


@pytest.mark.parametrize("reader", ["read_qubo", "read_sdpa", "read_constraints"])
@pytest.mark.parametrize("path", [None, 3, b"q", ["q"], "a\0b"])
def test_a_path_of_the_wrong_type(reader, path):
    with pytest.raises(maxcut_ta.InputError, match="must be a path"):
        getattr(maxcut_ta, reader)(path)


@pytest.mark.parametrize("name", ["format", "index", "vartype", "decimal"])
@pytest.mark.parametrize("value", ["other", [], 1.5])
def test_an_option_of_the_wrong_type(tmp_path, name, value):
    (tmp_path / "q").write_text("1 1\n1 1 1\n")
    with pytest.raises(maxcut_ta.InputError, match=f"{name} must"):
        maxcut_ta.read_qubo(tmp_path / "q", **{name: value})
