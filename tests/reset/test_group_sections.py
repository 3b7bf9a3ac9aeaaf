"""A sub-category, a brand or a supplier as a section: nothing else changes."""

import json
from dataclasses import replace

import pytest

from shelfplanner import InputError, SearchSettings, Section, adopt, optimise
from shelfplanner.files.project_file import open_project
from shelfplanner.files.workbook import write_workbook
from shelfplanner.store.draft import draft_of
from tests.ui.pages.optimise.test_sections import shop
from ui.cli import main


def labelled(**settings):
    store = shop()
    items = [
        replace(item, sub_category="AB"[n % 12 > 7], brand="XY"[n % 12 < 3], supplier="PQ"[n > 17])
        for n, item in enumerate(store.items)
    ]
    return replace(store, items=tuple(items), **settings)


@pytest.mark.parametrize("settings", [{}, {"planning": "careful", "hourly_cost": 0.0}, {"positions": (), "boards": ()}])
@pytest.mark.parametrize("group", [("sub_category", "a", "Category 1"), ("brand", "X"), ("supplier", "Q")])
def test_only_the_groups_items_change(group, settings):
    store = labelled(**settings)
    section = Section(groups=(group,))
    plan = optimise(store, SearchSettings(section=section))
    own = {
        item.sku
        for item in store.items
        if getattr(item, group[0]) == group[1].upper() and group[2:] in ((), (item.category,))
    }
    assert set() < plan.changes.by_sku.keys() <= own
    assert plan.profit > plan.current_profit
    assert {item.sku: item.current_facings for item in adopt(plan, section).items} == plan.facings_by_sku


def test_an_unknown_group_is_refused_with_the_nearest():
    with pytest.raises(InputError, match=r"no supplier “Z”\. The nearest are"):
        optimise(labelled(), SearchSettings(section=Section(groups=(("supplier", "Z"),))))


def test_the_command_plans_a_group_gives_reasons_and_saves_the_section(tmp_path, capsys):
    write_workbook(draft_of(labelled()), tmp_path / "shop.xlsx")
    saved = tmp_path / "plan.shelfplan"
    flags = ["--sub-category", "Category 1 > A", "--json", "--out", str(saved)]
    assert main(["optimize", str(tmp_path / "shop.xlsx"), *flags]) == 0
    result = json.loads(capsys.readouterr().out)
    assert len(result["reasons"]) == result["changes"] > 0
    assert all(each["facings_after"] == result["facings"][each["sku"]] and each["reason"] for each in result["reasons"])
    assert open_project(saved).plan.search.section == Section(groups=(("sub_category", "A", "Category 1"),))
