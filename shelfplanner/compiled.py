"""How kernels are compiled and cached."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays. It releases the GIL, so the window stays live."""
    return cast(Function, numba.njit(nogil=True, cache=True, error_model="numpy")(function))


def inner(function: Function) -> Function:
    """Compile a function that neither allocates nor returns arrays.

    Counting references to a tuple of arrays on each call would cost more than a move does.
    """
    return cast(Function, numba.njit(nogil=True, cache=True, error_model="numpy", _nrt=False)(function))
