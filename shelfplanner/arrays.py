"""Names for the array types in use, and two aids for passing them to kernels."""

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


def copied(arrays: Arrays) -> Arrays:
    """A named tuple of arrays, each copied."""
    return cast(Callable[..., Arrays], type(arrays))(*(array.copy() for array in arrays))
