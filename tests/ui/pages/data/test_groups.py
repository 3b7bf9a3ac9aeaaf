"""Guessed sub-categories, brands and sizes show as guesses, and are corrected a group at a time."""

from dataclasses import replace

import pytest

from shelfplanner.project import Project
from shelfplanner.store.draft import Row, draft_of
from shelfplanner.store.traits import traits_of
from tests.store.test_traits import FREE, OATS, shop


@pytest.fixture
def items(page, document, settle):
    draft = draft_of(shop(OATS, FREE, loose=["PURE GF OATS 300G"]))
    rule = Row({"rule": "min items", "column": "Brand", "value": "MILL", "amount": "1"})
    document.open(Project(replace(draft, rules=(rule,))))
    settle()
    return page.items


def shown(items, key):
    column = [each.key for each in items.model.columns].index(key)
    assert not items.view.isColumnHidden(column)
    return [items.model.index(line, column).data() for line in range(items.model.rowCount())]


def test_guesses_are_marked_and_can_be_searched(items):
    assert shown(items, "sub_category") == ["≈ Oats 1 kg"] * 3 + ["≈ Pure Gf 300 g"] * 3
    assert (shown(items, "brand")[0], shown(items, "size")[0]) == ("≈ MILL", "≈ 1 kg")
    items.model.query = "gf 300 g"
    items.model.arrange()
    assert items.model.order == [3, 4, 5]


def test_one_name_corrects_a_whole_group_as_one_undo_step(items, document, settle):
    dialog = items.correct_groups()
    assert [dialog.table.item(1, n).text() for n in range(4)] == ["Food", "Pure Gf 300 g", "≈ A guess", "3"]
    dialog.table.item(1, 1).setText("=Free  from")
    dialog.tabs.setCurrentIndex(1)
    dialog.table.item(0, 1).setText("Old Mill")
    dialog.accept()
    settle()
    assert shown(items, "sub_category") == ["≈ Oats 1 kg"] * 3 + ["=Free from"] * 3
    assert shown(items, "brand")[:3] == ["Old Mill", "Old Mill", "≈ VALU"]
    assert (document.draft.rules[0].text("value"), document.undo_stack.count()) == ("Old Mill", 1)


def test_guesses_can_be_confirmed_and_a_group_shown(items, document, settle):
    dialog = items.correct_groups()
    dialog.confirm.click()
    dialog.table.setCurrentCell(0, 1)
    dialog.show_button.click()
    settle()
    assert not any("sub_category" in own.guessed for own in traits_of(document.checked.store))
    assert shown(items, "sub_category") == ["Oats 1 kg"] * 3
