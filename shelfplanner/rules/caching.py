"""Remember what is derived from a model for as long as the model lives."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from shelfplanner.demand.model import Model

T = TypeVar("T")


def per_model(derive: Callable[[Model], T]) -> Callable[[Model], T]:
    """Cache a function of a model. Its result must not refer to the model, or neither is ever freed."""
    results: WeakKeyDictionary[Model, T] = WeakKeyDictionary()

    @wraps(derive)
    def cached(model: Model) -> T:
        if model not in results:
            results[model] = derive(model)
        return results[model]

    return cached
