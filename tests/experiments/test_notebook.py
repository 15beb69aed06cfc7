"""Inputs, views and pictures as a notebook has them."""

import io
import subprocess
import sys
import warnings
from html.parser import HTMLParser
from types import SimpleNamespace

import pandas as pd
import pytest
import rustworkx
from matplotlib.figure import Figure

import maxcut_ta
from tests.support import GRAPHS

EDGES = [("a", "b", 3), ("b", "c", -1), ("a", "c", 2), ("c", "d", 5)]
TABLE = pd.DataFrame(EDGES, columns=["source", "target", "weight"])
MATRIX = pd.DataFrame([[0, 3, 2, 0], [3, 0, -1, 0], [2, -1, 0, 5], [0, 0, 5, 0]], list("abcd"), list("abcd"))


def edges_of(graph):
    ends = zip(graph.tails, graph.heads, graph.weights, strict=True)
    return sorted((*sorted((graph.labels[one], graph.labels[other])), weight) for one, other, weight in ends)


@pytest.mark.parametrize(
    "given",
    [
        TABLE,
        TABLE[["weight", "target", "source"]],
        TABLE.assign(year=2020),
        TABLE.set_axis(["u", "v", "w"], axis=1),
        MATRIX,
        MATRIX.iloc[::-1],
        {(one, other): weight for one, other, weight in EDGES},
        set(EDGES),
        iter(EDGES),
        io.StringIO(TABLE.to_csv(index=False)),
        io.BytesIO(TABLE.to_csv(index=False).encode()),
    ],
    ids=lambda given: type(given).__name__,
)
def test_each_kind_of_input_gives_the_same_graph(given):
    assert edges_of(maxcut_ta.as_graph(given)) == sorted(EDGES)


def test_igraph_itself():
    igraph = pytest.importorskip("igraph", reason="igraph is under the GPL, so the tests do not install it")
    assert edges_of(maxcut_ta.as_graph(igraph.Graph.TupleList(EDGES, weights=True))) == sorted(EDGES)


def test_a_stand_in_for_igraph(monkeypatch):
    class Vertices(dict):
        attributes = dict.keys

    class Graph(SimpleNamespace):
        pass

    edges = [
        SimpleNamespace(source=0, target=at, attributes={"weight": w}.copy) for at, w in ((1, 3), (2, None))
    ]
    monkeypatch.setitem(sys.modules, "igraph", SimpleNamespace(Graph=Graph))
    graph = Graph(vs=Vertices(name=list("xyz")), es=edges, is_directed=bool)
    assert edges_of(maxcut_ta.as_graph(graph)) == [("x", "y", 3), ("x", "z", 1)]


def test_rustworkx_keeps_its_indices_after_a_removal():
    graph = rustworkx.PyGraph()
    graph.extend_from_weighted_edge_list([(0, 1, 9), (0, 2, 1.5), (2, 3, None), (0, 3, {"weight": 4})])
    graph.remove_node(1)
    assert edges_of(maxcut_ta.as_graph(graph)) == [(0, 2, 1.5), (0, 3, 4), (2, 3, 1)]


def test_a_table_with_three_rows_is_no_matrix_and_a_hole_is_named():
    square = pd.DataFrame({"source": [0, 0, 1], "target": [1, 2, 2], "cost": [4, 5, 6]})
    assert maxcut_ta.as_graph(square, "cost").weights.tolist() == [4, 5, 6]
    assert maxcut_ta.as_graph(square, None).total_weight == 3
    with pytest.raises(maxcut_ta.InputError, match="row 1 of the column 'weight'"):
        maxcut_ta.as_graph(TABLE.assign(weight=[1, None, 2, 3]))


def test_no_package_is_imported_for_its_types():
    program = "import maxcut_ta as m, sys; m.score({(0, 1): 2}, ['01'])._repr_html_(); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout
    assert not {"pandas", "dimod", "igraph", "rustworkx", "networkx", "matplotlib"} & set(loaded.split())


def test_labels_stay_text_in_every_view(tmp_path):
    label = "<img src=x>$a$"
    solution = maxcut_ta.solve([(label, "b")])
    (tmp_path / label).write_text("2 1\n1 2 1\n")
    views = solution, solution.graph, solution.certificate, maxcut_ta.solve_qubo({(label, "b"): 1})
    for result in (*views, maxcut_ta.bench(tmp_path / label)):
        parser, texts = HTMLParser(), []
        parser.handle_data = texts.append
        parser.feed(result._repr_html_())
        assert label in "".join(texts)
    others = (
        solution.relaxation,
        maxcut_ta.verify(solution.graph, solution.certificate),
        maxcut_ta.solve_linear([[1.0]], [1.0]),
    )
    for result in (*others, maxcut_ta.study_rounding(EDGES, 10), maxcut_ta.score(EDGES, {"a"})):
        assert type(result).__name__ in result._repr_html_()


def test_plots_return_a_figure_and_draw_in_given_axes():
    solution, study = maxcut_ta.solve(EDGES), maxcut_ta.study_rounding(EDGES, 10, [0.1, 0.01])
    for draw in (
        lambda **more: maxcut_ta.plot_solution(solution, **more),
        lambda **more: maxcut_ta.plot_rounding(study, **more),
        lambda **more: maxcut_ta.plot_score(maxcut_ta.score(EDGES, {"a"}), **more),
        maxcut_ta.bench(GRAPHS / "rivals.csv").plot,
    ):
        assert draw()._repr_png_().startswith(b"\x89PNG")
        panel = Figure().subplots()
        assert draw(ax=panel) is panel.figure
        assert panel.has_data()


def test_negative_edges_differ_and_no_label_is_a_box():
    solution = maxcut_ta.solve([("東京", "กรุงเทพ", 1), ("東京", "$\\x$", -1), ("\U000e0100", "東京", 1)])
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)  # of a missing glyph
        figure = maxcut_ta.plot_solution(solution, title="東京 $\\x$")
        figure._repr_png_()
    styles = {lines.get_label(): lines.get_linestyle() for lines in figure.axes[2].collections}
    assert styles["cut"] != styles["not cut, negative"]


def test_a_qubo_frame_goes_by_its_labels():
    frame = pd.DataFrame([[-1, 0], [3, -2]], index=["a", "b"], columns=["a", "b"])[["b", "a"]]
    result = maxcut_ta.solve_qubo(frame, exact=True)
    assert (result.objective, result.x.tolist(), result.to_dict()["variables"]) == (-2, [1, 0], ["b", "a"])
    assert maxcut_ta.score(frame, {"a": 1, "b": 0}, sense="min").best == -1
    couplings = pd.DataFrame([[0, 0], [3, 0]], index=["a", "b"], columns=["a", "b"])[["b", "a"]]
    assert maxcut_ta.solve_ising(pd.Series({"a": 1, "b": 0}), couplings).x.tolist() == [1, -1]


def test_three_rows_of_edges_or_terms_do_not_pass_for_a_matrix():
    rows = [(0, 1, 2), (1, 2, 3), (2, 3, 4)]
    frame = pd.DataFrame(rows, columns=["u", "v", "weight"])
    assert maxcut_ta.solve(frame).cut == 9
    with pytest.raises(maxcut_ta.InputError, match="table of terms"):
        maxcut_ta.solve_qubo(frame)
    with pytest.warns(maxcut_ta.InputWarning, match="rows of a matrix"):
        maxcut_ta.solve_qubo(rows)
