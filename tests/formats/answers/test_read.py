import io
import json

import dimod
import hypothesis
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st

import maxcut_ta
from maxcut_ta.formats.answers.read import read_answers
from maxcut_ta.formats.results.partition import partition_text

ROWS = np.array([[1, 0, 0, 1, 1], [0, 0, 1, 0, 1], [1, 1, 0, 0, 0]])
STRINGS = ["10011", "00101", "11000"]
NUMBERED, NAMED = (maxcut_ta.as_graph(nx.cycle_graph(labels)) for labels in (range(5), "edcba"))


def read(given, graph=NUMBERED, **options):
    answers = read_answers(io.StringIO(given) if isinstance(given, str) else given, graph, **options)
    return answers.marks.astype(int).tolist(), answers.counts.tolist()


def saved(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return io.BytesIO(file.getvalue())


@pytest.mark.parametrize(
    "given",
    [
        ROWS,
        ROWS == 1,
        2.0 * ROWS - 1,
        ROWS.tolist(),
        STRINGS,
        [{0, 3, 4}, {2, 4}, {0, 1}],
        [[0, 3, 4], [2, 4], [0, 1]],
        [dict(list(enumerate(row))[::-1]) for row in ROWS],
        pd.DataFrame(ROWS)[[4, 2, 0, 1, 3]].assign(energy=1.5),
        "\n".join(STRINGS),
        "# samples\r\n1 0 0 1 1\r\n\r\n0 0 1 0 1  \r\n# more\r\n1 1 0 0 0",
        "+1,-1,-1,+1,+1\n-1,-1,1,-1,1\n1,1,-1,-1,-1\n",
        json.dumps(ROWS.tolist(), indent=1),
        json.dumps((ROWS == 1).tolist()),
        json.dumps(STRINGS),
        "bitstring,cut\n10011,4\n00101,0\n11000,2\n",
        pd.DataFrame(ROWS).to_csv(),
        pd.DataFrame(ROWS == 1).to_csv(index=False),
        saved(np.savetxt, 2 * ROWS - 1),
        saved(np.save, ROWS),
    ],
    ids=lambda given: type(given).__name__,
)
def test_every_way_to_write_samples(given):
    assert read(given) == (ROWS.tolist(), [1, 1, 1])


@pytest.mark.parametrize(
    "given",
    [
        {"e", "b", "a"},
        ["a", "e", "b"],
        ({"a", "b", "e"}, {"c", "d"}),
        {"a": 1, "b": 1, "c": -1, "d": -1, "e": 1},
        pd.Series({"a": 1, "b": 1, "c": 0, "d": 0, "e": 1}),
        "a\nb\ne\n",
        "a, b, e",
        "name,team\na,1\nb,1\nc,0\nd,0\ne,1\n",
        "side,note,node\n1,,a\n1,,b\n0,new,c\n0,,d\n1,,e\n",
        "1\n0\n0\n1\n1\n",
        '{"cut": 4, "side": ["a", "b", "e"]}',
    ],
    ids=lambda given: type(given).__name__,
)
def test_every_way_to_write_one_cut(given):
    assert read(given, NAMED) == ([ROWS[0].tolist()], [1])


def test_counts_and_the_order_of_bits():
    counts = dict(zip(STRINGS, (5, 0, 2), strict=True))
    lines = "bitstring,count\n" + "".join(f"{bits},{count}\n" for bits, count in counts.items())
    frame = pd.DataFrame({"shots": 7, "bitstring": STRINGS, "count": counts.values()})
    others = frame, pd.Series(counts).to_csv(), list(counts.items()), {f"0b{k}": v for k, v in counts.items()}
    for given in (counts, json.dumps(counts), json.dumps({"counts": counts}), lines, *others):
        assert read(given) == (ROWS.tolist(), [5, 0, 2])
    assert read({"110 01": 0.25, "10 100": 0.75}, bit_order="right") == (ROWS[:2].tolist(), [0.25, 0.75])
    assert read({"0x19": 3}, bit_order="right") == (ROWS[:1].tolist(), [3])


@pytest.mark.parametrize(
    "text",
    [
        "Count,Bitstring\n5,10011\n2,00101\n",
        "bitstring,energy,count\n10011,-1.5,5\n00101,3,2\n",
        "10011;5;\n;;\n00101;2;\n",
        'e,d,c,b,a,Count,\n"1","0","0","1","1","5",\n,,,,,,\n0,0,1,0,1,2,\n',
        "e;d;c;b;a;shots\nTRUE;FALSE;FALSE;TRUE;TRUE;5\nFALSE;FALSE;TRUE;FALSE;TRUE;2\n",
    ],
)
def test_tables_as_spreadsheets_save_them(text):
    assert read(text, NAMED) == (ROWS[:2].tolist(), [5, 2])


def test_a_sample_set_is_read_by_its_labels_in_each_of_its_forms():
    samples = dimod.SampleSet.from_samples((2 * ROWS - 1, "edcba"), "SPIN", 0, num_occurrences=[4, 1, 2])
    stored = (json.dumps(samples.to_serializable(pack_samples=packed)) for packed in (True, False))
    for given in (samples, samples.to_pandas_dataframe(), samples.to_pandas_dataframe().to_csv(), *stored):
        assert read(given, NAMED) == (ROWS.tolist(), [4, 1, 2])
    assert read(samples.first, NAMED)[0] == ROWS[:1].tolist()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("10011\n0010\n", "answer 2 has 4 values, for 5 nodes"),
        ("1 0 0 1\n", "answer 1 has 4 values"),
        ("1 0 0 1 1\n1 0 2 1 1\n", "answer 2 gives the node 'c' the value 2"),
        ("1 0 -1 1 1\n", "the value -1"),
        ({"100110": 3}, "has 6 values"),
        ({"10011": -1}, "the count -1"),
        ({"10011": 0}, "every count is 0"),
        ({"10011": "many"}, "count must be one number"),
        ('{"10011": 1, "10011": 2}', "comes twice"),
        ([[1, 0, 0, 1, 1], [1, 0, 0]], "answer 2 has 3 values"),
        (np.full((2, 5), 0.5), "the value 0.5"),
        ("a\t1\nb\t0\nc\t1\ne\t0\n", "the node 'd' is missing"),
        ("a\t1\nb\t0\nc\t1\nd\t1\nz\t0\n", "there is no node 'z'"),
        ("a\t1\nb\t0\nc\t1\nd\t1\nd\t0\n", "'d' is listed twice"),
        ({"a", "z"}, "there is no node 'z'"),
        (({"a", "b"}, {"c", "d"}), "'e' is missing"),
        ("a b c\nd e\n", "neither rows"),
        ("e,d,c,b,a\n#DIV/0!,0,0,1,1\n0,0,1,0,1\n", "spreadsheet error #DIV/0!"),
        ("e;d;c;b;a;count\n1;0;0;1;1;3\n0;0;1;0;1;1.203\n", "'1.203' could mark thousands"),
        ("10011;3\n00101;1.203\n", "'1.203' could mark thousands"),
        ("10011,3\n00101,n/a\n", "answer 2 has the count 'n/a'"),
        ("e,d,c,b,a,count\n1,0,0,1,1,3\n0,0,1,0,1,1,203\n", "answer 2 has 7 cells"),
        ("e,d,c,b,a\n?,0,0,1,1\n", "the node 'e' the value '\\?'"),
        ("e,d,c,b,a,note\n1,0,0,1,1,good\n", "there is no node 'note'"),
        ("", "no answers"),
        (np.zeros((0, 5)), "no answers"),
        (saved(np.save, np.array([{}]), allow_pickle=True), "cannot be read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named(given, cause):
    with pytest.raises(maxcut_ta.InputError, match=cause):
        read(given, NAMED)


def test_labels_made_of_zeros_and_ones_are_not_taken_for_bits():
    graph = maxcut_ta.as_graph(nx.path_graph([1, 10, 11, 100]))
    assert read("10 11\n", graph)[0] == read("10\n11\n", graph)[0] == [[0, 1, 1, 0]]


LABELS = (
    st.integers(-3, 12) | st.text("01a ,;'\"=#[{é\t\\", min_size=1, max_size=3) | st.tuples(st.integers(0, 2))
)


@hypothesis.settings(max_examples=300, derandomize=True, deadline=None)
@hypothesis.given(
    st.dictionaries(LABELS, st.booleans(), min_size=1, max_size=6),
    st.sampled_from(["p", "p.csv", "p.json"]),
    st.booleans(),
)
@pytest.mark.filterwarnings("ignore:read the two lines")
def test_what_output_writes_is_read_back(sides, name, header):
    if len({str(label).lstrip("'") for label in sides}) == len(sides):
        text = partition_text(name, list(sides), sides.values(), ("node", "side") if header else None)
        assert read(text, maxcut_ta.as_graph(nx.path_graph(list(sides))))[0] == [list(sides.values())]
