"""A project as JSON values, and back. Stores, histories, reports and source sheets are written once, and numbered."""

import math
import re
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from shelfplanner.demand.model import Model, build_model
from shelfplanner.files.json_codec import WHOLE, Codec, require_known
from shelfplanner.files.project_schema import HISTORY_KEYS, MODEL_KEYS, REPORT, SHEET_KEYS, project_codec, store_codec
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.store.columns import MOST_FACINGS, TABLES
from shelfplanner.store.draft import Origin
from shelfplanner.store.history import History
from shelfplanner.store.reports import Report
from shelfplanner.store.values import Store

# Releases 1 and 2 saved these warnings as text. A plan now derives them, so a saved copy would only go stale.
_ONCE_SAVED = re.compile(
    "^A full shelf lasts less than|^Min days of supply cannot be checked|^Also too large for every shelf"
    "| fits on no shelf, so it is not stocked: "
)
# The keys in which a model differs from its store's. Deriving demand again is the slow part of saving.
_OVERRIDES: WeakKeyDictionary[Model, tuple[str, ...]] = WeakKeyDictionary()


def project_to_json(project: Project) -> dict[str, Any]:
    shared = _SharedParts()
    content = shared.codec.write(project)
    stores = {str(index): shared.store_codec.write(store) for index, store in enumerate(shared.stores)}
    histories = {str(index): shared.write_history(history) for index, history in enumerate(shared.histories)}
    reports = {str(index): REPORT.write(report) for index, report in enumerate(shared.reports)}
    return {"project": content, "stores": stores, "sheets": shared.sheets, "histories": histories, "reports": reports}


def project_from_json(content: dict[str, Any]) -> Project:
    """Read content of the current format version. Raises UnknownName, or any other error if it makes no sense."""
    require_known(content, ("project", "stores", "sheets", "histories", "reports"))
    shared = _SharedParts()
    histories, reports = content.get("histories", {}), content.get("reports", {})
    shared.reports = [_checked_report(REPORT.read(reports[str(index)])) for index in range(len(reports))]
    shared.histories = [shared.read_history(histories[str(index)]) for index in range(len(histories))]
    shared.stores = [shared.store_codec.read(content["stores"][str(index)]) for index in range(len(content["stores"]))]
    shared.sheets = [Origin(row=0, **_read_keys(SHEET_KEYS, sheet)) for sheet in content["sheets"]]
    with np.errstate(all="ignore"):
        project: Project = shared.codec.read(content["project"])
    for table in TABLES.values():
        require_known({key for row in project.draft.rows(table.key) for key in row.cells}, table.by_key)
    return project


class _SharedParts:
    """The stores, histories and source sheets of one file, and the codecs that refer to them."""

    def __init__(self) -> None:
        self.stores: list[Store] = []
        self.sheets: list[Any] = []
        self.histories: list[History] = []
        self.reports: list[Report] = []
        self._sheet_numbers: dict[tuple[object, ...], int] = {}
        self._models: dict[int, Model] = {}
        origin, model = Codec(self._write_origin, self._read_origin), Codec(self._write_model, self._read_model)
        history = Codec(lambda v: _number_in(self.histories, v), lambda v: self.histories[WHOLE.read(v)])
        self.codec, self.store_codec = project_codec(origin, model, history, _checked), store_codec(history)

    def write_history(self, history: History) -> dict[str, Any]:
        numbers = [_number_in(self.reports, report) for report in history.reports]
        return {"reports": numbers, **_write_keys(HISTORY_KEYS, history)}

    def read_history(self, value: dict[str, Any]) -> History:
        reports = [self.reports[WHOLE.read(number)] for number in value["reports"]]
        if len({report.id for report in reports}) < len(reports):
            raise ValueError("Two reports have one id.")
        return History.of(reports, **_read_keys(HISTORY_KEYS, {k: v for k, v in value.items() if k != "reports"}))

    def _write_origin(self, origin: Origin) -> list[int]:
        key = origin.file, origin.sheet, id(origin.letters)
        if key not in self._sheet_numbers:
            self._sheet_numbers[key] = _number_in(self.sheets, _write_keys(SHEET_KEYS, origin))
        return [self._sheet_numbers[key], origin.row]

    def _read_origin(self, value: list[int]) -> Origin:
        sheet, row = map(WHOLE.read, value)
        return replace(self.sheets[sheet], row=row)

    def _write_model(self, model: Model) -> dict[str, Any]:
        if model not in _OVERRIDES:
            plain = build_model(model.store)
            names = {key: part.attribute or key for key, part in MODEL_KEYS.items()}
            _OVERRIDES[model] = tuple(k for k, n in names.items() if not _equal(getattr(model, n), getattr(plain, n)))
        changed = _write_keys({key: MODEL_KEYS[key] for key in _OVERRIDES[model]}, model)
        return {"store": _number_in(self.stores, model.store), **changed}

    def _read_model(self, value: dict[str, Any]) -> Model:
        number, changed = value["store"], {key: each for key, each in value.items() if key != "store"}
        if number not in self._models:
            self._models[number] = build_model(self.stores[number])
        model = replace(self._models[number], **_read_keys(MODEL_KEYS, changed)) if changed else self._models[number]
        _OVERRIDES[model] = tuple(changed)
        return model


def _write_keys(keys: dict[str, Codec], value: object) -> dict[str, Any]:
    return {key: part.write(getattr(value, part.attribute or key)) for key, part in keys.items()}


def _read_keys(keys: dict[str, Codec], value: dict[str, Any]) -> dict[str, Any]:
    require_known(value, keys)
    return {keys[key].attribute or key: keys[key].read(each) for key, each in value.items()}


def _checked(plan: Plan) -> Plan:
    """The plan, if it fits its store. A damaged one must fail now, not later in a page that draws it."""
    facings, model = plan.facings, plan.model
    boards = {(board.aisle, board.bay, board.shelf) for board in plan.boards}
    if not (
        facings.shape == model.width.shape
        and 0 <= facings.min() <= facings.max() <= MOST_FACINGS
        and model.width.min() > 0
        and math.isfinite(plan.profit)
        and all(p.sku in model.index_of and (p.aisle, p.bay, p.shelf) in boards for p in plan.placements or ())
    ):
        raise ValueError("The plan does not fit its store.")
    return replace(plan, notes=tuple(note for note in plan.notes if not _ONCE_SAVED.search(str(note))))


def _checked_report(report: Report) -> Report:
    sound = report.periods and all(period.days > 0 and period.trading_days > 0 for period in report.periods)
    if not sound or any(table.shape != (len(report.skus), len(report.periods)) for table in report.tables.values()):
        raise ValueError("The report does not fit its periods.")
    return report


def _equal(first: Any, second: Any) -> bool:
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(_equal, first, second))
    return np.array_equal(first, second)


def _number_in(known: list[Any], value: Any) -> int:
    if value not in known:
        known.append(value)
    return known.index(value)
