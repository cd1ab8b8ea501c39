"""From any values to the records of a file."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import Error, File


def as_records(values: Any, dtype: np.dtype[Any]) -> NDArray[Any]:
    """`values` as a contiguous array of `dtype`. An integer is never wrapped or rounded to fit."""
    is_array = isinstance(values, np.ndarray | np.generic)
    if is_array and values.dtype == dtype:
        return np.ascontiguousarray(values)
    if is_array and len(values.dtype.names or ()) != len(dtype.names or ()):
        raise Error(f"records of {dtype} are needed, and these are of {values.dtype}")
    try:
        with np.errstate(invalid="ignore"):
            records = np.array(values, dtype, order="C", ndmin=1)
    except (TypeError, ValueError, OverflowError) as cause:
        raise Error(f"these are not records of {dtype}: {cause}") from None
    if is_array:
        fields = zip(dtype.names or (), values.dtype.names or (), strict=True)
        pairs = [(records[ours], values[theirs]) for ours, theirs in fields] or [(records, values)]
        for new, old in pairs:
            _check_integers(new, np.atleast_1d(old))
    elif records.ndim == 1 and (dtype.names or dtype.kind in "iu"):
        is_one = not np.iterable(values) or (dtype.names and isinstance(values, tuple))
        for value in [values] if is_one else values:
            _check_value(value, dtype)
    return records


def _check_value(value: Any, dtype: np.dtype[Any]) -> None:
    if dtype.names:
        parts = value if np.iterable(value) else [value] * len(dtype.names)
        for part, name in zip(parts, dtype.names, strict=True):
            _check_value(part, dtype[name])
    elif dtype.base.kind in "iu" and type(value) is not int:
        _check_integers(np.array([value]).astype(dtype.base), np.array([value]))


def _check_integers(new: NDArray[Any], old: NDArray[Any]) -> None:
    if new.dtype.kind not in "iu":
        return
    is_changed = new != old
    if old.dtype.kind == "f":
        # Mixing uint64 with int64 gives floats, which have lost the low bits of a large key.
        is_changed |= np.abs(old) > 2.0 ** (np.finfo(old.dtype).nmant + 1)
    if is_changed.any():
        raise Error(f"the {old.dtype} {old[is_changed][0]} is not exactly a {new.dtype}")


class Writer:
    """Appends to a file through a buffer of one stripe, so that records may come in any portions.

    Use it in a `with` statement, whose end writes the rest and gives back the memory.
    """

    __slots__ = ("_buffer", "_filled", "_size", "file")

    def __init__(self, file: File) -> None:
        self.file = file
        self._size = file.machine.D * file.per_block
        self._buffer = np.empty(self._size, file.dtype)
        self._filled = 0

    def push(self, record: Any) -> None:
        """Adds one record, as NumPy assigns it to an array."""
        self._buffer[self._filled] = record
        self._filled += 1
        if self._filled == self._size:
            self.file.append(self._buffer)
            self._filled = 0

    def extend(self, records: ArrayLike) -> None:
        """Adds an array or list of records."""
        buffer, filled, size = self._buffer, self._filled, self._size
        if not size:
            raise Error("the writer is closed")
        rest = as_records(records, buffer.dtype)
        if filled + len(rest) >= size:
            buffer[filled:] = rest[: size - filled]
            self.file.append(buffer)
            end = len(rest) - (filled + len(rest)) % size
            if end > size - filled:
                self.file.append(rest[size - filled : end])
            rest, filled = rest[end:], 0
        self._filled = filled + len(rest)
        buffer[filled : self._filled] = rest

    def close(self) -> File:
        """Writes what is still buffered, and returns the file."""
        self.file.append(self._buffer[: self._filled])
        self._buffer, self._filled, self._size = np.empty(0, self._buffer.dtype), 0, 0
        return self.file

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is None:
            self.close()
