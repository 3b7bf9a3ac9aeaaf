"""Open the dialog that measures a bay, whoever asks for it."""

from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from shelfplanner.photo.scanned_bay import scanned_bays
from ui.pages.shelves.measuring.dialog import MeasureDialog
from ui.session.workspace import Workspace
from ui.widgets.messages import confirm


class MeasureCommand(QObject):
    # The section of a bay that was just measured.
    measured = Signal(object)

    def __init__(self, workspace: Workspace, page: QWidget) -> None:
        super().__init__(page)
        self._workspace = workspace
        self._page = page
        workspace.measure_requested.connect(self.measure)

    def measure(self, start: tuple[str, int] | Path | None) -> None:
        """`start` is the bay to measure, or a photo of one."""
        if not scanned_bays(self._workspace.document.draft):
            text = self.tr("A photo measures the packs that were scanned in a bay. Scan the bay first.")
            if confirm(self._page, text, self.tr("Scan a bay…")):
                self._workspace.scan_requested.emit()
            return
        dialog = MeasureDialog(self._workspace, start if isinstance(start, tuple) else None, self._page)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: self.measured.emit(dialog.saved))
        dialog.open()
        if isinstance(start, Path):
            dialog.open_photo(start)
