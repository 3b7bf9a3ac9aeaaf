from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QToolTip

from shelfplanner import optimise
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
from ui.charts.trends import convergence_chart
from ui.pages.insights.charts_tab import ChartsPanel
from ui.reports.charts import compose_chart
from ui.reports.output import save_report
from ui.reports.paper import A4
from ui.widgets import theme
from ui.widgets.formats import Formats

FORMATS = Formats(QLocale("en_GB"))
# For each chart: the figures of its first row or point, and the category that it leads to.
FIRST = [
    ("Tea\nPlan: 49.3\u00a0cm\nToday: 38\u00a0cm\nMinimum: 20\u00a0cm; maximum: 50\u00a0cm", "Tea"),
    ("Tea\nToday: 54.40 from 38\u00a0cm\nPlan: 75.56 from 49.3\u00a0cm\nChange: +21.16", "Tea"),
    ("Tea\nFrom own shoppers: 43.57\nFrom shoppers who switch: 31.99", "Tea"),
    ("Tea\nIts own: 74.36% of the space, 77.13% of the profit", "Tea"),
    ("Green tea 100 g\nTea\nIts own: 32.13% of the space", "Tea"),
    ("After 0.10 seconds: 90.00", None),
]


@pytest.fixture
def panel(workspace, qtbot):
    workspace.formats = FORMATS
    panel, plan = ChartsPanel(workspace), best_plan()
    qtbot.addWidget(panel)
    workspace.document.open(Project(draft_of(plan.store), plan))
    panel.resize(1150, 500)
    with qtbot.waitExposed(panel):
        panel.show()
    return panel


@pytest.mark.parametrize("row", range(len(FIRST)))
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
    assert "At their maximum: 1 of 2 categories. At their minimum: 1." in panel.caption.text()
    workspace.document.change_plan("edit", replace(best_plan(), facings=[0, 4, 0, 0, 1, 0], search=None))
    assert [row.figure.split(", ")[1] for row in panel.view.chart.rows] == ["above its maximum", "below its minimum"]
    panel.titles.setCurrentRow(5)
    assert "no record of its search" in panel.caption.text() and not panel.print_button.isEnabled()
    workspace.document.open(Project())
    assert "no plan to chart" in panel.caption.text()


@pytest.mark.parametrize("row", range(len(FIRST)))
def test_each_chart_prints_as_vectors_and_text(panel, qtbot, tmp_path, row):
    panel.titles.setCurrentRow(row)
    dialog = panel.print_chart()
    qtbot.waitUntil(lambda: dialog.viewer.pages.report is not None, timeout=20_000)
    save_report(dialog.viewer.pages.report, tmp_path / "chart.pdf")
    dialog.close()
    (text,) = page_texts(tmp_path / "chart.pdf")
    assert panel.heading.text() in text and "Profit" in text if row else "Shelf width (cm)" in text
    assert bitmaps_in(tmp_path / "chart.pdf") == 0


def test_one_category_has_no_shares_to_compare(qapp):
    plan = best_plan()
    store = replace(plan.store, items=plan.store.items[:3], categories=plan.store.categories[:1])
    charts = [make(Plan(build_model(store), plan.facings[:3]), FORMATS) for make in chart_makers().values()]
    assert (charts[3].count, charts[3].caption) == (0, "Tea has all the space and all the profit.")
    assert charts[4].count == 2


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


def test_the_search_chart_never_shows_a_plan_above_what_no_plan_can_earn(qapp):
    plan = optimise(replace(worked_example(), hourly_cost=40.0))
    caption = convergence_chart("", plan, Formats()).caption
    assert plan.work_cost and "after paying for the work" in caption and "As it now stands" not in caption
