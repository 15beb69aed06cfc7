"""What `bench` gives for a paper: records, targets, summaries and other solvers."""

import csv
import io
import json
import math
import shutil
import statistics

import pandas as pd
import pytest

import maxcut_ta
from maxcut_ta.experiments import best_known
from maxcut_ta.experiments.summary import time_to_solution
from maxcut_ta.formats.graphs.gset import gset_lines
from maxcut_ta.maxcut.reduction import reduce_terms
from tests.cli.in_process import invoke
from tests.support import GRAPHS, SAMPLES, public

PLANAR, RANDOM = GRAPHS / "planar-40.gset", GRAPHS / "random-800.gset"


def test_a_record_goes_by_content_and_a_better_cut_is_kept(tmp_path, monkeypatch):
    graph = maxcut_ta.read_graph(PLANAR)
    monkeypatch.setattr(best_known, "by_hash", lambda: {best_known.content_hash(graph): 70})
    (tmp_path / "G1").write_text("".join(gset_lines(maxcut_ta.generate("planar", 40, seed=1))))
    runs = maxcut_ta.bench(
        [shutil.copy(PLANAR, tmp_path / "any"), tmp_path / "G1"], results=tmp_path / "r"
    ).runs
    assert [run["best_known"] for run in runs] == [70, None]
    assert maxcut_ta.verify(graph, tmp_path / runs[0]["certificate"]).cut == 72


def test_a_graph_without_a_hash_is_known_by_its_relaxation(monkeypatch):
    pentagon = best_known.Record("C5", 5, 5, 5, 4, (25 + 5 * math.sqrt(5)) / 8)
    monkeypatch.setattr(best_known, "records", lambda: {"C5": pentagon})
    path = [(0, 1), (1, 2), (2, 3), (3, 4)]
    assert [best_known.best_known(maxcut_ta.as_graph([*path, (end, 4)])) for end in (0, 2)] == [4, None]


def test_the_shipped_tables_are_the_published_ones():
    for row in csv.DictReader(public("gset.tsv").read_text().splitlines(), delimiter="\t"):
        record = best_known.records()[row["name"]]
        assert record.cut == int(row["best_known_cut"])
        if record.relaxation:
            assert float(row["sdp_at_least"]) <= record.relaxation <= float(row["sdp_at_most"])
        else:
            assert best_known.best_known(maxcut_ta.read_graph(public(f"gset/{row['name']}"))) == record.cut
    for row in list(csv.DictReader(public("biqmac.tsv").read_text().splitlines(), delimiter="\t"))[::6]:
        path, is_cut = public(f"biqmac/{row['file']}"), row["problem"] == "cut"
        problem = (
            maxcut_ta.read_graph(path) if is_cut else reduce_terms(maxcut_ta.read_qubo(path, "biqmac"), "min")
        )
        assert best_known.best_known(problem) == int(row["value"])


def test_a_resumed_run_meets_todays_record_and_target(tmp_path):
    def run(record, **more):
        report = maxcut_ta.bench(PLANAR, results=tmp_path / "r", records={"planar-40": record}, **more)
        return report.resumed, report.runs[0]["best_known"], report.runs[0]["shortfall"]

    assert [run(72), run(80)] == [(0, 72, 0), (1, 80, 0.1)]
    assert [run(record, target="best")[0] for record in (72, 72, 80)] == [0, 1, 0]


def test_a_run_stored_by_the_first_release_is_summarised():
    from maxcut_ta.experiments.report import BenchReport

    runs = maxcut_ta.read_bench(SAMPLES / "bench-v1.jsonl")
    assert BenchReport(runs, {}).summary[0]["best"] == runs[0]["cut"]


def test_a_target_stops_a_run_and_does_not_steer_it():
    free, missed = (
        maxcut_ta.bench(RANDOM, records={RANDOM.name: 9999}, target=part).runs[0] for part in (None, 1)
    )
    assert (missed["cut"], missed["reached"]) == (free["cut"], False)
    report = maxcut_ta.bench(RANDOM, range(2), records={RANDOM.name: 4000}, target=0.8, time_limit=10**6)
    assert [(run["target"], run["reached"], run["cut"] < free["cut"]) for run in report.runs] == [
        (3200, True, True)
    ] * 2
    assert report.summary[0]["success_rate"] == 1


