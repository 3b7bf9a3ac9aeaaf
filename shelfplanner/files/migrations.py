"""Reading projects of earlier format versions. Each reader adapts the content and hands it to the next version's."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from shelfplanner.files.project_json import project_from_json
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.routine.new_sales import with_facings_logged
from shelfplanner.store.build import check_draft
from shelfplanner.store.columns import POSITIONS
from shelfplanner.store.draft import Draft, draft_of, row_of
from shelfplanner.store.values import Store

SHELVED_SCENARIO = "Last put on the shelves"


def _read_version_1(content: dict[str, Any]) -> Project:
    """Version 1 kept the plan on the shelves apart. It becomes a scenario and, where it still holds, the positions."""
    saved = content["project"]
    if (shelved := saved.pop("shelved", None)) is None:
        return project_from_json(content)
    saved["scenarios"] = [*saved.get("scenarios", ()), {"name": SHELVED_SCENARIO, "plan": shelved}]
    project = project_from_json(content)
    before = check_draft(project.draft).store
    if before is None:
        return project
    draft, plan = _with_shelved(project.draft, before, project.scenarios[-1].plan), project.plan
    after = check_draft(draft).store
    if after is None:
        return project
    if plan is not None and before.plans_like(plan.store):
        plan = replace(plan, model=replace(plan.model, store=after))
    return replace(project, draft=draft, plan=plan)


def _with_shelved(draft: Draft, store: Store, shelved: Plan) -> Draft:
    """The draft with that plan's positions and its entry in the log, unless its facings were edited since."""
    facings = {item.sku: item.current_facings for item in store.items if item.current_facings}
    if facings != {sku: count for sku, count in shelved.facings_by_sku.items() if count}:
        return draft
    boards = {board.key for board in store.boards}
    runs = [run for run in shelved.placements or () if run.board in boards]
    if Counter(run.sku for run in runs for _ in range(run.facings)) == facings:
        draft = replace(draft, positions=tuple(row_of(run, POSITIONS) for run in runs))
    # Sales that were loaded since then belong to the new facings.
    if [item.units_sold for item in store.items] == [item.units_sold for item in shelved.store.items]:
        draft = with_facings_logged(draft_of(shelved.store), draft)
    return draft


def _read_version_2(content: dict[str, Any]) -> Project:
    return project_from_json(with_histories_as_reports(content))


def with_histories_as_reports(content: dict[str, Any]) -> dict[str, Any]:
    """Version 2 kept a history's sales as one table, with no word of their files. That table becomes one report."""
    reports: dict[str, Any] = {}
    histories = {}
    for number, history in content.get("histories", {}).items():
        table = {key: value for key, value in history.items() if key != "resets"}
        histories[number] = {
            "reports": [len(reports)] if table.get("periods") else [],
            "resets": history.get("resets", []),
        }
        if table.get("periods"):
            reports[str(len(reports))] = table
    return {**content, "histories": histories, "reports": reports}


READERS: dict[int, Callable[[dict[str, Any]], Project]] = {1: _read_version_1, 2: _read_version_2, 3: project_from_json}
