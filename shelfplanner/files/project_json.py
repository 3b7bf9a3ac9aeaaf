"""A project as JSON values, and back.

Dataclasses are walked by their type hints, so a new column or a new field with a default is saved with no change
here, and older files still open. Nothing in a file can name a class: the hints alone decide what is built.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass, replace
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, Union, get_args, get_origin, get_type_hints
from weakref import WeakKeyDictionary

import numpy as np

from shelfplanner.demand.model import Model, build_model
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.store.columns import MOST_FACINGS, TABLES
from shelfplanner.store.draft import Origin
from shelfplanner.store.values import Store

_SCALARS = {str: (str,), bool: (bool,), int: (int,), float: (int, float), NoneType: (NoneType,)}
# The search's working state only speeds up the next run.
_NEVER_SAVED = {(Plan, "memory")}
# Deriving demand again is the slow part of saving, and a model never changes.
_DEPARTURES: WeakKeyDictionary[Model, tuple[str, ...]] = WeakKeyDictionary()


class UnknownName(Exception):
    """The file holds a field or column that this version lacks. Passing over it would lose it on saving."""


def project_to_json(project: Project) -> dict[str, Any]:
    coder = _Coder()
    content = coder.of(Project).write(project)
    stores = {str(index): coder.of(Store).write(store) for index, store in enumerate(coder.stores)}
    return {"project": content, "stores": stores, "sheets": coder.sheets}


def project_from_json(content: dict[str, Any]) -> Project:
    """Raises UnknownName, or any other error for content that makes no sense."""
    _known(content, ("project", "stores", "sheets"))
    coder = _Coder()
    coder.stores = [coder.of(Store).read(content["stores"][str(index)]) for index in range(len(content["stores"]))]
    coder.sheets = [coder.record(Origin).read({**sheet, "row": 0}) for sheet in content["sheets"]]
    with np.errstate(all="ignore"):
        project: Project = coder.of(Project).read(content["project"])
    for table in TABLES.values():
        _known({key for row in project.draft.rows(table.key) for key in row.cells}, table.by_key)
    return project


class _Code(NamedTuple):
    write: Callable[[Any], Any]
    read: Callable[[Any], Any]


class _Coder:
    """For one file. Stores and source sheets are written once, and referred to by number."""

    def __init__(self) -> None:
        self.stores: list[Store] = []
        self.sheets: list[Any] = []
        self._sheet_numbers: dict[tuple[object, ...], int] = {}
        self._models: dict[int, Model] = {}
        self._codes: dict[Any, _Code] = {
            Origin: _Code(self._write_origin, self._read_origin),
            Model: _Code(self._write_model, self._read_model),
        }

    def of(self, hint: Any) -> _Code:
        if hint not in self._codes:
            self._codes[hint] = self._make(hint)
        return self._codes[hint]

    def _make(self, hint: Any) -> _Code:
        kind, parts = get_origin(hint) or hint, get_args(hint)
        if hint in _SCALARS:
            return _Code(int if hint is int else _same, _checker(_SCALARS[hint]))
        if kind is Literal:
            return self.of(type(parts[0]))
        if kind in (Union, UnionType):
            if len(parts) == 2 and NoneType in parts:
                write, read = self.of(next(part for part in parts if part is not NoneType))
                return _Code(lambda v: None if v is None else write(v), lambda v: None if v is None else read(v))
            return _Code(_same, _checker(tuple(each for part in parts for each in _SCALARS[part])))
        if kind is np.ndarray:
            return _Code(np.ndarray.tolist, lambda v: _array(v, get_args(parts[1])[0]))
        if kind in (Mapping, dict):
            write, read = self.of(parts[1])
            return _Code(lambda v: {k: write(e) for k, e in v.items()}, lambda v: {k: read(e) for k, e in v.items()})
        if kind in (list, frozenset) or (kind is tuple and parts[-1] is ...):
            write, read = self.of(parts[0])
            return _Code(
                lambda v: [write(e) for e in (sorted(v) if kind is frozenset else v)],
                lambda v: kind(read(e) for e in _list(v)),
            )
        if kind is tuple:
            return self._row(parts, tuple)
        if hasattr(hint, "_fields"):
            return self._row(tuple(_hints(hint).values()), hint._make)
        if hint is Plan:
            write, read = self.record(Plan)
            return _Code(write, lambda v: _sound(read(v)))
        if is_dataclass(hint):
            return self.record(hint)
        raise TypeError(f"A project file cannot hold a {hint}.")

    def _row(self, hints: tuple[Any, ...], build: Callable[[Any], Any]) -> _Code:
        codes = [self.of(hint) for hint in hints]
        return _Code(
            lambda v: [code.write(each) for code, each in zip(codes, v, strict=True)],
            lambda v: build(code.read(each) for code, each in zip(codes, _list(v), strict=True)),
        )

    def record(self, kind: Any) -> _Code:
        own = [field for field in fields(kind) if field.init and (kind, field.name) not in _NEVER_SAVED]
        codes = {field.name: self.of(_hints(kind)[field.name]) for field in own}
        # Other defaults are written out, so that a file keeps its meaning if they change.
        empty = {field.name: field.default for field in own if field.default in (None, "", ())}

        def write(value: Any) -> dict[str, Any]:
            return {
                name: code.write(each)
                for name, code in codes.items()
                if (each := getattr(value, name)) is not empty.get(name, codes)
            }

        def read(value: dict[str, Any]) -> Any:
            _known(value.keys(), codes)
            return kind(**{name: codes[name].read(each) for name, each in value.items()})

        return _Code(write, read)

    def _write_origin(self, origin: Origin) -> list[int]:
        key = tuple(id(getattr(origin, name)) for name in _hints(Origin) if name != "row")
        if key not in self._sheet_numbers:
            sheet = self.record(Origin).write(origin)
            del sheet["row"]
            self._sheet_numbers[key] = _number_in(self.sheets, sheet)
        return [self._sheet_numbers[key], origin.row]

    def _read_origin(self, value: list[int]) -> Origin:
        sheet, row = map(self.of(int).read, value)
        return replace(self.sheets[sheet], row=row)

    def _write_model(self, model: Model) -> dict[str, Any]:
        """Its store, and whatever in it differs from what that store gives."""
        if model not in _DEPARTURES:
            plain = build_model(model.store)
            names = [name for name in _hints(Model) if name != "store"]
            _DEPARTURES[model] = tuple(n for n in names if not _equal(getattr(model, n), getattr(plain, n)))
        changed = {name: self.of(_hints(Model)[name]).write(getattr(model, name)) for name in _DEPARTURES[model]}
        return {"store": _number_in(self.stores, model.store), **changed}

    def _read_model(self, value: dict[str, Any]) -> Model:
        _known(value.keys(), _hints(Model))
        number = value["store"]
        if number not in self._models:
            self._models[number] = build_model(self.stores[number])
        changed = {name: self.of(_hints(Model)[name]).read(each) for name, each in value.items() if name != "store"}
        model = replace(self._models[number], **changed) if changed else self._models[number]
        _DEPARTURES[model] = tuple(changed)
        return model


@cache
def _hints(kind: Any) -> dict[str, Any]:
    return get_type_hints(kind, localns={"Plan": Plan})


def _sound(plan: Plan) -> Plan:
    """Fail now, not later in a page that draws it."""
    facings, model = plan.facings, plan.model
    boards = {(board.aisle, board.bay, board.shelf) for board in plan.store.boards}
    if not (
        facings.shape == model.width.shape
        and 0 <= facings.min() <= facings.max() <= MOST_FACINGS
        and model.width.min() > 0
        and math.isfinite(plan.profit)
        and all(p.sku in model.index_of and (p.aisle, p.bay, p.shelf) in boards for p in plan.placements or ())
    ):
        raise ValueError("The plan does not fit its store.")
    return plan


def _known(names: Any, known: Any) -> None:
    for name in names:
        if name not in known:
            raise UnknownName(str(name)[:40])


def _checker(kinds: tuple[type, ...]) -> Callable[[Any], Any]:
    def check(value: Any) -> Any:
        if type(value) not in kinds:
            raise TypeError(f"Expected {kinds}, found {type(value)}.")
        return value

    return check


_list = _checker((list,))


def _same(value: Any) -> Any:
    return value


def _array(values: Any, kind: type) -> np.ndarray:
    return np.array(_list(values)).astype(kind, casting="safe" if values else "unsafe")


def _equal(first: Any, second: Any) -> bool:
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(_equal, first, second))
    return np.array_equal(first, second)


def _number_in(known: list[Any], value: Any) -> int:
    if value not in known:
        known.append(value)
    return known.index(value)
