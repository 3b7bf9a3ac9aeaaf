"""The frame of the panels beside the drawing."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QStyle, QVBoxLayout, QWidget

from ui.widgets import theme


class SideCard(QFrame):
    """A card whose `column` scrolls when the screen is too low for it."""

    def __init__(self) -> None:
        super().__init__()
        content = QWidget()
        self.column = QVBoxLayout(content)
        self.column.setContentsMargins(12, 10, 10, 6)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setWidget(content)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for each in (content, scroll.viewport()):
            each.setAutoFillBackground(False)
        whole = QVBoxLayout(theme.with_role(self, "card"))
        whole.setContentsMargins(0, 0, 0, 0)
        whole.addWidget(scroll)

    def minimumSizeHint(self) -> QSize:
        """Wide enough for the column, which never scrolls sideways."""
        scroll_bar = self.style().pixelMetric(QStyle.PixelMetric.PM_ScrollBarExtent)
        return QSize(self.column.minimumSize().width() + scroll_bar, super().minimumSizeHint().height())
