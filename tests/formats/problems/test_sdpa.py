import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import maxcut_ta
from tests.support import SAMPLES

TEXT = (SAMPLES / "two-blocks.dat-s").read_text()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_blocks_diagonal_blocks_and_decorated_headers(tmp_path, encoding):
    (tmp_path / "p").write_text(TEXT, encoding=encoding, newline="\r\n")
    problem = maxcut_ta.read_sdpa(tmp_path / "p")
    assert problem.block_sizes == (2, -2)
    assert maxcut_ta.solve_sdp(problem).objective == pytest.approx(19 / 3, rel=2e-4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TEXT + "3 1 1 1 1", "line 12: matrix 3"),
        (TEXT + "1 3 1 1 1", "line 12: block 3"),
        (TEXT + "1 2 1 2 1", "line 12: .* diagonal block"),
        (TEXT + "1 1 1 3 1", "line 12: .* block of size 2"),
        (TEXT + "1 1 1 2 nan", "line 12: the value 'nan'"),
        (TEXT + "1 1 1", "line 12: expected"),
        (TEXT + "1 1 1 1 5", "line 12: .* twice"),
        (TEXT.replace("{1.0, +2.0D0}", "1"), "line 6: expected 2 numbers"),
        (TEXT.replace("(2, -2)", "2 1000000000000"), "at most"),
        ("1\n1\n", "ends before the block sizes"),
    ],
    ids=range(10),
)
def test_errors_give_the_line(tmp_path, text, cause):
    (tmp_path / "p").write_text(text)
    with pytest.raises(maxcut_ta.InputError, match=cause):
        maxcut_ta.read_sdpa(tmp_path / "p")


HEADER = ["1", "1", "2", "3"]
ENTRIES = "0 1 1 2 1\n1 1 1 1 1\n1 1 2 2 1\n"


def read(tmp_path, header, entries=ENTRIES):
    (tmp_path / "p").write_text("\n".join([*header, entries]))
    return maxcut_ta.read_sdpa(tmp_path / "p")


@pytest.mark.parametrize("title", [[], ["3D truss", "2-block example"]])
@pytest.mark.parametrize("lines", [[0], [3], [0, 1, 2, 3]])
@pytest.mark.parametrize(
    "remark", [" (1 constraint)", "*blocks", "=mDIM", " = 1 block", '"note', " 2x2", "; m"]
)
def test_text_after_a_header_number(tmp_path, title, lines, remark):
    problem = read(tmp_path, title + [line + remark * (at in lines) for at, line in enumerate(HEADER)])
    assert (problem.block_sizes, problem.b.tolist()) == ((2,), [3])


def test_words_may_touch_a_count(tmp_path):
    assert read(tmp_path, ["1constraint", "1 1 block", "2rows", "3"]).block_sizes == (2,)


@pytest.mark.parametrize(
    ("header", "entries", "cause"),
    [
        (["1 1", "1", "2", "3"], ENTRIES, "line 1: expected 1 number"),
        (["1", "1", "2 2 = sizes", "3"], ENTRIES, "line 3: expected 1 number"),
        (["1", "1", "(2, 2)", "3"], ENTRIES, "line 3: expected 1 number"),
        (["1", "1", "2", "3,5"], ENTRIES, "line 4: expected 1 number"),
        (["1", "1", "2", "3*5"], ENTRIES, "line 4: expected 1 number"),
        (["1", "1", "2", "3e"], ENTRIES, "line 4: expected 1 number"),
        (["3D truss", *HEADER], "2 1 1 1 1", "line 6: matrix 2"),
        (["1*m", *HEADER[1:]], "2 1 1 1 1", "line 5: matrix 2"),
        (HEADER, "1 1 1 1 1D-400", "too small"),
        pytest.param(HEADER, f"1 1 1 1 0.{'0' * 300}1e-99", "too small", id="many zeros"),
    ],
)
def test_damage_is_no_remark(tmp_path, header, entries, cause):
    with pytest.raises(maxcut_ta.InputError, match=cause):
        read(tmp_path, header, entries)


@given(st.lists(st.tuples(*[st.integers(0, 2)] * 2, *[st.integers(1, 2)] * 2, st.floats(-9, 9)), max_size=4))
def test_plain_entries_read_like_those_with_remarks(tmp_path, entries):
    """Only the first go through NumPy's parser."""

    def outcome(remark):
        try:
            body = "".join(" ".join(map(str, entry)) + remark + "\n" for entry in entries)
            matrices = read(tmp_path, ["1", "2", "2 -2", "3"], body).matrices
        except maxcut_ta.InputError as error:
            return str(error)
        return [matrices.combine(weights).tolist() for weights in np.eye(2)]

    assert outcome("") == outcome(" note")
