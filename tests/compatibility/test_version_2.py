"""What release 2 (ff0b451) saved of synthetic shops opens whole. Never regenerate its files."""

import json
import math
from collections.abc import Mapping

import numpy as np
import pytest

from shelfplanner import Section, load_store
from shelfplanner.files.migrations import with_histories_as_reports
from shelfplanner.files.project_file import open_project, save_project
from shelfplanner.notes import Note
from tests.compatibility.test_release_1 import HERE, content_of, lost

SAVED = HERE / "version-2.shelfplan"
# Every key of the format has a value that is not its default, and every column of every table has a cell.
EVERY_FIELD = HERE / "version-2-every-field.shelfplan"
# What release 2 read from that file, by attribute. Profits are there only for the literal plans.
RECORDED = json.loads((HERE / "version-2-every-field.json").read_text(encoding="utf-8"))
# The internal attributes that have another name now.
RENAMED = {"run": "search"}


def differences(recorded, value, path=""):
    """The paths at which `value` is not as recorded. It may have more attributes and keys than it had then."""
    if isinstance(recorded, dict):
        found = []
        for name, part in recorded.items():
            found += differences(part, part_of(value, name), f"{path}/{name}")
        return found
    value = as_recorded(value)
    if isinstance(recorded, list) and isinstance(value, list) and len(recorded) == len(value):
        pairs = enumerate(zip(recorded, value, strict=True))
        return [each for n, pair in pairs for each in differences(*pair, f"{path}/{n}")]
    expected = pytest.approx(recorded) if isinstance(recorded, float) else recorded
    return [] if value == expected else [path]


def part_of(value, name):
    if isinstance(value, Mapping):
        return value.get(name)
    return getattr(value, RENAMED.get(name, name), "absent")


def as_recorded(value):
    """A value in the form that JSON gave it."""
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, tuple):
        return list(value)
    if isinstance(value, frozenset):
        return sorted(value)
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, Note) or (isinstance(value, float) and not math.isfinite(value)):
        return str(value)
    return value


def test_a_project_that_uses_every_field_holds_what_release_2_read():
    assert differences(RECORDED, open_project(EVERY_FIELD)) == []


def test_it_still_does_once_saved_again(tmp_path):
    save_project(open_project(EVERY_FIELD), tmp_path / "again.shelfplan")
    assert differences(RECORDED, open_project(tmp_path / "again.shelfplan")) == []


def test_the_comparison_notices_another_project():
    found = differences(RECORDED, open_project(SAVED))
    assert {"/draft/items", "/draft/history/units", "/plan/facings", "/settings/seed", "/photos/001"} <= set(found)


def test_its_exported_workbook_reads_as_the_same_store():
    store = load_store(HERE / "release-2-every-column.xlsx")
    assert differences(RECORDED["plan"]["store"], store) == []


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
    assert lost(with_histories_as_reports(content_of(SAVED)), content_of(tmp_path / "again.shelfplan")) == []


def test_its_history_opens_as_one_report():
    history = open_project(SAVED).draft.history
    (report,) = history.reports
    assert report.total_units == 2427 and report.has_sales_of(history)
