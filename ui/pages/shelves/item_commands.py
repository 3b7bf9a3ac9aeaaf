"""What the buttons and keys do to the chosen item."""

from dataclasses import replace

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QWidget

from shelfplanner.layout.edits import is_pinned
from shelfplanner.store.values import Placement
from ui.pages.shelves import editing
from ui.pages.shelves.controls import Controls
from ui.pages.shelves.editing import Editor
from ui.pages.shelves.move_dialog import MoveDialog
from ui.pages.shelves.navigation import locate
from ui.pages.shelves.split_view import SplitView
from ui.session.workspace import Workspace


class ItemCommands(QObject):
    def __init__(
        self, workspace: Workspace, editor: Editor, views: SplitView, controls: Controls, page: QWidget
    ) -> None:
        super().__init__(page)
        self._workspace, self._editor, self._views = workspace, editor, views
        self._controls, self._page = controls, page
        self._sku, self._stocked = "", False
        controls.more.triggered.connect(lambda: editor.make(editing.add_facing(self._sku, self._source)))
        controls.fewer.triggered.connect(lambda: editor.make(editing.remove_facing(self._sku, self._source)))
        controls.pin.triggered.connect(lambda pinned: editor.make(editing.pin(self._sku, pinned)))
        controls.stock.triggered.connect(self._stock_or_drop)
        controls.remove_photo.triggered.connect(self._remove_photo)
        controls.move.triggered.connect(self._move)

    def refresh(self) -> None:
        plan, controls = self._editor.plan, self._controls
        self._sku = self._views.sku or ""
        index = plan.model.index_of.get(self._sku) if plan else None
        self._stocked = bool(plan and index is not None and plan.facings[index])
        for action in controls.item_actions:
            action.setEnabled(index is not None)
        controls.fewer.setEnabled(self._stocked)
        controls.move.setEnabled(plan is not None and index is not None and plan.placements is not None)
        controls.pin.setChecked(pinned := plan is not None and is_pinned(plan, self._sku))
        controls.pin.setText(self.tr("Release") if pinned else self.tr("Pin"))
        controls.remove_photo.setVisible(self._sku in self._workspace.document.project.photos)
        controls.show_stocked(self._stocked or index is None)

    @property
    def _source(self) -> Placement | None:
        run = self._views.canvas.chosen
        return run.placement if run else None

    def _stock_or_drop(self) -> None:
        self._editor.make(editing.drop(self._sku) if self._stocked else editing.stock(self._sku))

    def _remove_photo(self) -> None:
        project = self._workspace.document.project
        photos = {sku: photo for sku, photo in project.photos.items() if sku != self._sku}
        self._workspace.document.change(self.tr("remove a photo"), replace(project, photos=photos))

    def _move(self) -> None:
        scene, canvas = self._views.scene, self._views.canvas
        if scene is None or (unit := canvas.current_unit()) is None:
            return
        shelf = locate(scene, canvas.chosen)[1] if canvas.chosen else unit.shelves[0]
        assert shelf.board is not None
        together = [run.placement for run in canvas.together if run.placement]
        dialog = MoveDialog(
            self._editor,
            scene.plan,
            self._sku,
            self._source,
            shelf.board,
            self._workspace.formats,
            self._page,
            together,
        )
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        # What it lists would be out of date.
        self._workspace.document.plan_changed.connect(dialog.reject)
        dialog.open()
