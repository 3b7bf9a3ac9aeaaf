"""The Data page at 1,257 and 33,000 items: `python -m tests.benchmarks.editor`.

Each figure is the median processor time of one action, the repaint that shows it included. "Window" counts
the window's thread alone; "all" adds the check that follows on a worker.
"""

import os
import tempfile
import time
from statistics import median

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from shelfplanner.project import Project
from shelfplanner.store.build import check_draft
from shelfplanner.store.draft import Row, draft_of
from shelfplanner.store.editing import with_changes
from tests.helpers.large_store import large_store
from ui.pages.data import copy_paste
from ui.pages.data.page import DataPage
from ui.session.workspace import Workspace
from ui.widgets import theme

SIZES = (1257, 33_000)
REPEATS = 5


def draft_with(count, example):
    """The synthetic example's items over and over, under new SKUs. No row has been read yet."""
    rows = example.items
    return example.with_rows("items", [Row({**rows[n % len(rows)].cells, "sku": f"{n:06}"}) for n in range(count)])


def actions(page, document):
    tab = page.items
    model, view = tab.model, tab.view

    def search(n):
        model.query = ("tea", "hill 500", "", "choc", "")[n]
        model.arrange()

    def paste_column(n):
        view.go_to(model.order[0], "price")
        copy_paste.paste(view, tab.workspace, "".join(f"{line % 90 + n}.49\n" for line in range(len(model.rows))))

    return {
        "scroll a page": lambda n: view.verticalScrollBar().setValue(200 * (n + 1)),
        "edit a cell": lambda n: model.setData(model.index(n, 4), f"9.{n}1"),
        "undo": lambda n: document.undo_stack.undo(),
        "select all": lambda n: (view.clearSelection(), view.selectAll()),
        "search": search,
        "sort by name": lambda n: view.horizontalHeader().setSortIndicator(1, Qt.SortOrder(n % 2)),
        "paste a whole column": paste_column,
    }


def measure(app, draft):
    workspace = Workspace()
    page = DataPage(workspace)
    page.resize(1220, 560)
    page.show()

    def settle():
        app.processEvents()
        while workspace.tasks.running:
            workspace.tasks.running[0].wait()
            app.processEvents()
        app.processEvents()

    workspace.document.open(Project(draft))
    settle()
    found = {}
    for name, act in actions(page, workspace.document).items():
        window, everything = [], []
        for n in range(REPEATS):
            thread, process = time.thread_time(), time.process_time()
            act(n)
            settle()
            window.append(time.thread_time() - thread)
            everything.append(time.process_time() - process)
        found[name] = median(window), median(everything)
    page.close()
    return found


def seconds_to_check(draft):
    started = time.process_time()
    assert check_draft(draft).store is not None
    return time.process_time() - started


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["SHELFPLANNER_HOME"] = home
        app, example = QApplication([]), draft_of(large_store())
        theme.apply_theme("light")
        small, large = (measure(app, draft_with(count, example)) for count in SIZES)
    print(f"{'ms':22}{'window':>8}{'all':>6}{'window':>10}{'all':>6}{'ratio':>8}")
    for name in small:
        (a, b), (c, d) = small[name], large[name]
        print(f"{name:22}{a * 1000:8.0f}{b * 1000:6.0f}{c * 1000:10.0f}{d * 1000:6.0f}{c / a:8.1f}")
    draft = draft_with(SIZES[-1], example)
    first = seconds_to_check(draft)
    again = median(seconds_to_check(with_changes(draft, "items", {n: {"price": 9.0}})) for n in range(REPEATS))
    print(
        f"check: {first * 1000:.0f} ms at first, {again * 1000:.0f} ms after one edit ({first / again:.0f} times less)"
    )


if __name__ == "__main__":
    main()
