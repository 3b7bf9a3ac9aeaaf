"""Rules are written as sentences, with today's figure and their cost."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from shelfplanner import optimise
from shelfplanner.project import Project
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import Row, draft_of
from shelfplanner.store.values import ShopRule
from tests.helpers.stores import worked_example
from tests.rules.test_routes import BASE


@pytest.fixture
def tab(page, settle):
    page.tabs.setCurrentWidget(page.rules)
    settle()
    return page.rules


@pytest.fixture
def open_with(document, tab, page, settle):
    def open_with(store, *rules):
        document.open(Project(draft_of(replace(store, rules=rules))))
        page.tabs.setCurrentWidget(tab)
        settle()

    return open_with


def pick(box, data):
    box.setCurrentIndex(box.findData(data))


def test_a_rule_is_written_as_a_sentence_priced_changed_and_deleted(tab, document, settle, qtbot):
    assert tab.empty.isVisible()
    dialog = tab.edit(None)
    pick(dialog.value, "Hill")
    dialog.amount.setValue(70)
    assert (dialog.sentence.text(), dialog.figure.text()) == ("Hill gets at least 70% of Tea", "Today: 100%")
    dialog.accept()
    settle()
    store = build_store(document.draft)
    assert store.rules == (ShopRule("min share", "70", "Brand", "Hill", "Tea"),)
    cost = optimise(worked_example()).profit - optimise(store).profit
    assert cost > 1
    assert tab.listing.texts() == [["Hill gets at least 70% of Tea", "100%  ✓", f"{cost:.2f}"]]

    dialog = tab.edit(0)
    assert dialog.sentence.text() == "Hill gets at least 70% of Tea"
    pick(dialog.kind, "max share")
    dialog.amount.setValue(90)
    dialog.accept()
    settle()
    assert tab.listing.texts() == [["Hill gets at most 90% of Tea", "100%  ✗", "Nothing"]]

    tab.show_cell(0, None)
    qtbot.mouseClick(tab.delete_button, Qt.MouseButton.LeftButton)
    assert document.draft.rules == ()
    document.undo_stack.undo()
    assert len(document.draft.rules) == 1


def test_an_unfinished_rule_is_not_added(tab, document):
    dialog = tab.edit(None)
    dialog.value.setCurrentText("Nobody")
    dialog.accept()
    assert "No item has that" in dialog.refusal.label.text()
    pick(dialog.column, "sku")
    pick(dialog.kind, "shelves")
    dialog.accept()
    assert "shelf numbers" in dialog.refusal.label.text() and document.draft.rules == ()
    dialog.shelves.setText("1-2")
    assert dialog.sentence.text() == "Black tea 100 g stands on shelf 1 or 2"
    dialog.accept()
    assert build_store(document.draft).rules == (ShopRule("shelves", "1-2", "SKU", "001", "Tea"),)


def test_rules_that_clash_are_marked(tab, open_with):
    shares = (ShopRule("min share", "60", "Brand", brand, "A") for brand in ("Hill", "Leaf"))
    open_with(BASE, *shares, ShopRule("min items", "1"))
    assert [line[2] for line in tab.listing.texts()] == ["Cannot hold", "Cannot hold", "–"]
    assert "cannot all hold" in tab.note.label.text()


def test_each_kind_of_rule_has_todays_figure(tab, open_with):
    rules = [
        ShopRule("min items", "1", "Brand", "Leaf"),
        ShopRule("max days", "30", "Brand", "Hill"),
        ShopRule("min cases", "1", "Brand", "Leaf"),
        ShopRule("shelves", "1", "Brand", "Hill"),
    ]
    open_with(replace(BASE, min_days_of_supply=2.0), *rules)
    assert [line[1] for line in tab.listing.texts()] == [
        "1 of 2 lines in A  ✓",
        "4.4 days at the most  ✓",
        "1 of 1 lines do not  ✗",
        "1 of 2 lines do not  ✗",
        "2.8 days at the least  ✓",
    ]


def test_a_faulty_row_from_a_file_can_be_corrected(tab, document, settle):
    row = Row({"rule": "min share", "column": "Brand", "value": "Hill", "amount": "lots"})
    document.change_draft("edit", replace(document.draft, rules=(row,)))
    settle()
    assert tab.listing.texts() == [["min share · Brand · Hill · lots", "✗ Needs correcting", "–"]]
    tab.edit(0).accept()
    assert build_store(document.draft).rules == (ShopRule("min share", "30", "Brand", "Hill"),)
