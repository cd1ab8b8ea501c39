"""Python's values, as they would be typed in a command."""

import operator
import os
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np

from ._native import Error

PathLike: TypeAlias = str | os.PathLike[str]
# A count, or a formula such as "32*D*B".
Size: TypeAlias = int | float | str


def as_text(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    return np.format_float_positional(value, trim="-") if isinstance(value, float | np.floating) else str(value)


def several(values: str | Iterable[str]) -> list[str]:
    return [values] if isinstance(values, str) else list(values)


def count(name: str, value: int, least: int = 0) -> int:
    if not least <= operator.index(value) < 2**64:
        raise Error(f"{name} is {value}; it must be from {least} to 2^64 - 1")
    return operator.index(value)


def hosting(
    backend: str | None, scratch: PathLike | Iterable[PathLike], threads: int
) -> tuple[str, list[PathLike], int]:
    """The backend, the folders of its files, and the threads."""
    folders = [scratch] if isinstance(scratch, str | os.PathLike) else list(scratch)
    if backend not in (None, "memory", "file", "direct"):
        raise Error(f"the backend is `{backend}`; it must be memory, file or direct")
    if backend == "memory" and folders:
        raise Error("scratch is for the backend `file` or `direct`")
    if not 1 <= operator.index(threads) <= 1024:
        raise Error(f"threads is {threads}; it must be from 1 to 1024")
    return backend or ("file" if folders else "memory"), folders, operator.index(threads)
