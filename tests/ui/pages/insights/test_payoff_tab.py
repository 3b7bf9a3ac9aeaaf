from PySide6.QtCore import Qt

from shelfplanner.demand.model import build_model
from shelfplanner.plan import Plan
from tests.helpers.resets import SyntheticShop


def test_a_promise_waits_for_sales_and_then_stands_beside_its_result(insights, workspace, settle, qtbot):
    shop = SyntheticShop(1, items=80, demand=100, elasticity=0.4).trade(8)
    assert "No reset has been ticked off" in insights("payoff", shop.store(), None).notice.text()
    facings = shop.facings + (shop.truth.category < 2) * shop.rng.integers(0, 7, len(shop.facings))
    tab = insights("payoff", shop.reset(Plan(build_model(shop.store()), facings)).store(), None)
    assert (tab.verdict.label.text(), tab.measured.text()) == ("It is too early to tell.", "–")
    tab = insights("payoff", shop.trade(8).store(), None)
    assert (tab.reset.currentText(), tab.verdict.label.text()) == ("Reset of 3 Mar 2025: C0, C1", "It paid.")
    assert tab.listing.lines.ticks == {"C0": True, "C1": True}
    tab.listing.choose("C1")
    qtbot.keyClick(tab.listing, Qt.Key.Key_Space)
    tab.accept.click()
    settle()
    assert [(row.get("elasticity") or 0) > 0.3 for row in workspace.document.draft.categories[:2]] == [True, False]
    assert {row[0]: row[3] for row in tab.listing.texts()} == {"C0": "It holds", "C1": "More than assumed"}


def test_several_resets_open_on_their_sum_and_each_lists_its_new_and_dropped_lines(insights, qtbot):
    shop = SyntheticShop(1)
    shop.facings[0] = 0
    for changes in ({0: 2, 1: 0, 2: 0, 3: 9}, {40: 9, 41: 9}):
        facings = shop.trade(6).facings.copy()
        facings[list(changes)] = list(changes.values())
        shop.reset(Plan(build_model(shop.store()), facings))
    tab = insights("payoff", shop.trade(6).store(), None)
    assert tab.reset.currentText() == "All 2 resets together"
    assert sorted(row[:2] for row in tab.lines.texts()) == [
        ["0000", "Came in"],
        ["0001", "Went out"],
        ["0002", "Went out"],
    ]
    assert f"used to sell {shop.units[1:3, :6].sum() / 6:.1f} a week" in tab.line_totals.text()
    qtbot.keyClick(tab.reset, Qt.Key.Key_Down)
    assert tab.reset.currentText().endswith("C1") and not tab.lines.isVisibleTo(tab)
