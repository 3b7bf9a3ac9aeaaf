"""A Shelves frame's cost, for the large store and ten times it: `python -m tests.benchmarks.shelves`."""

import os
import statistics
import tempfile
import time
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QApplication

from shelfplanner.demand.model import build_model
from shelfplanner.plan import Plan
from shelfplanner.planning import optimise
from shelfplanner.project import Project
from shelfplanner.store.draft import draft_of
from tests.helpers.large_store import large_store

GLIDE_FRAMES = 20


def repeated(plan, times):
    """The same aisles, categories and items over again, under other names."""
    store, copies = plan.store, range(times)
    larger = replace(
        store,
        items=tuple(replace(i, sku=f"{i.sku}-{n}", category=f"{i.category} {n}") for n in copies for i in store.items),
        categories=tuple(replace(c, name=f"{c.name} {n}") for n in copies for c in store.categories),
        boards=tuple(replace(b, aisle=f"{b.aisle}{n}", category="") for n in copies for b in store.boards),
        shelf_length_mm=store.shelf_length_mm * times,
    )
    places = tuple(replace(p, sku=f"{p.sku}-{n}", aisle=f"{p.aisle}{n}") for n in copies for p in plan.placements)
    return Plan(build_model(larger), np.tile(plan.facings, times), places)


def milliseconds(canvas, steps):
    """The CPU time of each step, with the repaint that follows it."""
    times = []
    for step in steps:
        started = time.thread_time()
        step()
        canvas.repaint()
        times.append(1000 * (time.thread_time() - started))
    return times


def animate(canvas, rect):
    camera = canvas.camera
    camera.fit(rect)
    clock = camera._animation
    ticks = [clock.duration() * n // GLIDE_FRAMES for n in range(1, GLIDE_FRAMES + 1)]
    return milliseconds(canvas, [lambda tick=tick: clock.setCurrentTime(tick) for tick in ticks])


def measure(page):
    from ui.pages.shelves.dragging import Drag

    canvas, scene = page.views.canvas, page.views.scene
    camera, row = canvas.camera, scene.rows[len(scene.rows) // 2]
    bay = row.units[3]
    canvas.repaint()
    found = {"zoom from store to bay and back": animate(canvas, bay.rect) + animate(canvas, scene.rect)}
    for name, rect in (("store", scene.rect), ("aisle", row.rect), ("bay", bay.rect)):
        camera.fit(rect, animate=False)
        canvas.repaint()
        found[f"pan the {name}"] = milliseconds(canvas, [lambda: camera.pan(QPointF(7, 3))] * 20)
    run = max(bay.runs, key=lambda each: each.facings)
    drag = Drag(canvas.drawing, run.item.sku, run, run.rect.center())
    points = [shelf.room.center() for unit in row.units[2:5] for shelf in unit.shelves]
    found["aim a dragged item"] = milliseconds(canvas, [lambda p=p: drag.aim(p, Qt.NoModifier) for p in points])
    page.show_item(run.item.sku)
    camera.fit(bay.rect, animate=False)
    found["edit and redraw"] = milliseconds(canvas, [page.controls.fewer.trigger, page.controls.more.trigger] * 4)
    return found


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    app = QApplication([])
    from ui.pages.shelves.page import ShelvesPage
    from ui.session.workspace import Workspace

    plan = optimise(large_store())
    workspace = Workspace()
    page = ShelvesPage(workspace)
    page.resize(1235, 540)
    page.show()
    results = []
    for times in (1, 10):
        larger = repeated(plan, times)
        workspace.document.open(Project(draft_of(larger.store), larger))
        while workspace.tasks.running:
            app.processEvents()
            time.sleep(0.02)
        results.append(measure(page))
    print(f"{'ms of CPU, median (slowest)':34}{'large store':>12}{'ten times':>12}")
    for name in results[0]:
        cells = (f"{statistics.median(each[name]):.1f} ({max(each[name]):.0f})" for each in results)
        print(f"{name:34}" + "".join(f"{cell:>12}" for cell in cells))
    workspace.tasks.shut_down()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["SHELFPLANNER_HOME"] = home
        main()
