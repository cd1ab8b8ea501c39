"""Algorithms in Python: their counts, their memory, their failures, and Ctrl-C."""

import _thread
import importlib
import sys
import threading
import time
import traceback
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pytest

import pdmlab
from pdmlab import File, Graph, Machine

KEYS = np.arange(1000, dtype=np.uint64)
Function = Callable[[Machine, File], Any]


def run(function: Function, keys: Any = KEYS, **options: Any) -> pdmlab.Run:
    pdmlab.algorithm("tested", bound="scan(N)")(function)
    return pdmlab.run("tested", keys, D=4, B=10, M=options.pop("M", 4096), **options)


def sweep(algorithms: list[str], out: Path | None = None, n: Any = 640) -> pdmlab.Swept:
    experiment = {"name": "a", "algorithms": algorithms, "families": ["keys"], "n": n, "D": 1, "B": 32, "M": 1024}
    return pdmlab.sweep({"experiment": [experiment]}, out, jobs=2)


@pytest.mark.parametrize(
    ("work", "ios", "read", "written"),
    [
        (lambda machine, keys: list(keys.scan()), 25, 100, 0),
        (lambda machine, keys: list(keys.scan(3, 12)), 3, 9, 0),
        (lambda machine, keys: [keys.read(block) for block in (7, 0, 7)], 3, 3, 0),
        (lambda machine, keys: keys.read(95, 1000), 2, 5, 0),
        (lambda machine, keys: machine.read_step([(keys, 0), (keys, 41), (keys, 99)]), 1, 3, 0),
        (lambda machine, keys: machine.create().append(KEYS[:41]), 2, 0, 5),
        (lambda machine, keys: [file.append([1, 2]) for file in [machine.create()] * 2], 3, 1, 2),
        (lambda machine, keys: (len(keys), keys.blocks, keys.disk_of(5), machine.create().append([])), 0, 0, 0),
    ],
)
def test_only_transfers_count(work: Function, ios: int, read: int, written: int) -> None:
    report = run(lambda machine, keys: {"made": work(machine, keys) is not None}).report
    assert (report["ios"], report["blocks_read"], report["blocks_written"]) == (ios, read, written)
    assert report["warnings"] == []


@pytest.mark.parametrize("dtype", ["u1", "u8", "u4,u4,u4", "u8,f8,S40"])
@pytest.mark.parametrize("backend", ["memory", "file", "direct"])
def test_a_file_holds_what_was_written(dtype: str, backend: str) -> None:
    random = np.random.default_rng(1)
    records = np.frombuffer(random.bytes(700 * np.dtype(dtype).itemsize), dtype)
    portions = np.split(records, np.sort(random.integers(700, size=25)))

    def work(machine: Machine, _: File) -> None:
        direct = machine.create(dtype, shuffle=True)
        for portion in portions:
            direct.append(portion)
        before = machine.ios
        with pdmlab.Writer(machine.create(dtype)) as writer:
            writer.push(records[0])
            for portion in portions:
                writer.extend(portion)
        assert machine.ios - before == -(-701 // (machine.D * writer.file.per_block))
        assert writer.file.read(0, 1000)[1:].tobytes() == records.tobytes()
        assert np.concatenate(list(direct.scan())).tobytes() == records.tobytes()
        direct.overwrite(2, direct.read(0))
        assert direct.read(2).tobytes() == records[: direct.per_block].tobytes()

    run(work, backend=backend, M=2**16)


def test_a_step_writes_to_independent_disks() -> None:
    def work(machine: Machine, keys: File) -> File:
        first, second = machine.create(), machine.create()
        with pytest.raises(pdmlab.Error, match="two blocks of disk 0"):
            machine.write_step([(first, [1]), (second, [2])])
        first.append(keys.read(0))
        machine.write_step([(first, [7]), (second, [8, 9])])
        assert [list(block) for block in machine.read_step([(first, 1), (second, 0)])] == [[7], [8, 9]]
        return first

    done = run(work)
    assert done.table is not None
    assert (done.report["ios"], list(done.table["key"])) == (4, [*range(10), 7])


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (lambda machine, keys: keys.read(100), "no block 100 in a file of 100 blocks"),
        (lambda machine, keys: keys.read(-1), "no block -1"),
        (lambda machine, keys: keys.append([1]), "input cannot be changed"),
        (lambda machine, keys: keys.overwrite(0, [1]), "holds 10 records"),
        (lambda machine, keys: machine.read_step([(keys, 1), (keys, 5)]), "two blocks of disk 1"),
        (lambda machine, keys: machine.write_step([(machine.create(), KEYS[:11])]), "1 to 10 records"),
        (lambda machine, keys: machine.create(object), "fixed size"),
        (lambda machine, keys: machine.create("S81"), "larger than a block"),
        (lambda machine, keys: machine.create().append(np.array([0.5])), "0.5 is not exactly a uint64"),
        (lambda machine, keys: machine.create("u4,u4").append([(1.9, 2)]), "1.9 is not exactly a uint32"),
        (lambda machine, keys: machine.create().append(KEYS.reshape(2, -1)), "one dimension"),
        (lambda machine, keys: keys.scan(), "must return a file"),
        (lambda machine, keys: {"set": {1}}, "an answer holds"),
        (lambda machine, keys: pdmlab.run("tested", [1]), "cannot start another run"),
        (lambda machine, keys: tracemalloc.stop(), "tracemalloc was stopped"),
    ],
)
def test_misuse(work: Function, cause: str) -> None:
    with pytest.raises(pdmlab.Error, match=cause):
        run(work, M=2**20)


