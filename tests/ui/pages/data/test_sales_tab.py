"""The manager sees the sales reports on a timeline, and removes or re-dates one."""

import pytest
from PySide6.QtCore import QDate, Qt

from shelfplanner.project import Project
from shelfplanner.routine.new_sales import add_sales
from shelfplanner.store.draft import draft_of
from tests.helpers.driving import settle
from tests.helpers.sales import MONDAY, daily, report
from tests.helpers.stores import worked_example
from ui.pages.data.page import DataPage
from ui.pages.data.sales_tab import DaysDialog


@pytest.fixture
def tab(qtbot, window):
    draft, _ = add_sales(draft_of(worked_example()), daily({"001": 5}, 0, 28))
    draft, _ = add_sales(draft, report(("001", 21, 7, 280)))
    window.document.open(Project(draft))
    window.pages.show_page("data")
    qtbot.waitUntil(lambda: window.findChild(DataPage) is not None)
    page = window.findChild(DataPage)
    page.tabs.setCurrentWidget(page.sales)
    settle(qtbot, window)
    return page.sales


def test_a_report_is_clicked_on_the_timeline_and_removed_as_one_step(qtbot, window, tab):
    assert [line[3:5] for line in tab.listing.texts()] == [["7", "280"], ["28", "140"], ["7", "86"]]
    assert "count once" in tab.listing.texts()[0][-1]
    qtbot.mouseClick(tab.timeline, Qt.MouseButton.LeftButton, pos=tab.timeline.rect_of(2).center().toPoint())
    tab.remove_button.click()
    settle(qtbot, window)
    assert [each.id for each in window.document.draft.history.reports] == [1, 3]
    window.document.undo_stack.undo()
    assert len(tab.listing.texts()) == 3


def test_a_total_is_given_its_right_days(qtbot, window, tab):
    tab.days_button.click()
    dialog = tab.findChild(DaysDialog)
    dialog.first.setDate(QDate(2025, 2, 3))
    dialog.last.setDate(QDate(2025, 3, 2))
    dialog.accept()
    settle(qtbot, window)
    assert window.document.draft.history.reports[-1].span == (MONDAY + 28, MONDAY + 56)
    assert window.document.draft.items[0].get("units_sold") == 70
