from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QToolTip

from shelfplanner.demand.model import build_model
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.store.draft import draft_of
from shelfplanner.store.values import Category, Item, Store
from tests.helpers.pdfs import bitmaps_in, page_texts
from tests.helpers.plans import best_plan
from tests.helpers.stores import worked_example
from ui.charts.canvas import Scale
from ui.charts.catalogue import chart_makers
from ui.pages.insights.charts_tab import ChartsPanel
from ui.reports.charts import compose_chart
from ui.reports.output import save_report
from ui.reports.paper import A4
from ui.widgets import theme
from ui.widgets.formats import Formats

FORMATS = Formats(QLocale("en_GB"))
# For each chart: the figures of its first row or point, and the category that it leads to.
FIRST = {
    0: ("Tea\nSpace: 49.3\u00a0cm (74.4%)\nToday: 38\u00a0cm", "Tea"),
    3: ("Tea\nToday: 54.40 from 38\u00a0cm\nPlan: 75.56 from 49.3\u00a0cm\nChange: +21.16", "Tea"),
    4: ("Tea\nPlan: 49.3\u00a0cm\nToday: 38\u00a0cm\nMinimum: 20\u00a0cm; maximum: 50\u00a0cm", "Tea"),
    5: ("Tea\nFrom own shoppers: 43.57\nFrom shoppers who switch: 31.99", "Tea"),
    6: ("Green tea 100 g\nTea\nIts own: 32.13% of the space", "Tea"),
}


@pytest.fixture
def panel(workspace, qtbot):
    workspace.formats = FORMATS
    panel, plan = ChartsPanel(workspace, chart_makers()), best_plan()
    qtbot.addWidget(panel)
    workspace.document.open(Project(draft_of(plan.store), plan))
    panel.resize(1150, 500)
    with qtbot.waitExposed(panel):
        panel.show()
    return panel


@pytest.mark.parametrize("row", FIRST)
def test_hover_gives_figures_and_a_click_goes_to_the_category(panel, workspace, qtbot, row):
    figures, category = FIRST[row]
    asked, view = [], panel.view
    workspace.category_requested.connect(asked.append)
    panel.titles.setCurrentRow(row)
    image = view.grab().toImage()
    inked = {image.pixel(x, y) for x in range(0, image.width(), 3) for y in range(30, image.height(), 3)}
    assert QColor(theme.colours().series[0]).rgb() in inked
    qtbot.mouseMove(view, view.point_of(1))
    qtbot.mouseMove(view, view.point_of(0))
    qtbot.waitUntil(lambda: view.chosen == 0)
    assert view.accessibleDescription().startswith(figures)
    assert figures.splitlines()[-1] in QToolTip.text()
    qtbot.mouseClick(view, Qt.MouseButton.LeftButton, pos=view.point_of(0))
    assert asked == ([category] if category else [])


def test_the_keyboard_reaches_every_row(panel, workspace, qtbot):
    qtbot.keyClick(panel.view, Qt.Key.Key_End)
    with qtbot.waitSignal(workspace.category_requested) as asked:
        qtbot.keyClick(panel.view, Qt.Key.Key_Return)
    assert asked.args == ["Salt"]


def test_the_chart_follows_the_plan_and_says_when_it_has_nothing_to_show(panel, workspace):
    panel.titles.setCurrentRow(4)
    assert "At their maximum: 1 of 2 categories. At their minimum: 1." in panel.caption.text()
    workspace.document.change_plan("edit", replace(best_plan(), facings=[0, 4, 0, 0, 1, 0], search=None))
    assert [row.figure.split(", ")[1] for row in panel.view.chart.rows] == ["above its maximum", "below its minimum"]
    panel.titles.setCurrentRow(2)
    assert "No item has a Supplier" in panel.caption.text() and not panel.print_button.isEnabled()
    workspace.document.open(Project())
    assert "no plan to chart" in panel.caption.text()


@pytest.mark.parametrize("row", FIRST)
def test_each_chart_prints_as_vectors_and_text(panel, qtbot, tmp_path, row):
    panel.titles.setCurrentRow(row)
    dialog = panel.print_chart()
    qtbot.waitUntil(lambda: dialog.viewer.pages.report is not None, timeout=20_000)
    save_report(dialog.viewer.pages.report, tmp_path / "chart.pdf")
    dialog.close()
    (text,) = page_texts(tmp_path / "chart.pdf")
    assert panel.heading.text() in text and {0: "of takings", 4: "Shelf width (cm)"}.get(row, "Profit") in text
    assert bitmaps_in(tmp_path / "chart.pdf") == 0


def test_many_categories_run_over_several_pages(qapp, tmp_path):
    names = [f"Group{n:03}" for n in range(100)]
    items = tuple(Item(name, name, 50, 2.0, margin_percent=20, units_sold=3) for name in names)
    plan = Plan(build_model(Store(items, tuple(map(Category, names)), 9000)), np.ones(100))
    chart = next(iter(chart_makers().values()))(plan, FORMATS)
    save_report(compose_chart(chart, "Shop", FORMATS, A4, lambda: False), tmp_path / "chart.pdf")
    texts = page_texts(tmp_path / "chart.pdf")
    assert len(texts) == 3 and all(" ".join(texts).count(name) == 1 for name in names)


@given(st.floats(-1e12, 1e12), st.floats(0, 1e12))
def test_an_axis_covers_its_values_with_a_few_ticks(low, span):
    scale = Scale.covering(low, low + span)
    slack = scale.step * 1e-5
    assert scale.low - slack <= low and low + span <= scale.high + slack
    assert 2 <= len(scale.ticks) <= 9


def test_every_chart_speaks_in_weeks(qapp):
    weekly = best_plan()
    items = tuple(replace(item, units_sold=12 * item.units_sold) for item in weekly.store.items)
    quarterly = best_plan(replace(weekly.store, items=items, period_days=84))
    for make in chart_makers().values():
        expected, chart = make(weekly, FORMATS), make(quarterly, FORMATS)
        assert chart.caption == expected.caption
        assert [chart.describe(n) for n in range(chart.count)] == [expected.describe(n) for n in range(chart.count)]
        assert getattr(chart, "axis", None) is None or chart.axis.labels == expected.axis.labels


def test_no_chart_shows_space_for_a_category_that_was_never_scanned(qapp):
    store = worked_example()
    items = tuple(replace(item, elsewhere=item.category == "Salt") for item in store.items)
    plan = Plan(build_model(replace(store, items=items)), [0, 2, 3, 2, 1, 0])
    charts = {title: make(plan, FORMATS) for title, make in chart_makers().items()}
    del charts["Own and switched shoppers"]
    assert not [chart.title for chart in charts.values() for n in range(chart.count) if "Salt" in chart.describe(n)]
    assert "not scanned (2)" in charts["Space against sales, by category"].caption


def test_a_supplier_is_no_category_to_open_and_an_empty_column_is_explained(qapp):
    make = chart_makers()["Space against sales, by supplier"]
    assert "No item has a Supplier yet" in make(best_plan(), FORMATS).caption
    store = worked_example()
    items = tuple(replace(item, supplier="Leaf Ltd" * (item.category == "Tea")) for item in store.items)
    chart = make(best_plan(replace(store, items=items)), FORMATS)
    assert [row.name for row in chart.rows] == ["Leaf Ltd", "Not given"] and chart.category(0) is None