def test_a_file_is_closed_after_its_run_and_freed_when_dropped() -> None:
    kept: list[File] = []

    def work(machine: Machine, keys: File) -> None:
        kept.append(keys)
        for _ in range(5):
            machine.create().append(KEYS[:100])

    assert run(work).report["peak_disk_blocks"] == 110
    for use in (lambda: kept[0].read(0), lambda: run(lambda machine, keys: machine.read_step([(kept[0], 0)]))):
        with pytest.raises(pdmlab.Error, match="only during their run"):
            use()


@pytest.mark.parametrize("allocate", [bytearray, lambda size: np.ones(size, np.uint8), lambda size: [0] * (size // 8)])
def test_memory_is_measured_to_within_two_kibibytes(allocate: Callable[[int], Any]) -> None:
    limit = 8 * 4096 + 65536
    peak = run(lambda machine, keys: {"size": len(allocate(limit - 2048))}).report["peak_heap_bytes"]
    assert limit - 2048 - 80 <= peak <= limit
    with pytest.raises(pdmlab.Error, match=f"the memory M allows {limit}"):
        run(lambda machine, keys: {"size": len(allocate(limit + 80))})
    assert not tracemalloc.is_tracing()


def test_a_hoard_is_stopped_early() -> None:
    with pytest.raises(pdmlab.Error, match="the memory M allows"):
        run(lambda machine, keys: [keys.read(0, 100) for _ in range(10**9)])


def test_imports_and_the_handles_of_files_are_outside_memory(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (tmp_path / "large_module.py").write_text("TABLE = bytes(10**6)")
    monkeypatch.syspath_prepend(tmp_path)
    importlib.invalidate_caches()

    def work(machine: Machine, _: File) -> dict[str, int]:
        return {"size": len(__import__("large_module").TABLE) + len([machine.create() for _ in range(20_000)])}

    assert run(work).report["peak_heap_bytes"] < 8192
    del sys.modules["large_module"]


def test_an_exception_arrives_with_its_traceback() -> None:
    def divide(machine: Machine, keys: File) -> dict[str, int]:
        return {"quotient": len(keys) // (machine.D - machine.D)}

    for call in (lambda: run(divide), lambda: pdmlab.judge("tested")):
        with pytest.raises(ZeroDivisionError) as caught:
            call()
        assert traceback.extract_tb(caught.tb)[-1].name == "divide"
    with pytest.warns(pdmlab.Note, match="(?s)1 points failed.*in divide"):
        statuses = sweep(["tested", "scan"]).results["status"]
    assert [status.partition(":")[0] for status in statuses] == ["ZeroDivisionError", "ok"]


def test_a_checker_decides() -> None:
    def is_sorted(keys: Any, result: Any) -> bool:
        output, answer = result
        assert answer["keys"] == len(keys), "miscounted"
        return np.array_equal(output, np.sort(keys))

    @pdmlab.algorithm("idle", bound="sort(N)", check=is_sorted)
    def idle(machine: Machine, keys: File, error: int = 0) -> tuple[File, dict[str, int]]:
        return keys, {"keys": len(keys) + error}

    assert pdmlab.run(idle, [1, 2]).report["verified"]
    assert not pdmlab.run(idle, [2, 1], verify=False).report["verified"]
    with pytest.raises(pdmlab.Error, match="wrong result from idle: miscounted"):
        pdmlab.run(idle, [1, 2], error="D")
    with pytest.raises(pdmlab.Error, match=r"at n = .*wrong result from idle: its checker rejects it"):
        pdmlab.judge(idle)


@pytest.mark.parametrize(("kind", "copies"), [("graph", 1), ("outerplanar", 2), ("planar", 2)])
def test_a_graph_comes_as_edges_and_leaves_with_its_nodes(kind: Any, copies: int) -> None:
    @pdmlab.algorithm("copy", input=kind, bound="scan(N)", weighted=kind != "planar")
    def copy(machine: Machine, graph: Graph[File]) -> tuple[File, dict[str, int]]:
        with pdmlab.Writer(machine.create(graph.edges.dtype)) as writer:
            for stripe in graph.edges.scan():
                writer.extend(stripe)
        return writer.file, {"vertices": graph.vertices}

    ladder = nx.relabel_nodes(nx.ladder_graph(40), lambda vertex: ("rung", vertex))
    nx.set_edge_attributes(ladder, 2.5, "weight")
    done = pdmlab.run(copy, ladder, D=2, B=4, M=1024)
    assert done.table is not None
    assert (done.report["answer"], len(done.table)) == ({"vertices": 80}, copies * len(ladder.edges))
    assert set(map(frozenset, zip(done.table["u"], done.table["v"], strict=True))) == set(map(frozenset, ladder.edges))
    assert kind == "planar" or set(done.table["weight"]) == {2.5}


def test_a_sweep_measures_each_function_anew_and_alone(tmp_path: Path) -> None:
    @pdmlab.algorithm("edited", bound="scan(N)")
    def edited(machine: Machine, keys: File) -> dict[str, int]:
        held = bytes(60_000)
        time.sleep(0.01)
        return {"seen": len(held) + sum(len(stripe) for _ in range(scans) for stripe in keys.scan())}

    for scans in (1, 2):
        assert list(sweep(["edited"], tmp_path, n=[320, 640]).results["ios"]) == [10 * scans, 20 * scans]


def test_the_judge_finds_the_parameter_at_fault() -> None:
    @pdmlab.algorithm("one-disk", bound="scan(N)")
    def one_disk(machine: Machine, keys: File) -> dict[str, int]:
        return {"keys": sum(len(keys.read(block)) for block in range(keys.blocks))}

    judgement = pdmlab.judge(one_disk, effort=0.005)
    assert judgement["verdicts"] == {"N": "consistent", "D": "exceeds", "B": "consistent", "M": "consistent"}
    run = judgement["witness"][1]
    assert pdmlab.run(one_disk, gen="keys", **{size: run[size] for size in "nDBM"}).report["ios"] == run["ios"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"name": "sort"}, "own algorithms"), ({"bound": "N +"}, "N \\+"), ({"input": "tree"}, "must be keys")],
)
def test_a_bad_description_is_refused_at_once(options: dict[str, Any], cause: str) -> None:
    options = {"name": "bad", "bound": "N", **options}
    with pytest.raises(pdmlab.Error, match=cause):
        pdmlab.algorithm(**options)(lambda machine, keys: None)


@pytest.mark.parametrize("call", [lambda: pdmlab.run("endless", [1]), lambda: sweep(["endless"])])
@pytest.mark.parametrize("transfers", [False, True])
def test_ctrl_c_stops_the_work(call: Callable[[], Any], transfers: bool) -> None:
    ended = threading.Event()

    @pdmlab.algorithm("endless", bound="N")
    def endless(machine: Machine, keys: File) -> None:
        try:
            _thread.interrupt_main()
            while True:
                keys.read(0) if transfers else None
        finally:
            ended.set()

    with pytest.raises(KeyboardInterrupt):
        call()
    assert ended.wait(60)
    assert run(lambda machine, keys: None).report["ios"] == 0


def test_progress_is_shown_and_erased(capsys: pytest.CaptureFixture[str]) -> None:
    shown: list[str] = []

    def work(machine: Machine, keys: File) -> None:
        while "solve" not in "".join(shown):
            time.sleep(0.1)
            shown.append(capsys.readouterr().err)

    run(work, progress=True)
    assert "tested: solve, 25 I/Os" in "".join(shown)
    assert capsys.readouterr().err.endswith(" \r")
