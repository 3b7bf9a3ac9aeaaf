"""The Shelves page: categories on the left, the drawing, and the chosen section or item on the right."""

from functools import partial

from PySide6.QtCore import QPoint, QRectF, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QFrame, QHBoxLayout, QMenu, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from shelfplanner.plan import Plan
from shelfplanner.settings import Section
from ui.pages.shelves import editing
from ui.pages.shelves.canvas import ZOOM_STEP
from ui.pages.shelves.controls import Controls, ViewBar
from ui.pages.shelves.editing import Editor, Outcome
from ui.pages.shelves.exporting import Pane, save_view
from ui.pages.shelves.finder import Finder
from ui.pages.shelves.fixture_editor import FixtureEditor
from ui.pages.shelves.item_commands import ItemCommands
from ui.pages.shelves.item_panel import ItemPanel
from ui.pages.shelves.legend import Legend
from ui.pages.shelves.measuring.command import MeasureCommand
from ui.pages.shelves.message import Message
from ui.pages.shelves.next_step import NextStepBanner
from ui.pages.shelves.oddities import Oddity
from ui.pages.shelves.photos import add_photos
from ui.pages.shelves.section_commands import SectionCommands
from ui.pages.shelves.section_panel import SectionPanel
from ui.pages.shelves.sections import within
from ui.pages.shelves.shelf_commands import ShelfCommands
from ui.pages.shelves.sources import PlanSources
from ui.pages.shelves.split_view import SplitView, ViewState
from ui.pages.shelves.toast import Toast
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.messages import choose_folder, choose_save_path, plain_label

_SETTLED_MS = 60


