"""The list of changes, saying no to one, and the choice of layout."""

from dataclasses import replace

import pytest

from shelfplanner.files.project_file import open_project, save_project
from shelfplanner.settings import Section
from tests.helpers.driving import open_store, settle
from tests.ui.pages.optimise.test_sections import shop

SECTION = Section(bays=(("A", 1),))


@pytest.fixture
def planned(qtbot, window):
    def plan(**settings):
        open_store(qtbot, window, replace(shop(), **settings))
        window.pages.show_page("optimise")
        window.workspace.optimiser.start(SECTION)
        settle(qtbot, window)
        return window.pages.page("optimise")

    return plan


def test_every_change_is_listed_with_its_reason(planned, window):
    page = planned()
    lines = page.plan.changes.listing.texts()
    assert page.plan.changes.isVisible() and len(lines) == window.document.plan.changes.count > 0
    assert all(why.startswith(("Sold ", "Expected to sell ", "None sold ")) for _, _, why in lines)


@pytest.mark.parametrize("kind", ["out", "more", "move"])
def test_saying_no_replans_the_section_is_saved_and_can_be_taken_back(planned, qtbot, window, tmp_path, kind):
    page, document = planned(), window.document
    first = document.plan
    change = next(each for each in first.changes.changes if each.kind == kind)
    page.plan.changes.listing.choose(change.sku)
    page.plan.changes.refuse_button.click()
    settle(qtbot, window)
    again = document.plan.changes.by_sku.get(change.sku)
    assert (again and again.kind) != kind
    assert (document.plan.search.section, document.plan_is_stale, document.undo_stack.count()) == (SECTION, False, 2)
    assert {bay for _, bay in document.plan.changes.bays} == {1}

    save_project(replace(document.project, plan=None), tmp_path / "shop.shelfplan")
    document.open(open_project(tmp_path / "shop.shelfplan"))
    window.pages.show_page("optimise")
    window.workspace.optimiser.start(SECTION)
    settle(qtbot, window)
    again = document.plan.changes.by_sku.get(change.sku)
    assert (again and again.kind) != kind

    assert page.plan.changes.refusals_button.text().strip() == "You said no to 1"
    page.plan.changes.list_refusals()
    page.plan.changes.refusals.actions()[0].trigger()
    settle(qtbot, window)
    assert document.plan.changes == first.changes
    assert not page.plan.changes.refusals_button.isVisible()


def test_the_bay_beside_the_list_follows_the_chosen_change(planned, qtbot, window):
    view = planned().plan
    window.workspace.optimiser.start()
    settle(qtbot, window)
    plan = window.document.plan
    for change in (each for each in plan.changes.changes if each.kind in ("in", "out", "more")):
        view.changes.listing.choose(change.sku)
        assert view.bay.bay in {board[:2] for board in change.boards}
        for picture, runs in ((view.bay.before, change.before), (view.bay.after, change.after)):
            assert picture.isVisible()
            assert [unit.key for unit in picture.drawing.scene.units] == [view.bay.bay]
            assert bool(picture.chosen) == any(run.board[:2] == view.bay.bay for run in runs)
    assert len(plan.changes.bays) > 1
