"""Log-linear regression by iteratively reweighted least squares, with a normal prior on each coefficient."""

from typing import Any

import numpy as np
from scipy import sparse

from shelfplanner.arrays import Floats, Ints

_MOST_STEPS = 30
_SETTLED = 1e-7


def by_group(group: Ints, count: int, values: Floats | None = None) -> Any:
    """A sparse column for each group, which holds its rows' values, or 1."""
    values = np.ones(len(group)) if values is None else values
    return sparse.csr_array((values, (np.arange(len(group)), group)), (len(group), count))


def log_linear(
    observed: Floats, start: Floats, terms: list[tuple[Any, float]], counting: Floats | float, scatter: Floats | float
) -> Floats:
    """Fit `observed ≈ start × exp(columns @ coefficients)`, with variance `counting × mean + scatter × mean²`.

    Each term is a block of columns, and the prior standard deviation of its coefficients around 0.
    Returns the fitted means.
    """
    design = sparse.hstack([sparse.csr_array(columns) for columns, _ in terms], format="csr")
    ridge = np.concatenate([np.full(columns.shape[1], spread**-2) for columns, spread in terms])
    coefficients = np.zeros(len(ridge))
    fitted = start
    for _ in range(_MOST_STEPS):
        weight = fitted / (counting + scatter * fitted)
        precision = (design.T @ design.multiply(weight[:, None]) + sparse.diags_array(ridge)).toarray()
        gradient = design.T @ (weight * (observed / fitted - 1)) - ridge * coefficients
        # scipy's sparse solvers would bring a second BLAS into the installer.
        step = np.linalg.solve(precision, gradient)
        # A full step from a poor start can overshoot without end.
        coefficients += step / max(1.0, np.abs(design @ step).max())
        fitted = start * np.exp(design @ coefficients)
        if np.abs(step).max() < _SETTLED:
            break
    return fitted
