"""pdmlab's own algorithms on Python's inputs, against networkx, SciPy and NumPy."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import pdmlab

SMALL: dict[str, Any] = {"D": 2, "B": 4, "M": 1024}


def column(run: pdmlab.Run, name: str, by: str = "vertex") -> dict[Any, Any]:
    assert run.table is not None
    return dict(zip(run.table[by], run.table[name], strict=True))


def command(*words: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [Path(sys.executable).with_name("pdmlab"), *words], capture_output=True, text=True, check=False
    )


def test_a_graph_keeps_its_node_objects() -> None:
    # Some of them print alike, or not at all.
    nodes = [1, "1", ("a", 2), " 1", "", frozenset([3]), 2.5, "007", 2**70, "x\ny", object()]
    graph = nx.cycle_graph(nodes)
    for at, (u, v) in enumerate(graph.edges):
        graph[u][v]["length"] = at + 0.5
    graph.add_node("alone")
    run = pdmlab.run("outerplanar-sssp", graph, source="1", weight="length", verify=True, **SMALL)
    distances = column(run, "distance")
    assert np.isnan(distances.pop("alone"))
    assert distances == nx.single_source_dijkstra_path_length(graph, "1", weight="length")
    assert (column(run, "parent")["1"], column(run, "parent")[1]) == (None, "1")


def test_directions_are_used_or_noted() -> None:
    cycle = nx.cycle_graph(5, nx.DiGraph)
    assert column(pdmlab.run("outerplanar-bfs", cycle), "distance") == {0: 0, 1: 1, 2: 2, 3: 3, 4: 4}
    assert column(pdmlab.run("outerplanar-bfs", cycle, directed=False), "distance")[4] == 1
    assert column(pdmlab.run("outerplanar-bfs", cycle.to_undirected(), directed=True), "distance")[4] == 1
    with pytest.warns(pdmlab.Note, match="ignores the directions"):
        pdmlab.run("components", cycle)


@pytest.mark.parametrize("is_symmetric", [False, True])
def test_a_sparse_matrix_is_read_as_scipy_reads_it(is_symmetric: bool) -> None:
    rows, columns, weights = [0, 1, 2, 3, 0], [1, 2, 3, 0, 1], [1.0, 0.0, 5.0, 1.0, 0.5]
    if is_symmetric:
        rows, columns, weights = rows + columns, columns + rows, weights * 2
    matrix = scipy.sparse.coo_array((weights, (rows, columns)), shape=(6, 6))
    found = column(pdmlab.run("outerplanar-sssp", matrix, source=1, verify=True), "distance")
    right = scipy.sparse.csgraph.dijkstra(matrix.tocsr(), indices=1)
    assert [np.inf if np.isnan(found[vertex]) else found[vertex] for vertex in range(6)] == list(right)


def test_every_form_of_edges_gives_what_the_file_gives(tmp_path: Path) -> None:
    edges = [(-5, 10**12, 2), (10**12, 7, 3), (7, -5, 9)]
    (tmp_path / "g.edges").write_text("".join(f"{u} {v} {weight}\n" for u, v, weight in edges))
    of_file = pdmlab.run("outerplanar-sssp", tmp_path / "g.edges", source=7, **SMALL)
    assert column(of_file, "distance") == {7: 0, 10**12: 3, -5: 5}
    for given in (edges, np.array(edges), np.asfortranarray(edges, float), pd.DataFrame(edges)):
        run = pdmlab.run("outerplanar-sssp", given, source=7, **SMALL)
        assert run.report["ios"] == of_file.report["ios"]
        assert run.table is not None
        assert of_file.table is not None
        pd.testing.assert_frame_equal(run.table, of_file.table)


def test_a_data_frame_is_read_by_the_names_of_its_columns() -> None:
    frame = pd.DataFrame({"weight": [2, 3], "km": [20, 30], "target": ["b", "c"], "source": ["a", "b"]})
    for weight, far, unused in (("weight", 5, "`km`"), ("km", 50, "`weight`")):
        with pytest.warns(pdmlab.Note, match=unused):
            run = pdmlab.run("outerplanar-sssp", frame, source="a", weight=weight, **SMALL)
        assert column(run, "distance")["c"] == far
    with pytest.raises(pdmlab.Error, match="name two of them"):
        pdmlab.run("components", frame.set_axis(list("pqrs"), axis=1))


def test_the_vertex_columns_of_a_table_have_one_type(tmp_path: Path) -> None:
    (tmp_path / "mixed.txt").write_text("1 2\n2 3\n3 x\n")
    with pytest.warns(pdmlab.Note, match="1 text label"):
        table = pdmlab.run("outerplanar-bfs", tmp_path / "mixed.txt").table
    assert table is not None
    assert table["parent"].isin(table["vertex"]).sum() == 3


def test_keys_and_lists() -> None:
    keys = np.random.default_rng(1).integers(2**64, size=10_000, dtype=np.uint64)[::2]
    table = pdmlab.run("sort", keys, backend="file", **SMALL).table
    assert table is not None
    assert np.array_equal(table["key"], np.sort(keys))
    assert pdmlab.run("scan", [2**64 - 1, 2]).report["answer"] == {"checksum": 1}
    assert pdmlab.run("sort", [], table=False).table is None
    ranks = column(pdmlab.run("list-rank", [("b", "c"), ("a", "b")], verify=True), "rank", by="node")
    assert sorted(ranks, key=ranks.__getitem__) == ["c", "b", "a"]


def test_a_drawing_and_weights_name_the_nodes() -> None:
    path = nx.path_graph(["Old Mill", "Ford, east", "Inn", "Quay", "Weir"])
    run = pdmlab.run(
        "outerplanar-separator", path, vertex_weights=dict.fromkeys(path, 1) | {"Weir": 90}, draw=True, epsilon=0.5
    )
    assert run.table is not None
    assert "Weir" in list(run.table["vertex"])
    assert run.drawing is not None
    assert "Old Mill" in run.drawing._repr_svg_()
    assert "<img" in run._repr_html_()


@pytest.mark.parametrize(
    ("algorithm", "given", "options", "cause"),
    [
        ("srot", [1], {}, "sort"),
        ("sort", None, {}, "give an input"),
        ("sort", "no-such-file", {}, "cannot read no-such-file"),
        ("sort", 7, {}, "an input is a path"),
        ("sort", np.array([1, -1]), {}, "-1 is not exactly a uint64"),
        ("sort", [1.5], {}, "1.5 is not exactly"),
        ("sort", np.array([2.0**60]), {}, "not exactly"),
        ("sort", np.zeros((2, 2), int), {}, "one dimension"),
        ("sort", nx.path_graph(2), {}, "not a graph"),
        ("sort", [1], {"M": 3}, "memory too small"),
        ("sort", [1], {"seed": -1}, "the seed"),
        ("sort", [1], {"epsilom": 1}, "unknown parameter"),
        ("components", np.eye(4), {}, "coo_array"),
        ("components", np.array([[0, 1.5]]), {}, "a vertex must be an integer"),
        ("components", [(1, None)], {}, "edge 0"),
        ("components", scipy.sparse.eye(2, 3), {}, "square"),
        ("outerplanar-bfs", nx.complete_graph(4), {}, "needs an outerplanar graph"),
        ("outerplanar-bfs", nx.path_graph(2), {"source": "0"}, "no vertex `'0'`"),
        ("outerplanar-sssp", [("a", "b", -1)], {}, "edge 0, from a to b: the weight `-1` is negative"),
        ("outerplanar-sssp", nx.path_graph(2), {"weight": "km"}, "no edge has the attribute"),
    ],
)
def test_refusals(algorithm: str, given: Any, options: dict[str, Any], cause: str) -> None:
    with pytest.raises(pdmlab.Error, match=cause):
        pdmlab.run(algorithm, given, **options)


def test_the_command_says_the_same() -> None:
    report = json.loads(command("run", "sort", "--gen", "keys", "-n", "5000", "-B", "4", "-M", "64*B", "--json").stdout)
    assert pdmlab.run("sort", gen="keys", n=5e3, B=4, M="64*B").report["ios"] == report["ios"]
    refused = command("run", "srot", "--gen", "keys", "-n", "1")
    with pytest.raises(pdmlab.Error) as error:
        pdmlab.run("srot", gen="keys", n=1)
    assert (refused.returncode, refused.stderr) == (2, f"error: {error.value}\n")
    listed = json.loads(command("list", "--json").stdout)
    assert listed["algorithms"] == pdmlab.list()["algorithms"][: len(listed["algorithms"])]


def test_a_sweep_from_a_dict_resumes(tmp_path: Path) -> None:
    experiment = {"name": "a", "algorithms": ["scan"], "families": ["keys"], "D": 1, "B": 10, "M": 100}
    swept = pdmlab.sweep({"experiment": [experiment | {"n": np.array([100, 1000])}]}, tmp_path)
    assert list(swept.results["ios"]) == [10, 100]
    assert swept.summary is not None
    assert list(swept.summary["ios_mean"]) == [10, 100]
    assert list(swept.fits["algorithm"]) == ["scan"]
    assert "<svg" in swept.plots["a"].svg
    assert "pdmlab run scan" in (tmp_path / "report.html").read_text()
    again = pdmlab.sweep({"experiment": [experiment | {"n": range(100, 2000, 900)}]}, tmp_path)
    assert again.remarks == ["note: resuming: 2 of 3 points are done"]
    with pytest.raises(pdmlab.Error, match="unknown key `size`"):
        pdmlab.sweep({"experiment": [experiment | {"size": 1}]})
