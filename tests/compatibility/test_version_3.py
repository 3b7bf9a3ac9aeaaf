"""A project saved in format version 3, of a synthetic shop, opens whole. Never regenerate the file."""

from datetime import date

import numpy as np
import pytest

from shelfplanner import sales_reports
from shelfplanner.files.project_file import open_project, save_project
from shelfplanner.store.build import build_store
from tests.compatibility.test_release_1 import HERE, content_of, lost

SAVED = HERE / "version-3.shelfplan"


def test_it_holds_its_reports_with_their_takings_offers_and_days():
    store = build_store(open_project(SAVED).draft)
    reports, history = sales_reports(store), store.history
    assert [each.units for each in reports] == [2053, 1887, 2137, 2000, 2131]
    assert reports[-1][:4] == (5, "may-totals.csv", date(2025, 5, 1), 31)
    assert [np.nansum(table) for table in history.tables.values()] == pytest.approx([10208, 15805.2, 436, 36760])
    assert (history.resets[0].day, len(history.first_figures)) == (date(2025, 3, 1).toordinal(), 26)


def test_it_holds_its_plan_rules_seasons_and_marks():
    plan = open_project(SAVED).plan
    store, items = plan.store, {item.sku: item for item in plan.store.items}
    assert (plan.changes.count, store.plan_for, store.rules[0].rule) == (5, "2025-09-05", "min items")
    assert (items["Tea-0"].offer_dates, items["Tea-0"].refused) == ("2025-02-03 to 2025-02-09", "fewer")
    assert (items["Sweets-8"].on_sale_from, store.boards[2].seasonal_category) == ("2025-10-01", "Sweets")
    assert (items["Sweets-1"].label_price, items["Tea-5"].dealt_with) == (2, "dead until 2025-07-27")


def test_saving_it_again_loses_nothing(tmp_path):
    save_project(open_project(SAVED), tmp_path / "again.shelfplan")
    assert lost(content_of(SAVED), content_of(tmp_path / "again.shelfplan")) == []
