"""`run`, `sweep`, `judge`, `list` and the command."""

import csv
import importlib
import json
import os
import signal
import sys
import tempfile
import threading
import traceback
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Literal

import numpy as np

from . import _failures, _native
from ._algorithms import defined, name_of
from ._inputs import Subject, subject_of
from ._native import Error
from ._progress import Observer
from ._results import Judgement, Note, Picture, Run, Swept
from ._values import PathLike, Size, as_text, count, hosting, several

# What the judge aims at for a Python algorithm.
_SECONDS_TO_JUDGE = 10.0


def listing() -> dict[str, Any]:
    """The `algorithms`, `families`, `configs` and `formats`, as `pdmlab list --json` prints them."""
    found: dict[str, Any] = json.loads(_native.listing())
    return found


def _load_pandas() -> None:
    """On a thread that Ctrl-C does not reach: after an import that was cut short, pandas crashes the process."""
    if f"{__package__}._tables" not in sys.modules:
        with ThreadPoolExecutor(1) as pool:
            pool.submit(importlib.import_module, "._tables", __package__).result()


def _temporary_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="pdmlab-", ignore_cleanup_errors=True)


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, Note, stacklevel=3)


def _weights_file(weights: Mapping[Any, float], subject: Subject, folder: str) -> Path:
    path = Path(folder, "vertex_weights")
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = [(subject.label(node), as_text(weight)) for node, weight in weights.items()]
        csv.writer(file).writerows([("vertex", "weight"), *rows])
    return path


def run(
    algorithm: str | Callable[..., Any],
    input: Any = None,
    *,
    gen: str | None = None,
    n: Size | None = None,
    D: Size | None = None,
    B: Size | None = None,
    M: Size | None = None,
    seed: int = 1,
    bound: str | None = None,
    verify: bool | None = None,
    table: bool = True,
    draw: bool = False,
    embedded: bool = False,
    weight: str | None = "weight",
    vertex_weights: PathLike | Mapping[Any, float] | None = None,
    format: str | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    decimal: Literal["point", "comma"] | None = None,
    labels: str | None = None,
    backend: Literal["memory", "file", "direct"] | None = None,
    scratch: PathLike | Iterable[PathLike] = (),
    threads: int = 1,
    device: PathLike | None = None,
    progress: bool | None = None,
    params: Mapping[str, Any] | None = None,
    **more_params: Any,
) -> Run:
    """Runs one algorithm on a path, networkx graph, sparse matrix or array, or on `n` of the family `gen`.

    The options are those of `pdmlab run`, and any other keyword is a parameter, such as `source` or `epsilon`. `weight`
    is the edge attribute of a networkx graph. `table=False` leaves out the table. By default only a Python algorithm
    with a checker is verified.
    """
    name = name_of(algorithm)
    if (input is None) == (gen is None) or (gen is None) != (n is None):
        raise Error("give an input, or gen and n")
    entry = next((entry for entry in listing()["algorithms"] if entry["name"] == name), None)
    if gen is not None or entry is None:
        # The library refuses an unknown algorithm first, and suggests another.
        subject = Subject(name, family=(gen or "", as_text(n)))
    else:
        subject = subject_of(input, entry["input"], weight)

    given = {"D": D, "B": B, "M": M, **(params or {}), **more_params}
    values = {
        key: subject.label(value) if key == "source" else as_text(value)
        for key, value in given.items()
        if value is not None
    }
    if entry and subject.is_directed and entry["input"] != "list":
        if any(parameter["name"] == "directed" for parameter in entry["parameters"]):
            values.setdefault("directed", "true")
        else:
            _warn([f"{subject.name}: {name} ignores the directions of its edges"])

    with _temporary_folder() as folder, Observer(name, progress) as observer:
        if vertex_weights is not None and not isinstance(vertex_weights, str | os.PathLike):
            vertex_weights = _weights_file(vertex_weights, subject, folder)
        options = {
            "params": list(values.items()),
            "seed": count("the seed", seed),
            "bound": bound,
            "verify": name in defined and defined[name].check is not None if verify is None else bool(verify),
            "embedded": bool(embedded),
            "draw": bool(draw),
            "table": bool(table),
            "vertex_weights": vertex_weights,
            "hosting": hosting(backend, scratch, threads),
            "device": None if device is None else os.fspath(device),
            "format": format,
            "columns": columns.split(",") if isinstance(columns, str) else columns and [*map(str, columns)],
            "header": header,
            "decimal": decimal,
            "labels": labels,
        }
        report, cells, svg, notes, output = _failures.raised_again(
            lambda: _native.run(observer, name, subject, options)
        )

    notes = [*subject.notes, *notes]
    if subject.label_of is not None:
        # In a file that hints at damage. Python's nodes are of any type.
        notes = [note for note in notes if not note.startswith("beside integer labels")]
    frame = None
    if table and (cells or output):
        _load_pandas()
        from . import _tables

        frame = _tables.of_output(*output, subject.label_of) if output else _tables.of_columns(cells, subject.label_of)
    done = Run(json.loads(report), frame, Picture(svg) if svg else None, notes)
    _warn([f"{subject.name}: {note}" for note in notes] + [f"{name}: {text}" for text in done.report["warnings"]])
    return done


