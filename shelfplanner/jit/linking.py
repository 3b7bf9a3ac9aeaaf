"""Optimise a kernel and make its machine code once, together with all that it calls.

Left alone, numba does both for every function, and again for each caller that the function is linked into.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary


@contextmanager
def linking_late(codegen: Any) -> Iterator[None]:
    """Have numba use `_LateLibrary` meanwhile. The caller holds numba's compiler lock."""
    usual = codegen._library_class
    codegen._library_class = _LateLibrary
    try:
        yield
    finally:
        codegen._library_class = usual


class _LateLibrary(JITCodeLibrary):
    """A function's LLVM module, which stays intermediate code unless Python needs an entry into it."""

    _has_machine_code = False

    @property
    def codegen(self) -> Any:
        return self._codegen if self._has_machine_code else _WithoutAddresses(self._codegen)

    def finalize(self) -> None:
        for library in dict.fromkeys(self._linking_libraries):
            self._reload_init.update(library._reload_init)
            self._final_module.link_in(library._get_module_for_linking(), preserve=True)
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        if not self._has_machine_code:
            if not any(function.name == name for function in self.get_defined_functions()):
                return 0
            self._make_machine_code()
        return int(super().get_pointer_to_function(name))

    def _make_machine_code(self) -> None:
        for function in self.get_defined_functions():
            # What was linked in is this kernel's own copy, which LLVM may then specialise or drop.
            if function.linkage == Linkage.linkonce_odr and function.name.startswith("_ZN"):
                function.linkage = Linkage.internal
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)
        self._final_module.verify()
        self._finalize_final_module()

    def _finalize_final_module(self) -> None:
        """Hand the module to the engine. A library that is read from the cache starts here."""
        super()._finalize_final_module()
        self._has_machine_code = True

    def _optimize_functions(self, module: Any) -> None:
        """Simplify each function before it is copied into its callers. Unlike numba, skip mere declarations."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)


class _WithoutAddresses:
    """numba's code generator, for a library that has no memory in which to store its environment."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: object) -> None:
        """Do nothing. Only code that handles Python objects reads it, and no kernel does."""
