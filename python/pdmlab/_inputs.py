"""From paths, graphs, matrices and arrays to what the library loads. networkx and SciPy are never imported."""

import math
import os
import sys
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._native import Error, columns_by_name
from ._records import as_records
from ._values import PathLike, as_text

_GRAPH_KINDS = ("list", "graph", "outerplanar graph", "planar graph")


@dataclass
class Subject:
    """An input: a family with its n, a path, the text of a file, keys, or the ends of edges."""

    name: str
    family: tuple[str, str] | None = None
    path: PathLike | None = None
    text: str | None = None
    keys: NDArray[np.uint64] | None = None
    ends: NDArray[np.int64] | None = None
    weights: NDArray[np.float64] | None = None
    # Ends are numbers below `count`, or places in `label_of`, or else labels themselves.
    count: int | None = None
    label_of: dict[Hashable, str] | None = None
    is_undirected: bool = False
    # Whether the input itself says that its edges have directions.
    is_directed: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def labels(self) -> list[str] | None:
        return None if self.label_of is None else list(self.label_of.values())

    def label(self, node: Any) -> str:
        """What the library calls a node."""
        if self.label_of is None:
            return as_text(node)
        if not isinstance(node, Hashable) or node not in self.label_of:
            raise Error(f"{self.name}: there is no vertex `{node!r}`")
        return self.label_of[node]


def _labelled(nodes: Iterable[Hashable]) -> dict[Hashable, str]:
    """A different label for each node: how it prints, which is what messages and drawings show."""
    label_of: dict[Hashable, str] = {}
    taken: set[str] = set()
    for place, node in enumerate(nodes):
        label = " ".join(str(node).encode(errors="replace").decode().split())
        while label in taken or not label:
            label += f"#{place}"
        taken.add(label)
        label_of[node] = label
    return label_of


def _weights(values: Iterable[Any]) -> NDArray[np.float64]:
    """What is no number becomes NaN, which only an algorithm that uses weights refuses."""

    def number(value: Any) -> float:
        try:
            return float(value)
        except (TypeError, ValueError, OverflowError):
            return math.nan

    return np.fromiter(map(number, values), np.float64)


def _named(name: str, nodes: Iterable[Hashable], edges: list[Any]) -> Subject:
    label_of = _labelled(nodes)
    place = {node: at for at, node in enumerate(label_of)}
    ends = np.fromiter((place[end] for edge in edges for end in edge[:2]), np.int64).reshape(-1, 2)
    weights = _weights(edge[2] if len(edge) > 2 else 1 for edge in edges)
    return Subject(name, ends=ends, weights=weights, label_of=label_of)


def _of_networkx(graph: Any, weight: str | None) -> Subject:
    if weight not in (None, "weight") and graph.edges and all(weight not in data for *_, data in graph.edges.data()):
        raise Error(f"the graph: no edge has the attribute `{weight}`")
    subject = _named("the graph", graph, list(graph.edges() if weight is None else graph.edges(data=weight, default=1)))
    subject.is_directed, subject.is_undirected = graph.is_directed(), not graph.is_directed()
    return subject


def _of_sparse(matrix: Any, kind: str) -> Subject:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind == "c":
        raise Error(f"an adjacency matrix is square and real, and this one is {matrix.dtype} of shape {matrix.shape}")
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    # A stored zero is an edge, as in scipy.sparse.csgraph, so the two triangles are compared entry by entry.
    columns = rows.tocsc()
    is_symmetric = kind != "list" and all(
        np.array_equal(getattr(rows, part), getattr(columns, part)) for part in ("indptr", "indices", "data")
    )
    entries = rows.tocoo()
    kept = entries.row <= entries.col if is_symmetric else slice(None)
    return Subject(
        "the matrix",
        ends=np.column_stack([entries.row[kept], entries.col[kept]]).astype(np.int64),
        weights=entries.data[kept].astype(np.float64),
        count=matrix.shape[0],
        label_of=_labelled(range(matrix.shape[0])) if kind == "list" else None,
        is_undirected=is_symmetric,
        is_directed=not is_symmetric,
    )


def _exactly(values: Any, dtype: type[np.integer[Any]], what: str) -> NDArray[Any]:
    try:
        return as_records(values, np.dtype(dtype))
    except Error as cause:
        raise Error(f"the array: {what}: {cause}") from None


