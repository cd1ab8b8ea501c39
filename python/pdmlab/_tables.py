"""Results as DataFrames. It is imported when first needed, since pandas is slow to load."""

from collections.abc import Hashable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._algorithms import VERTEX_FIELDS


def _integers(values: NDArray[Any], is_empty: NDArray[np.bool_] | None) -> Any:
    return values if is_empty is None else pd.arrays.IntegerArray(values, is_empty)


def _nodes(labels: list[str | None], label_of: dict[Hashable, str] | None) -> Any:
    """The input's own objects, with None in an empty cell."""
    node_of: dict[str | None, Any] = {label: node for node, label in (label_of or {}).items()}
    nodes = [node_of.get(label, label) for label in labels]
    if node_of and all(type(node) is int and abs(node) < 2**63 for node in node_of.values()):
        return pd.array(nodes, "Int64") if None in labels else np.array(nodes, np.int64)
    return pd.Series(np.fromiter(nodes, object, len(nodes)), dtype=object)


def of_columns(columns: dict[str, tuple[Any, Any]], label_of: dict[Hashable, str] | None) -> pd.DataFrame:
    """The table of one of pdmlab's own algorithms."""

    def column(name: str, values: Any, is_empty: NDArray[np.bool_] | None) -> Any:
        if isinstance(values, list):
            return _nodes(values, label_of)
        # Unsigned integers wrap round when subtracted, so only keys stay so.
        if values.dtype == np.uint64 and name != "key" and values.max(initial=0) < 2**63:
            values = values.view(np.int64)
        return _integers(values, is_empty)

    return pd.DataFrame({name: column(name, *cells) for name, cells in columns.items()}, copy=False)


def of_output(records: NDArray[Any], labels: list[str], label_of: dict[Hashable, str] | None) -> pd.DataFrame:
    """The table of a Python algorithm. A vertex field that holds no vertex is empty."""
    if records.dtype.names is None:
        return pd.DataFrame({"key": records})
    if label_of is None and all(label.removeprefix("-").isdecimal() and str(int(label)) == label for label in labels):
        label_of = {int(label): label for label in labels}

    def column(name: str) -> Any:
        values = records[name]
        if labels and name in VERTEX_FIELDS and values.dtype.kind in "iu" and values.ndim == 1:
            return _nodes([labels[at] if 0 <= at < len(labels) else None for at in values.tolist()], label_of)
        return values if values.ndim == 1 and values.dtype.names is None else values.tolist()

    return pd.DataFrame({name: column(name) for name in records.dtype.names})


def of_csv(path: Path) -> pd.DataFrame:
    """A table of a sweep's or the judge's folder."""
    names = dict.fromkeys(["experiment", "algorithm", "family", "bound", "status", "failure"], str)
    return pd.read_csv(path, dtype=names, keep_default_na=False, na_values=[""])
