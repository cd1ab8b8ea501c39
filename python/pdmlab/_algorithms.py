"""Algorithms that are written in Python."""

import inspect
import json
import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _failures, _native
from ._memory import Meter
from ._native import Error, File, Machine
from ._values import as_text, count, several

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Edges = TypeVar("_Edges")

# The fields of an output that hold vertex numbers, and get the input's labels in the table.
VERTEX_FIELDS = ("vertex", "parent", "node", "u", "v")


class Graph(NamedTuple, Generic[_Edges]):
    """A graph, or linked lists, on the vertices from 0 to before `vertices`.

    `edges` has the fields `u` and `v`, and `weight` if that was asked for. It is a file, and for a checker an array.
    """

    vertices: int
    edges: _Edges


@dataclass(frozen=True)
class Definition:
    """A function with what `algorithm` says of it."""

    function: Callable[..., Any]
    check: Callable[..., Any] | None
    name: str
    problem: str
    input: str
    weighted: bool
    bound: str
    space: str
    assumptions: list[str]
    families: list[str]
    average_case: bool
    least_stripes: int | None
    parameters: list[tuple[str, str, str]]

    @property
    def dtype(self) -> np.dtype[Any]:
        edge = [("u", np.uint32), ("v", np.uint32)] + [("weight", np.float64)] * self.weighted
        return np.dtype(np.uint64) if self.input == "keys" else np.dtype(edge)

    def attempt(
        self, meter: Meter, machine: Machine, file: File, vertices: int | None, values: dict[str, str]
    ) -> "Attempt":
        arguments = {name: _READERS[kind](values[name]) for name, kind, _ in self.parameters}
        return Attempt(self, meter, machine, file, vertices, arguments)

    def failed(self, exception: BaseException) -> str:
        return _failures.keep(exception)


_READERS: dict[str, Callable[[str], Any]] = {"int": int, "float": float, "bool": "true".__eq__, "str": str}


def _in_memory(value: Any) -> Any:
    """A file as an array, and likewise each part of a tuple."""
    if isinstance(value, File):
        return value.read(0, value.blocks) if len(value) else np.empty(0, value.dtype)
    return tuple(map(_in_memory, value)) if isinstance(value, tuple) else value


def _plain(value: Any) -> Any:
    """A value that JSON holds exactly."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(part) for part in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if isinstance(value, int):
        return value if -(2**63) <= value < 2**64 else str(value)
    if value is None or isinstance(value, str):
        return value
    raise Error(f"an answer holds numbers, strings, lists and dicts, and not a {type(value).__name__}")


@dataclass
class Attempt:
    """One call of a function. The library takes it through its stages."""

    definition: Definition
    meter: Meter
    machine: Machine
    file: File
    vertices: int | None
    arguments: dict[str, Any]
    result: Any = None

    def _input(self, records: Any) -> Any:
        return records if self.vertices is None else Graph(self.vertices, records)

    def _part(self, kind: type) -> Any:
        parts = self.result if isinstance(self.result, tuple) else (self.result,)
        return next((part for part in parts if isinstance(part, kind)), None)

    def solve(self) -> None:
        function, given = self.definition.function, self._input(self.file)
        with self.meter:
            self.result = _failures.interruptibly(lambda: function(self.machine, given, **self.arguments))
        is_pair = isinstance(self.result, tuple) and len(self.result) == 2
        is_pair = is_pair and self.has_output and self._part(Mapping) is not None
        if not (is_pair or self.result is None or isinstance(self.result, File | Mapping)):
            found = type(self.result).__name__
            raise Error(f"{self.definition.name} must return a file, a dict, both or None, and returned a {found}")

    def answer(self) -> str:
        return json.dumps(_plain(self._part(Mapping) or {}))

    @property
    def has_output(self) -> bool:
        return self._part(File) is not None

    @property
    def names_vertices(self) -> bool:
        return any(field in VERTEX_FIELDS for field in self._part(File).dtype.names or ())

    def output(self) -> NDArray[Any]:
        records: NDArray[Any] = _in_memory(self._part(File))
        return records

    @property
    def has_checker(self) -> bool:
        return self.definition.check is not None

    def verify(self) -> None:
        check, given, result = self.definition.check, self._input(_in_memory(self.file)), _in_memory(self.result)
        assert check is not None
        try:
            verdict = _failures.interruptibly(lambda: check(given, result))
        except AssertionError as failure:
            raise Error(str(failure) or "its checker rejects it").with_traceback(failure.__traceback__) from None
        if not (verdict is None or isinstance(verdict, bool | np.bool_)):
            raise TypeError(f"a checker must return True, False or None, and returned a {type(verdict).__name__}")
        if verdict is not None and not verdict:
            raise Error("its checker rejects it")


defined: dict[str, Definition] = {}


def name_of(algorithm: str | Callable[..., Any]) -> str:
    """The name of an algorithm that may be given as its function."""
    if isinstance(algorithm, str):
        return algorithm
    names = [name for name, definition in defined.items() if definition.function is algorithm]
    if len(names) != 1:
        raise Error(f"{algorithm!r} is not registered under one name; see `pdmlab.algorithm`")
    return names[0]


def _parameters(function: Callable[..., Any]) -> list[tuple[str, str, str]]:
    signature = inspect.signature(function)
    try:
        taken = signature.bind(None, None).arguments
    except TypeError:
        raise Error("an algorithm takes the machine and its input, and any other argument needs a default") from None
    return [
        (name, type(one.default).__name__, as_text(one.default))
        for name, one in signature.parameters.items()
        if name not in taken and type(one.default).__name__ in _READERS
    ]


def algorithm(
    name: str,
    *,
    input: Literal["keys", "list", "graph", "outerplanar", "planar"] = "keys",
    bound: str,
    check: Callable[[Any, Any], Any] | None = None,
    assume: str | Iterable[str] = (),
    families: str | Iterable[str] = (),
    space: str = "N/B",
    weighted: bool = False,
    least_stripes: int | None = None,
    average_case: bool = False,
) -> Callable[[_Function], _Function]:
    """Registers `function(machine, input)` as an algorithm, in place of any earlier one with this name.

    The input is a `File` of keys, or a `Graph`. The function returns a `File`, a dict for the report's `answer`, both
    or None. Its further arguments, with a default of type int, float, bool or str, become parameters.

    `bound` and `space` are the formulas that it claims for its I/Os and for its blocks in use, where `assume` holds.
    `check(input, result)` sees every file as an array, and rejects by returning False or by a failed `assert`.
    `families` are those that the judge starts from; with `average_case` it searches for no worse input.
    A machine with M < `least_stripes` * D * B is refused.
    """
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.-]*", name):
        raise Error(f"the name of an algorithm has letters, digits, `-`, `_` and `.`, unlike {name!r}")

    def register(function: _Function) -> _Function:
        definition = Definition(
            function=function,
            check=check,
            name=name,
            problem=(inspect.getdoc(function) or "").partition("\n")[0],
            input=input,
            weighted=weighted,
            bound=bound,
            space=space,
            assumptions=several(assume),
            families=several(families),
            average_case=bool(average_case),
            least_stripes=None if least_stripes is None else count("least_stripes", least_stripes),
            parameters=_parameters(function),
        )
        _native.register(definition)
        defined[name] = definition
        return function

    return register
