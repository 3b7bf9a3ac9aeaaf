"""Shelf planning without a window. The names in `__all__` are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "3.0.0"

__all__ = [
    "Cancelled",
    "ImportOptions",
    "InputError",
    "NoFeasiblePlan",
    "Plan",
    "SearchSettings",
    "Section",
    "ShelfplannerError",
    "Store",
    "adopt",
    "evaluate",
    "load_store",
    "optimise",
    "rank_sections",
    "redate_report",
    "remove_report",
    "sales_reports",
    "this_month",
    "update",
    "write_plan",
]  # fmt: skip

if TYPE_CHECKING:
    from shelfplanner.errors import Cancelled, InputError, NoFeasiblePlan, ShelfplannerError
    from shelfplanner.files.plan_workbook import write_plan
    from shelfplanner.importing.loading import load_store
    from shelfplanner.importing.options import ImportOptions
    from shelfplanner.plan import Plan
    from shelfplanner.planning import evaluate, optimise
    from shelfplanner.reset.ranking import rank_sections
    from shelfplanner.routine.this_month import this_month
    from shelfplanner.scripting import adopt, redate_report, remove_report, sales_reports, update
    from shelfplanner.settings import SearchSettings, Section
    from shelfplanner.store.values import Store
else:
    # Each name loads on first use, so that the window can appear before numpy and numba do. A type checker must not
    # see this __getattr__, or it would accept any misspelt name.
    _MODULES = {
        "Cancelled": "errors",
        "ImportOptions": "importing.options",
        "InputError": "errors",
        "NoFeasiblePlan": "errors",
        "Plan": "plan",
        "SearchSettings": "settings",
        "Section": "settings",
        "ShelfplannerError": "errors",
        "Store": "store.values",
        "adopt": "scripting",
        "evaluate": "planning",
        "load_store": "importing.loading",
        "optimise": "planning",
        "rank_sections": "reset.ranking",
        "redate_report": "scripting",
        "remove_report": "scripting",
        "sales_reports": "scripting",
        "this_month": "routine.this_month",
        "update": "scripting",
        "write_plan": "files.plan_workbook",
    }

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'shelfplanner' has no attribute {name!r}")
        return getattr(import_module(f"shelfplanner.{_MODULES[name]}"), name)
