"""A project saved in format version 2, of a synthetic shop, opens whole. Never regenerate the file."""

from shelfplanner import Section
from shelfplanner.files.project_file import open_project, save_project
from tests.compatibility.test_release_1 import HERE, content_of, lost

SAVED = HERE / "version-2.shelfplan"


def test_it_holds_its_history_positions_photo_and_reset():
    project = open_project(SAVED)
    history, plan = project.draft.history, project.plan
    assert (history.units.shape, history.units.sum(), len(history.resets)) == ((16, 6), 2427, 1)
    assert (len(plan.store.positions), plan.changes.count) == (14, 7)
    assert plan.search.section == Section(categories=("C1",))
    assert project.photos["0000"].startswith(b"\x89PNG")
    assert (plan.store.planning, plan.store.brand_blocks, plan.store.hourly_cost) == ("careful", "bands", 12)


def test_saving_it_again_loses_nothing(tmp_path):
    save_project(open_project(SAVED), tmp_path / "again.shelfplan")
    assert lost(content_of(SAVED), content_of(tmp_path / "again.shelfplan")) == []
