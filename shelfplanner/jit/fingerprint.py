"""A digest of all that numba bakes into a kernel's machine code.

It is taken from bytecode, so it is the same in any folder and in a frozen program, and it follows only the names
that the kernel uses, so an edit elsewhere costs no compiling.
"""

import hashlib
from collections.abc import Iterator
from enum import EnumMeta
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

# Their versions are part of every cache key, so their functions need not be read.
_LIBRARIES = ("numba", "numpy", "builtins", "math")
# No kernel calls the decorators there, but a field may share a name with one. They reach every kernel imported so far.
_COMPILER = "shelfplanner.jit.compiler"


def fingerprint(*values: object) -> str:
    """A short digest of the values, and of all the code and constants that they reach."""
    words = _Reader().read(values, ())
    return hashlib.sha256("\n".join(words).encode("utf-8", "backslashreplace")).hexdigest()[:24]


class _Reader:
    def __init__(self) -> None:
        self._seen: set[object] = set()

    def read(self, value: Any, names: tuple[str, ...]) -> Iterator[str]:
        """Describe a value in words. `names` are those that the code in hand may take from a module."""
        if isinstance(value, ModuleType):
            yield from self._module(value, names)
        elif isinstance(value, FunctionType):
            yield from self._function(value)
        elif isinstance(value, CodeType):
            yield repr((value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames, value.co_argcount))
            yield from self.read(value.co_consts, names)
        elif isinstance(value, tuple | list):
            yield f"{type(value).__name__} {getattr(value, '_fields', '')} of {len(value)}"
            for part in value:
                yield from self.read(part, names)
        elif isinstance(value, dict):
            yield from self.read(sorted(value.items()), names)
        elif isinstance(value, frozenset):
            yield repr(sorted(map(repr, value)))
        elif isinstance(value, np.ndarray):
            yield repr((value.dtype, value.shape, value.strides, value.tobytes()))
        elif isinstance(value, EnumMeta):
            yield repr(value.__members__)
        elif isinstance(value, type):
            yield f"{value.__module__}.{value.__qualname__}"
            yield repr((getattr(value, "_fields", None), getattr(value, "_field_defaults", None)))
        elif hasattr(value, "__wrapped__"):
            # Another kernel, or an intrinsic.
            yield from self.read((value.__wrapped__, getattr(value, "targetoptions", None)), names)
        else:
            yield repr(value)

    def _module(self, module: ModuleType, names: tuple[str, ...]) -> Iterator[str]:
        yield module.__name__
        if not _is_library(module.__name__) and self._is_new((module, names)):
            yield from self.read([vars(module)[name] for name in names if name in vars(module)], names)

    def _function(self, function: FunctionType) -> Iterator[str]:
        yield f"{function.__module__}.{function.__qualname__}"
        if not _is_library(function.__module__) and self._is_new(function):
            names = tuple(dict.fromkeys(_names(function.__code__)))
            used = [function.__globals__[name] for name in names if name in function.__globals__]
            enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
            yield from self.read((function.__code__, function.__defaults__, used, enclosed), names)

    def _is_new(self, key: object) -> bool:
        new = key not in self._seen
        self._seen.add(key)
        return new


def _is_library(module: str | None) -> bool:
    return module == _COMPILER or (module or "").partition(".")[0] in _LIBRARIES


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