def _of_rows(rows: Any) -> Subject:
    if not isinstance(rows, np.ndarray):
        rows = list(rows.itertuples(index=False) if hasattr(rows, "itertuples") else rows)
    elif rows.dtype.names:
        rows = rows.tolist()
    elif rows.ndim != 2 or rows.shape[1] not in (2, 3):
        advice = "for an adjacency matrix, pass scipy.sparse.coo_array(matrix)"
        raise Error(f"an array of edges has 2 or 3 columns, and this one has the shape {rows.shape}; {advice}")
    elif rows.dtype.kind in "iuf":
        weights = np.ascontiguousarray(rows[:, 2], np.float64) if rows.shape[1] == 3 else None
        ends = _exactly(rows[:, :2], np.int64, "a vertex must be an integer")
        return Subject("the array", ends=ends, weights=weights)
    else:
        rows = rows.tolist()
    for at, row in enumerate(rows):
        if not isinstance(row, tuple | list) or len(row) not in (2, 3) or not all(map(_is_node, row[:2])):
            raise Error(f"the edges, edge {at}: {row!r} is not (u, v) or (u, v, weight)")
    return _named("the edges", dict.fromkeys(end for row in rows for end in row[:2]), rows)


def _of_frame(frame: Any, weight: str | None) -> Subject:
    """Columns are known by their names, as in a file. Without such names the ends come first, then the weight."""
    titles = [str(title) for title in frame.columns]
    ends, value = columns_by_name(titles)
    if weight not in (None, "weight"):
        if weight not in titles:
            raise Error(f"the DataFrame has no column `{weight}`")
        value = titles.index(weight)
    others = [place for place in range(len(titles)) if place != value]
    if ends is None and (len(others) < 2 or len(titles) > 3):
        raise Error(f"the DataFrame has the columns {titles}; name two of them `source` and `target`")
    ends = ends or others[:2]
    if value is None and len(titles) == 3 and 2 not in ends:
        value = 2
    used = [*ends, *([] if weight is None or value is None else [value])]
    subject = _of_rows(frame.iloc[:, used])
    if unused := [f"`{title}`" for place, title in enumerate(titles) if place not in used]:
        advice = "; every edge has weight 1, and `weight=` picks a column" if value is None else ""
        subject.notes.append(f"not used: columns {', '.join(unused)}{advice}")
    return subject


def _is_node(value: Any) -> bool:
    return isinstance(value, Hashable) and value is not None and not (isinstance(value, float) and math.isnan(value))


def subject_of(given: Any, kind: str, weight: str | None) -> Subject:
    """`kind` is what the algorithm takes, as `pdmlab.list()` calls it."""
    if isinstance(given, str | os.PathLike):
        return Subject(os.fspath(given), path=given)
    networkx, sparse = sys.modules.get("networkx"), sys.modules.get("scipy.sparse")
    is_graph, is_sparse = networkx and isinstance(given, networkx.Graph), sparse and sparse.issparse(given)
    if isinstance(given, bytes | dict) or not (is_sparse or isinstance(given, Iterable)):
        raise Error(f"an input is a path, a networkx graph, a sparse matrix or an array, not a {type(given).__name__}")
    if kind in _GRAPH_KINDS:
        if hasattr(given, "itertuples"):
            return _of_frame(given, weight)
        if not is_graph:
            return _of_sparse(given, kind) if is_sparse else _of_rows(given)
        if kind == "list" and not given.is_directed():
            raise Error("the graph: a list needs directions, so it must be a DiGraph")
        return _of_networkx(given, weight)
    if is_graph or (is_sparse and kind == "keys"):
        raise Error(f"the algorithm takes {kind}, and not a graph")
    if kind == "keys":
        keys = np.asarray(given) if hasattr(given, "__array__") else list(given)
        keys = _exactly(keys, np.uint64, "a key must be an unsigned 64-bit integer")
        if keys.ndim != 1:
            raise Error(f"an array of keys has one dimension, and this one has the shape {keys.shape}")
        return Subject("the array", keys=keys)
    # Any other kind, such as a matrix, has a reader for rows of numbers.
    rows = given.toarray() if is_sparse else given
    return Subject("the array", text="".join(" ".join(map(as_text, np.ravel(row))) + "\n" for row in rows))