def _in_config(value: Any) -> Any:
    """What JSON does not know, as a config has it."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable):
        return list(value)
    if callable(value):
        return name_of(value)
    raise Error(f"the config holds a {type(value).__name__}")


def _picture(path: Path) -> Picture:
    return Picture(path.read_text(encoding="utf-8"))


def _failed_points(statuses: Iterable[str], kinds: Iterable[str]) -> list[str]:
    """A warning, with a traceback if there is one. A machine that is too small is a finding, and no failure."""
    failed = [status for status, kind in zip(statuses, kinds, strict=True) if status != "ok" and kind != "too-small"]
    exceptions = [exception for exception in map(_failures.take, failed) if exception is not None]
    shown = "".join(line for first in exceptions[:1] for line in ["\n", *traceback.format_exception(first)])
    return [f"{len(failed)} points failed; see `status` in the results: {first}{shown}" for first in failed[:1]]


def sweep(
    config: PathLike | Mapping[str, Any],
    out: PathLike | None = None,
    *,
    jobs: int | None = None,
    fresh: bool = False,
    backend: Literal["memory", "file", "direct"] | None = None,
    scratch: PathLike | Iterable[PathLike] = (),
    threads: int = 1,
    device: PathLike | None = None,
    progress: bool | None = None,
) -> Swept:
    """Runs every point of a config: a built-in name, a path, or a dict with the keys of the TOML.

    With `out`, that folder is written and resumed from, as by `pdmlab sweep`. A point that failed is a row whose
    `status` says why, and a warning.
    """
    _load_pandas()
    from ._tables import of_csv

    text = _native.toml_of(json.dumps(dict(config), default=_in_config)) if isinstance(config, Mapping) else None
    with _temporary_folder() as temporary:
        folder = Path(temporary if out is None else out)
        options = {
            "config": config if text is None else "",
            "text": text,
            "out": folder,
            "jobs": None if jobs is None else count("jobs", jobs, least=1),
            "fresh": bool(fresh),
            "hosting": hosting(backend, scratch, threads),
            "device": None if device is None else os.fspath(device),
        }
        with Observer("sweep", progress) as observer:
            remarks = _native.sweep(observer, options)
        tables = {name: of_csv(folder / f"{name}.csv") for name in ("results", "fits", "phases", "timings", "summary")}
        plots = {name: _picture(folder / f"{name}.svg") for name in tables["results"]["experiment"].unique()}
    failures = _failed_points(tables["results"]["status"], tables["results"]["failure"].fillna(""))
    _warn([remark for remark in remarks if remark.startswith("warning")] + failures)
    return Swept(**tables, plots=plots, remarks=remarks)


def judge(
    algorithm: str | Callable[..., Any],
    *,
    bound: str | None = None,
    assume: str | Iterable[str] = (),
    gen: str | Iterable[str] = (),
    seed: int = 1,
    effort: float | None = None,
    jobs: int | None = None,
    out: PathLike | None = None,
    progress: bool | None = None,
    params: Mapping[str, Any] | None = None,
    **more_params: Any,
) -> Judgement:
    """Tests a bound in N, D, B and M, on sizes and machines that the judge picks. The options are those of the command.

    For a Python algorithm the effort is by default fitted to its speed. Passing the result's `effort` repeats the same
    runs on any computer. A wrong answer, or a run beyond M, is an `Error`.
    """
    _load_pandas()
    from ._tables import of_csv

    name = name_of(algorithm)
    with _temporary_folder() as temporary, Observer(f"judging {name}", progress) as observer:
        folder = Path(temporary if out is None else out)
        options = {
            "bound": bound,
            "assumptions": several(assume),
            "families": several(gen),
            "params": [(key, as_text(value)) for key, value in {**(params or {}), **more_params}.items()],
            "seed": count("the seed", seed),
            "effort": 1.0 if effort is None else float(effort),
            "seconds": _SECONDS_TO_JUDGE if effort is None and name in defined else None,
            # Python functions take turns anyway.
            "jobs": (1 if name in defined else None) if jobs is None else count("jobs", jobs, least=1),
            "out": folder,
        }
        found, spent = _failures.raised_again(lambda: _native.judge(observer, name, options))
        judgement = Judgement(json.loads(found), effort=spent)
        judgement.results, judgement.plot = of_csv(folder / "results.csv"), _picture(folder / "ratios.svg")
    return judgement


def main(arguments: Sequence[str] | None = None) -> int:
    """The `pdmlab` command, with the algorithms that are registered. It returns the exit status.

    It is for the end of a script: bad usage, `--help` and Ctrl-C end the process.
    """
    handler = signal.getsignal(signal.SIGINT)
    sys.stdout.flush()
    try:
        return _native.main(["pdmlab", *(sys.argv[1:] if arguments is None else arguments)])
    finally:
        # The command installs a handler of its own, which removes its unfinished files.
        if handler is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, handler)