class ShelvesPage(QWidget):
    def __init__(self, workspace: Workspace, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._workspace, self._document = workspace, workspace.document
        self._sources = PlanSources(workspace, self)
        self._drawn: tuple[object, ...] = ()
        # Which search made the plan in view, and whether that plan has changes left.
        self._followed: tuple[object, bool] = (None, False)
        self._awaits_scan = False
        # A message about the fixture must outlast the drawing that follows it.
        self._awaits_redrawing = False
        # A chosen category stands out only until the view moves on from this.
        self._highlight_view: QRectF | None = None
        self._settled = QTimer(self, singleShot=True, interval=_SETTLED_MS)
        self.editor = Editor(workspace, self._sources, self)
        self.fixtures = FixtureEditor(workspace, self)
        self.controls = Controls(self)
        self.finder = Finder()
        self.bar = ViewBar(self.controls)
        self.next_step = NextStepBanner(workspace)
        self.views = SplitView(self.editor, self.fixtures)
        self.toast = Toast(self.views)
        self.legend = Legend()
        self.location_label = plain_label()
        self.panel = ItemPanel(workspace, self.controls)
        self.section_panel = SectionPanel(workspace, self.controls)
        self._side = QStackedWidget()
        self.sections = SectionCommands(workspace, self.controls, self)
        self._measuring = MeasureCommand(workspace, self)
        self._commands = ItemCommands(workspace, self.editor, self.views, self.controls, self)
        self._shelf_commands = ShelfCommands(
            workspace, self.editor, self.fixtures, self.views.canvas, self.controls, self
        )
        self._lay_out()
        self._connect_view()
        self._connect_workspace()

    def show_category(self, category: str) -> None:
        self._sync()
        self.finder.field.clear()
        self._go_to_category(category)

    def show_item(self, sku: str) -> None:
        self._sync()
        self.views.choose(sku)
        self.views.go_to_chosen()
        self._show_chosen()

    def save_view(self) -> None:
        name = f"{self._document.name or self.tr('Shelves')}.png"
        kinds = self.tr("PNG picture (*.png);;SVG drawing (*.svg)")
        if (path := choose_save_path(self, self.tr("Save the view"), name, kinds)) is None:
            return
        views, font, said = self.views, self.font(), self._workspace.said
        panes = [
            Pane(canvas.drawing, canvas.camera.target, canvas.size().toSizeF(), label.text() * label.isVisible())
            for canvas, label in ((views.today, views.today_caption), (views.canvas, views.plan_caption))
            if canvas.drawing is not None
        ]
        self._show_view()
        entries, done = self.legend.entries, self.tr("Saved {name}.").format(name=path.name)
        self._workspace.tasks.start(
            self.tr("Saving the view"), lambda task: save_view(path, panes, entries, font), lambda _: said.emit(done)
        )

    def showEvent(self, event: QShowEvent) -> None:
        self._sync()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._choose_section(self.sections.section if self.views.sku else Section())
        else:
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        card = theme.with_role(QFrame(), "card")
        inside = QVBoxLayout(card)
        inside.setContentsMargins(3, 3, 3, 2)
        inside.setSpacing(0)
        inside.addWidget(self.views, 1)
        foot = QHBoxLayout()
        foot.setContentsMargins(0, 0, 10, 0)
        foot.addWidget(self.legend, 1)
        foot.addWidget(self.location_label)
        inside.addLayout(foot)
        middle = QWidget()
        column = QVBoxLayout(middle)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.bar)
        column.addWidget(self.next_step)
        column.addWidget(card, 1)
        self._side.addWidget(self.section_panel)
        self._side.addWidget(self.panel)
        splitter = QSplitter(handleWidth=8)
        for part in (self.finder, middle, self._side):
            splitter.addWidget(part)
        splitter.setCollapsible(1, False)
        splitter.setStretchFactor(1, 1)
        letter = self.fontMetrics().height()
        splitter.setSizes([11 * letter, 600, 15 * letter])
        whole = QVBoxLayout(self)
        whole.setContentsMargins(12, 8, 12, 8)
        whole.addWidget(splitter)
        # A click on any button leaves the keys with the drawing.
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setFocusProxy(self.views.canvas)

    def _connect_view(self) -> None:
        controls, views, camera = self.controls, self.views, self.views.canvas.camera
        for level, action in controls.levels.items():
            action.triggered.connect(partial(self._go_to_level, level))
        controls.back.triggered.connect(lambda: self._walk(-1))
        controls.forward.triggered.connect(lambda: self._walk(1))
        controls.zoom_in.triggered.connect(lambda: camera.zoom(ZOOM_STEP))
        controls.zoom_out.triggered.connect(lambda: camera.zoom(1 / ZOOM_STEP))
        controls.find.triggered.connect(lambda: self.finder.field.setFocus(Qt.FocusReason.ShortcutFocusReason))
        controls.compare.triggered.connect(self._refresh)
        controls.save.triggered.connect(self.save_view)
        controls.add_photos.triggered.connect(self._add_photos)
        controls.release_all.triggered.connect(lambda: self.editor.make(editing.release_all()))
        # Letters and Home would otherwise be taken from the list, which uses them to jump.
        self.addActions([controls.find, controls.zoom_in, controls.zoom_out])
        for part in (views, self.bar, self._side):
            part.addActions([*controls.levels.values(), controls.back, controls.forward, controls.compare])
            part.addActions([*controls.item_actions, *controls.shelf_actions])
        self.finder.tree.addAction(controls.stock)
        self.bar.colour_by.currentIndexChanged.connect(self._refresh)
        self.finder.category_chosen.connect(self._go_to_category)
        self.finder.item_chosen.connect(self.show_item)
        self.finder.found.connect(self._show_found)
        self.toast.clicked.connect(views.canvas.setFocus)
        self.fixtures.ended.connect(self._show_fixture_message)
        self.editor.ended.connect(self._show_outcome)
        views.canvas.drag_started.connect(self.toast.dismiss)
        views.picked.connect(self._show_chosen)
        views.section_picked.connect(self._choose_section)
        self.section_panel.oddities.chosen.connect(self._go_to_oddity)
        self.sections.changed.connect(self._show_section)
        self.sections.scanned.connect(self._show_scanned)
        self._measuring.measured.connect(self.sections.choose)
        self._measuring.measured.connect(self._show_scanned)
        views.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        views.canvas.customContextMenuRequested.connect(self._show_menu)
        for canvas in (views.canvas, views.today):
            canvas.camera.moved.connect(self._settled.start)
        self._settled.timeout.connect(self._show_view)

    def _connect_workspace(self) -> None:
        workspace, document = self._workspace, self._document
        document.opened.connect(self._reset)
        for signal in (
            document.changed, document.checked_changed, workspace.formats_changed, workspace.optimiser.changed,
            workspace.ranking.changed, self._sources.loaded, theme.events.changed,
        ):  # fmt: skip
            signal.connect(self._refresh)
        workspace.category_requested.connect(self.show_category)
        workspace.item_requested.connect(self.show_item)

    def _reset(self) -> None:
        self._drawn, self._followed, self.sections.section = (), (None, False), Section()
        self.views.show_plans(None)
        self.views.choose(None)
        self.finder.show_plan(None, self._workspace.formats)
        self.finder.field.clear()
        self._highlight(frozenset())

    def _refresh(self) -> None:
        if self.isVisible():
            self._sync()

    def _sync(self) -> None:
        sources, controls, formats = self._sources, self.controls, self._workspace.formats
        sources.load()
        plan, planned, today = sources.plan, sources.planned, sources.today
        self.next_step.refresh(plan)
        controls.compare.setEnabled(today is not None)
        controls.save.setEnabled(plan is not None)
        is_new_reset = self._follow(planned)
        beside, mode, ranking = controls.compare.isChecked(), self.bar.colour_by.currentData(), self._workspace.ranking
        worths = ranking.sections if mode == "worth" else ()
        drawn = (plan, today, beside, mode, formats, sources.photos, worths, theme.colours())
        if drawn != self._drawn:
            self._drawn = drawn
            self.views.show_plans(
                ViewState(plan, today, beside, mode, formats, sources.photos, worths) if plan else None
            )
            self.bar.show_levels(plan is not None and plan.placements is not None)
            self.finder.show_plan(plan, formats)
            self._show_chosen()
            self._show_view()
        self._awaits_redrawing &= sources.loading
        if is_new_reset:
            self._choose_section(self.sections.section)
        if is_new_reset or (self._awaits_scan and not sources.loading):
            self._awaits_scan = False
            self.views.go_to_section(self.sections.section)
        self._show_section()

    def _follow(self, planned: Plan | None) -> bool:
        """Mark the changes of a new reset, beside today if it is a section's, until they are done. True if new."""
        run = planned.search if planned and planned.store.positions else None
        # Ticking off a part of the plan keeps its search, with another bound.
        search, is_open = run and (run.seconds, run.section), bool(run and planned and planned.changes.changes)
        (last_search, was_open), self._followed = self._followed, (search, is_open)
        is_new = run is not None and search != last_search
        if is_open != was_open or (is_new and is_open):
            compare, colour_by = self.controls.compare, self.bar.colour_by
            with QSignalBlocker(colour_by):
                colour_by.setCurrentIndex(colour_by.findData("change" if is_open else "category"))
            compare.setChecked(bool(is_open and run and run.section))
        if is_new and run:
            self.sections.section = run.section or Section()
        return is_new

    def _show_section(self) -> None:
        plan, checked = self._sources.plan, self._document.checked
        if checked is not None and checked.store is not None:
            self.sections.section = within(self.sections.section, checked.store)
        section = self.sections.section
        self.views.outline(section)
        self.section_panel.show_section(section, plan, self._sources.planned)
        if section.categories or self.bar.colour_by.currentData() == "worth":
            self._workspace.ranking.request()

    def _choose_section(self, section: Section, add: bool = False) -> None:
        self.views.choose(None)
        self._show_chosen()
        self.sections.choose(section, add)

    def _show_scanned(self) -> None:
        """Turn to the bay once it is drawn; beside the plan, if one is open."""
        self.controls.compare.setChecked(self._followed[1])
        self._choose_section(self.sections.section)
        self._awaits_scan = True
        self._refresh()

    def _go_to_oddity(self, oddity: Oddity) -> None:
        """Show its bay as it is today. The section stays chosen, so that the list stays too."""
        if self.controls.compare.isEnabled() and not self.controls.compare.isChecked():
            self.controls.compare.trigger()
        self.views.go_to_section(Section(bays=(oddity.board[:2],)))
        self._highlight(frozenset({oddity.sku} - {""}))
        self._highlight_view = self.views.canvas.camera.subject

    def _add_photos(self) -> None:
        if folder := choose_folder(self, self.tr("The folder of photos, named by SKU or barcode")):
            add_photos(self._workspace, [folder], self)

    def _show_chosen(self) -> None:
        plan, planned, sku = self._sources.plan, self._sources.planned, self.views.sku
        index = plan.model.index_of.get(sku or "") if plan else None
        if not self._awaits_redrawing:
            self.toast.dismiss()
        self._highlight(frozenset())
        self.finder.point_at(sku, plan.store.items[index].category if plan and index is not None else None)
        shown = self.panel.show_item(plan, self._sources.today, sku, self._workspace.formats, planned is not None)
        self._side.setCurrentWidget(self.panel if shown else self.section_panel)
        self._commands.refresh()
        self._shelf_commands.refresh()
        self._settled.start()

    def _show_view(self) -> None:
        self.legend.explain(self.views.canvases)
        if self._highlight_view is not None and self._highlight_view != self.views.canvas.camera.subject:
            self._highlight(frozenset())
        self.location_label.setText(self.views.location_label())
        levels, current = self.views.levels(), self.views.level()
        for level, action in self.controls.levels.items():
            action.setEnabled(level in levels)
            action.setChecked(level == current)

    def _go_to_level(self, level: str, checked: bool = False) -> None:
        self.views.go_to_level(level)
        self.sections.choose(self.views.section_in_view())
        self._show_view()

    def _walk(self, step: int) -> None:
        self.views.walk(step)
        self.sections.choose(self.views.section_in_view())

    def _go_to_category(self, category: str) -> None:
        add = bool(QApplication.keyboardModifiers() & Qt.KeyboardModifier.ControlModifier)
        self._choose_section(Section(categories=(category,)), add)
        self.finder.point_at(category=category)
        if (scene := self.views.scene) is not None:
            if scene.category_rect(category) is None:
                self._workspace.said.emit(self.tr("Nothing of {category} is on the shelves.").format(category=category))
            self.views.go_to_category(category)
            if scene.rows:
                self._highlight(frozenset(item.sku for item in scene.plan.store.items if item.category == category))
                self._highlight_view = self.views.canvas.camera.subject

    def _highlight(self, skus: frozenset[str]) -> None:
        self._highlight_view = None
        self.views.highlight(skus)

    def _show_found(self, skus: frozenset[str]) -> None:
        self._highlight(skus)
        self.views.go_to_items(skus)

    def _show_outcome(self, outcome: Outcome) -> None:
        canvas = self.views.canvas
        if outcome.edit.sku:
            self.views.choose(
                outcome.edit.sku, outcome.edit.board, canvas.chosen.rect.center() if canvas.chosen else None
            )
        self._show_chosen()
        if outcome.plan is not None and canvas.chosen is not None:
            canvas.camera.reveal(canvas.chosen.room)
        if outcome.plan is not None and outcome.edit.board is not None and outcome.edit.others:
            canvas.choose_on(outcome.edit.board, (outcome.edit.sku, *outcome.edit.others))
        keep_clear = canvas.camera.target.mapRect(canvas.chosen.room) if canvas.chosen else None
        self.toast.show_message(self.editor.message(outcome), keep_clear)

    def _show_fixture_message(self, message: Message) -> None:
        self._awaits_redrawing = self._sources.loading
        self.toast.show_message(message)

    def _show_menu(self, at: QPoint) -> None:
        controls, menu = self.controls, QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if self.views.sku is not None:
            menu.addActions([*controls.item_actions, controls.remove_photo])
        if controls.add_shelf.isEnabled():
            menu.addSeparator()
            menu.addActions([action for action in controls.shelf_actions if action.isEnabled()])
        menu.addSeparator()
        menu.addAction(controls.add_photos)
        menu.popup(self.views.canvas.mapToGlobal(at))
