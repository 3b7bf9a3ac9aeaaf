"""How kernels are compiled and cached.

numba's own cache misses a change in a kernel of another file, writes beside the source and keeps an index that two
processes can spoil. This one keeps each compiled kernel in a file named by all that went into it.
"""

import logging
import os
import pickle
import sys
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba
import numpy as np
import platformdirs
from numba.core import caching, compiler, serialize, sigutils
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from shelfplanner.atomic_write import SaveError, replacing
from shelfplanner.jit.fingerprint import fingerprint
from shelfplanner.jit.linking import linking_late

Function = TypeVar("Function", bound=Callable[..., object])

log = logging.getLogger(__name__)

# Filled when the program is frozen, and only ever read.
SHIPPED_KERNELS = Path(__file__).parents[1] / "kernels"
USER_KERNELS = Path(
    os.environ.get("SHELFPLANNER_KERNELS") or platformdirs.user_cache_path("Shelfplanner", appauthor=False) / "kernels"
)

_VERSIONS = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)
_STALE_SECONDS = 30 * 24 * 3600
# Every kernel imported so far.
KERNELS: list["_Kernel"] = []
_cached_only = ContextVar("cached_only", default=False)


class NotCached(Exception):
    """A kernel would have had to be compiled, within `cached_only`."""


@contextmanager
def cached_only() -> Iterator[None]:
    """On this thread, raise NotCached in place of compiling."""
    token = _cached_only.set(True)
    try:
        yield
    finally:
        _cached_only.reset(token)


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays. It releases the GIL, so the window stays live."""
    return _compiled(function)


def inner(function: Function) -> Function:
    """Compile a function that neither allocates nor returns arrays.

    Counting references to a tuple of arrays on each call would cost more than a move does.
    """
    return _compiled(function, _nrt=False)


def inlined(function: Function) -> Function:
    """Like `inner`, for a function that is merged into the kernels that call it, which saves copying its arguments."""
    return _compiled(function, _nrt=False, forceinline=True)


def _compiled(function: Function, **options: object) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    common = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    KERNELS.append(_Kernel(function, common | options))
    return cast(Function, KERNELS[-1])


class _Kernel(CPUDispatcher):
    """A function as Python calls it: compiled whole, with all that it calls, and cached."""

    def __init__(self, function: Callable[..., object], options: dict[str, object]) -> None:
        self.callee = _Callee(function, targetoptions=options | {"no_cpython_wrapper": True})
        super().__init__(function, targetoptions=options)
        self._cache = _KernelCache(self)
        self.full_name = f"{function.__module__}.{function.__qualname__}"
        self.size = len(function.__code__.co_code)

    @property
    def is_compiled(self) -> bool:
        """Whether this process has it, on its own or as part of a kernel that was compiled here."""
        return bool(self.overloads or self.callee.overloads)

    @property
    def _numba_type_(self) -> Any:
        """What another kernel sees in this one's place."""
        return self.callee._numba_type_

    def compile(self, signature: Any) -> Any:
        with global_compiler_lock:
            # The first refresh builds numba's runtime, which needs machine code at once.
            self.targetctx.refresh()
            with linking_late(self.targetctx.codegen()):
                return super().compile(signature)


class _Callee(CPUDispatcher):
    """A function as other kernels call it: with no entry from Python, no machine code and no cache of its own."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # numba would compile it anew for each constant that it is passed.
        plain = numba.types.unliteral
        return super().get_call_template(tuple(map(plain, args)), {name: plain(kws[name]) for name in kws})


class _KernelCache(caching.NullCache):
    """A cache that cannot be read or written costs time, never a result."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher
        # Windows allows no angle brackets, which a lambda's name has.
        self._name = f"{dispatcher.__module__.rpartition('.')[2]}.{dispatcher.__name__.strip('<>')}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        name = self._file_name(signature, context.codegen())
        for folder in (SHIPPED_KERNELS, USER_KERNELS):
            try:
                # zlib's checksum keeps damaged machine code from ever running.
                parts = pickle.loads(zlib.decompress((folder / name).read_bytes()))
            except FileNotFoundError:
                continue
            except Exception as error:
                log.info("%s cannot be used: %s", folder / name, error)
                continue
            return compiler.CompileResult._rebuild(context, *parts)
        log.info("Compiling %s", name)
        if _cached_only.get():
            raise NotCached(name)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        # Such code holds addresses of this process.
        if result.library.has_dynamic_globals:
            log.warning("%s cannot be cached: it uses a large global array or a function as a value", self._name)
            return
        try:
            USER_KERNELS.mkdir(parents=True, exist_ok=True)
            self._remove_stale()
            with replacing(USER_KERNELS / self._file_name(signature, result.codegen)) as file:
                file.write_bytes(zlib.compress(serialize.dumps(result._reduce()), 1))
        except (OSError, SaveError) as error:
            log.info("%s was not cached: %s", self._name, error)

    def _file_name(self, signature: Any, codegen: Any) -> str:
        arguments, _ = sigutils.normalize_signature(signature)
        switches = (numba.config.BOUNDSCHECK, int(numba.config.OPT))
        key = fingerprint(self._dispatcher, list(map(_shape, arguments)), codegen.magic_tuple(), _VERSIONS, switches)
        return f"{self._name}-{key}.kernel"

    def _remove_stale(self) -> None:
        for file in USER_KERNELS.glob(f"{self._name}-*.kernel"):
            with suppress(OSError):
                if time.time() - file.stat().st_mtime > _STALE_SECONDS:
                    file.unlink()


def _shape(kind: Any) -> tuple[object, ...]:
    """Describe an argument's type. Its name alone would miss two fields of a named tuple changing places."""
    if isinstance(kind, numba.types.BaseTuple):
        parts = kind.types
    else:
        parts = (kind.dtype,) if isinstance(kind, numba.types.List | numba.types.ListType) else ()
    return str(kind), getattr(kind, "instance_class", None), [_shape(part) for part in parts]