def test_time_to_solution():
    assert time_to_solution(3, 0.9) == pytest.approx(6)  # two runs both fail one time in a hundred
    assert (time_to_solution(3, 1), time_to_solution(3, 0)) == (3, None)


def test_the_summary_stands_beside_another_solvers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(PLANAR, "mine")
    (tmp_path / "records.csv").write_text("graph,best_known\nmine,72\n")
    (tmp_path / "sa.csv").write_text("graph,cut,seconds\n" + "planar-40,72,2\n" * 9 + "planar-40,62,2\n")
    options = [
        "--seeds",
        "3",
        "--no-polish",
        "--target",
        "best",
        "--records",
        "records.csv",
        "--compare",
        "sa.csv",
        "--summary",
        "s.csv",
    ]
    report = json.loads(invoke("bench", PLANAR, *options, "--json").stdout)
    (row,), cuts = report["summary"], [run["cut"] for run in report["runs"]]
    assert (row["best"], row["mean"], row["std"]) == (
        max(cuts),
        statistics.fmean(cuts),
        statistics.stdev(cuts),
    )
    theirs = row["others"]["sa"]
    assert (theirs["mean"], theirs["success_rate"], theirs["time_to_solution"]) == pytest.approx((71, 0.9, 4))
    assert [line["solver"] for line in csv.DictReader((tmp_path / "s.csv").read_text().splitlines())] == [
        "maxcut-ta",
        "sa",
    ]
    assert "sa TTS99" in invoke("bench", PLANAR, *options).stdout
    (tmp_path / "sa.csv").write_text("graph,cut\nplanar-40,many\n")
    assert "sa.csv, line 2" in invoke("bench", PLANAR, *options).stderr


def test_qubo_files_are_run_in_their_own_objective(tmp_path):
    (tmp_path / "a").write_text("p qubo 0 2 2 1\n0 0 -1\n1 1 -2\n0 1 5\n")
    (tmp_path / "b").write_text("2 3\n1 1 -1\n2 2 -2\n1 2 5\n")
    report = maxcut_ta.bench(tmp_path / "a", records={"a": -4}, target=0.5)
    run = report.runs[0]
    assert (run["objective"], run["shortfall"], run["target"], run["reached"]) == (-2, 0.5, -2, True)
    assert "| -2 | -4 |" in report.to_markdown()
    assert [maxcut_ta.bench(tmp_path / "b", format=name).runs[0]["cut"] for name in ("biqmac", "mqlib")] == [
        -2,
        7,
    ]


@pytest.mark.parametrize(("weights", "record"), [((0.1, 0.7), 0.8), ((0.1, 0.2), 0.3)])
def test_the_last_bit_of_a_float_neither_misses_nor_beats_a_record(tmp_path, weights, record):
    (tmp_path / "g").write_text("a b {}\nb c {}\n".format(*weights))
    report = maxcut_ta.bench(tmp_path / "g", records={"g": record}, target="best")
    assert (report.runs[0]["shortfall"], report.runs[0]["reached"]) == (0, True)
    assert report.summary[0]["success_rate"] == 1


def test_other_solvers_stay_apart_and_a_record_is_not_their_result():
    tables = [{"planar-40": 5}, pd.DataFrame({"graph": ["planar-40"], "best_known": 72, "energy": 3})]
    others = maxcut_ta.bench(PLANAR, compare=tables).summary[0]["others"]
    assert {name: row["best"] for name, row in others.items()} == {"other 1": 5, "other 2": 3}


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("graph,seconds\ng,2.5\n", "expected the columns graph and cut"),
        ("graph,runs,best,mean\ng,2,5,4\n", "this is a summary"),
        ("graph,cut\np1/a,6\np2/a,60\n", "cannot be told apart"),
    ],
)
def test_a_table_that_would_be_misread_is_refused(table, cause):
    with pytest.raises(maxcut_ta.InputError, match=cause):
        maxcut_ta.bench(PLANAR, compare=io.StringIO(table))


@pytest.mark.parametrize("option", ["--csv", "--markdown", "--summary"])
def test_a_table_does_not_replace_a_graph_in_the_folder(tmp_path, option):
    graph, results = shutil.copy(PLANAR, tmp_path), ("--results", tmp_path / "results")
    assert "it is an input" in invoke("bench", tmp_path, option, graph, *results).stderr
    assert maxcut_ta.read_graph(graph).nodes == 40
    for _ in range(2):
        assert invoke("bench", tmp_path, option, tmp_path / "table", *results).exit_code == 0
