"""The choice of a label's size and of the unit for its unit price, which is remembered between starts."""

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QVBoxLayout, QWidget

from ui.reports.label_sizes import LABEL_SIZES
from ui.system import preferences
from ui.widgets.messages import tr


class LabelChoice(QWidget):
    changed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.size_box = QComboBox()
        self.size_box.setAccessibleName(self.tr("Label size"))
        for key, size in LABEL_SIZES.items():
            self.size_box.addItem(self.tr("{0}, {1} × {2} mm").format(tr(size.title), size.width, size.height), key)
        self.per_100_box = QCheckBox(self.tr("Price per 100 g or ml"))
        self.per_100_box.setToolTip(self.tr("In place of the price per kg or litre. Your country's rules say which."))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.size_box)
        column.addWidget(self.per_100_box)
        self._recall()
        self.size_box.currentIndexChanged.connect(self._remember)
        self.per_100_box.toggled.connect(self._remember)

    @property
    def size_key(self) -> str:
        return self.size_box.currentData()

    @property
    def per_100(self) -> bool:
        return self.per_100_box.isChecked()

    def showEvent(self, event: QShowEvent) -> None:
        # Another of these, in a dialog, may have changed the choice.
        before = (self.size_key, self.per_100)
        self._recall()
        if (self.size_key, self.per_100) != before:
            self.changed.emit()

    def _recall(self) -> None:
        settings = preferences.settings()
        with QSignalBlocker(self.size_box), QSignalBlocker(self.per_100_box):
            self.size_box.setCurrentIndex(max(self.size_box.findData(settings.value("labels/size", "")), 0))
            self.per_100_box.setChecked(bool(settings.value("labels/per_100", False, type=bool)))

    def _remember(self) -> None:
        settings = preferences.settings()
        settings.setValue("labels/size", self.size_key)
        settings.setValue("labels/per_100", self.per_100)
        self.changed.emit()
