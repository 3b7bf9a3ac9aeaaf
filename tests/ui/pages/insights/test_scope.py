"""Every piece of advice keeps to the section, the hours and the pins of the plan in hand."""

from dataclasses import replace

import pytest

from shelfplanner.advice import cost_to_keep, explain, with_categories
from shelfplanner.errors import NoFeasiblePlan
from shelfplanner.files.project_file import open_project, save_project
from shelfplanner.layout.edits import pin
from shelfplanner.settings import Section
from tests.ui.pages.optimise.test_sections import shop
from ui.pages.insights import scenarios

STORE = shop()
CATEGORY = STORE.categories[0].name
SECTION = Section(categories=(CATEGORY,))
SCOPES = {
    "category": (STORE, SECTION, None),
    "bay": (STORE, Section(bays=(("A", 1),)), None),
    "hours": (STORE, None, 0.3),
    "no positions": (replace(STORE, positions=(), boards=()), SECTION, None),
}


@pytest.fixture(params=SCOPES)
def planned(request, insights, workspace, settle):
    """Plans one scope, pins an item, and returns a check that a plan keeps to both."""
    store, section, hours = SCOPES[request.param]
    today = {item.sku: item for item in store.items}
    width = sum(item.width_mm * item.current_facings for item in store.items if item.category == CATEGORY)
    count = sum(bool(item.current_facings) for item in store.items if item.category == CATEGORY)
    insights("payoff", with_categories(store, {CATEGORY: {"max_width_mm": width, "min_items": count - 1}}), None)
    workspace.optimiser.start(section, hours)
    settle()
    plan = workspace.document.plan
    pinned = next(sku for sku, facings in plan.facings_by_sku.items() if facings and today[sku].category == CATEGORY)
    workspace.document.change_plan("Pin", pin(plan, pinned))

    def keeps_scope(other):
        changed = {sku for sku, facings in other.facings_by_sku.items() if facings != today[sku].current_facings}
        assert not section or {today[sku].category for sku in changed} <= {CATEGORY}
        assert not hours or other.work_hours <= hours + 1e-9
        assert other.facings_by_sku[pinned] == plan.facings_by_sku[pinned]

    return keeps_scope


def shown(insights, name, settle):
    tab = getattr(insights.page, name)
    insights.page.turn_to(tab)
    settle()
    return tab


def test_the_worth_of_space_keeps_the_scope(planned, insights, workspace, settle):
    tab = shown(insights, "space", settle)
    for plan in (tab.worth.baseline, tab.worth.metre_plan, *(bound.plan for bound in tab.worth.bounds)):
        planned(plan)
    tab.loosen.click()
    settle()
    planned(workspace.document.plan)


def test_a_scenario_keeps_the_scope(planned, insights, workspace, settle, monkeypatch):
    monkeypatch.setattr(scenarios, "confirm", lambda *_: True)
    tab = shown(insights, "scenarios", settle)
    tab.relax.click()
    settle()
    planned(workspace.document.project.scenarios[0].plan)
    tab.use.click()
    settle()
    planned(workspace.document.plan)
    assert not workspace.document.plan_is_stale


def test_an_item_outside_the_section_is_told_so(insights, workspace, settle):
    insights("payoff", STORE, None)
    workspace.optimiser.start(SECTION)
    settle()
    plan = workspace.document.plan
    sku = next(item.sku for item in STORE.items if item.category != CATEGORY and not item.current_facings)
    assert explain(plan, sku).reason == "outside the section"
    with pytest.raises(NoFeasiblePlan, match="outside the section"):
        cost_to_keep(plan, sku)


def test_the_scope_follows_the_plan_through_undo_and_a_saved_file(insights, workspace, settle, tmp_path):
    insights("payoff", STORE, None)
    optimiser, document = workspace.optimiser, workspace.document
    for scope in ((SECTION, 0.5), (None, None)):
        optimiser.start(*scope)
        settle()
    document.undo_stack.undo()
    assert (optimiser.section, optimiser.hours) == (SECTION, 0.5)
    save_project(document.project, tmp_path / "shop.shelfplan")
    document.close()
    document.open(open_project(tmp_path / "shop.shelfplan"))
    assert (optimiser.request.settings.section, optimiser.request.settings.hours) == (SECTION, 0.5)


def test_using_a_scenario_keeps_a_pin_made_since(insights, workspace, settle, monkeypatch):
    monkeypatch.setattr(scenarios, "confirm", lambda *_: True)
    tab, document = insights("scenarios"), workspace.document
    tab.relax.click()
    settle()
    document.change_plan("Edit", replace(document.plan, facings=[1, 2, 1, 0, 2, 0], pinned=frozenset({"001"})))
    settle()
    tab.use.click()
    settle()
    assert (document.plan.facings[0], document.plan.pinned) == (1, {"001"})
