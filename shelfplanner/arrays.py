"""Names for the array types in use, and aids for passing them to kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Arrays = TypeVar("Arrays", bound=tuple[np.ndarray, ...])

# numba compiles a function anew for each literal or integer type that it is called with, unless told it is this one.
whole = cast(Callable[[Any], int], np.int64)


def record_type(whole: str, real: str = "") -> np.dtype:
    """A record with these integer and floating-point fields."""
    return np.dtype([*((name, np.int64) for name in whole.split()), *((name, np.float64) for name in real.split())])


def copied(arrays: Arrays) -> Arrays:
    """A named tuple of arrays, each copied."""
    return cast(Callable[..., Arrays], type(arrays))(*(array.copy() for array in arrays))
