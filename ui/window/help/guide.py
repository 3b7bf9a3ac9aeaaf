"""The manager's guide, shown from docs/guide."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextBlock, QTextCursor, QTextFormat, QTextFrameFormat, QTextLength, QTextTable
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from resources import resource
from ui.widgets import theme

_PAGES = (
    "first-plan", "each-month", "reading-files", "shelves", "photo", "optimise", "printing", "seasons", "advice",
    "data", "many-stores",
)  # fmt: skip


def guide_text() -> str:
    """The guide's pages as one text, with links reduced to their words and pictures left out."""
    # A build copies the guide among the resources; a checkout has it in docs.
    folder = resource("guide") if resource("guide").exists() else resource("../docs/guide")
    pages = (path.read_text(encoding="utf-8") for name in _PAGES if (path := folder / f"{name}.md").exists())
    text = re.sub(r"!\[[^\]]*\]\([^)]*\)", "", "\n".join(["", *pages]))
    return re.sub(r"\[([^\]]*)\]\([^)]*\)", r"\1", text).replace("\n#", "\n##")


class GuideWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Shelfplanner guide"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.resize(self.screen().availableSize().boundedTo(parent.size()) * 0.85)
        self.text = theme.with_role(QTextBrowser(openLinks=False), "bare")
        self.text.setAccessibleName(self.tr("Guide"))
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 1.1)
        self.text.setFont(font)
        self.text.setMarkdown(guide_text())
        self.text.document().setDocumentMargin(22)
        self._headings = self._space_out()
        self.contents = theme.with_role(QListWidget(), "navigation")
        self.contents.setAccessibleName(self.tr("Contents"))
        self.contents.addItems([block.text() for block in self._headings])
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 48)
        self.contents.currentRowChanged.connect(self._go_to)
        self.contents.setCurrentRow(0)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self.contents)
        row.addWidget(self.text)

    def _space_out(self) -> list[QTextBlock]:
        """Qt sets Markdown cramped. Returns the headings of the sections."""
        document, headings = self.text.document(), []
        for number in range(document.blockCount()):
            block = document.findBlockByNumber(number)
            shape = block.blockFormat()
            if shape.headingLevel() == 2:
                headings.append(block)
                shape.setTopMargin(22)
                shape.setBottomMargin(8)
                QTextCursor(block).setBlockFormat(shape)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                grid = table.format()
                grid.setCellPadding(5)
                grid.setTopMargin(8)
                grid.setBottomMargin(10)
                grid.setBorderCollapse(True)
                grid.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                grid.setProperty(QTextFormat.Property.FrameWidth, QTextLength(QTextLength.Type.PercentageLength, 100))
                table.setFormat(grid)
        return headings

    def _go_to(self, row: int) -> None:
        top = self.text.document().documentLayout().blockBoundingRect(self._headings[row]).top()
        self.text.verticalScrollBar().setValue(round(top) - 12 if row else 0)
